//! Telescopes and `let`.

use crate::base::{ArgInfo, Name, Relevance, stack};
use crate::core::{Binder, Node, RecordEquality, Telescope, Term, Val};
use crate::elab::clause::{constructor_of_pattern, subpatterns};
use crate::elab::constraint::SolveMode;
use crate::elab::context::{Alias, Ctx, Key};
use crate::elab::corec::is_computed_once;
use crate::elab::decl::DeclChecker;
use crate::elab::lookup::{only_record_of, owner_of};
use crate::elab::member::Typed;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject, fail};
use crate::scope::tree::{Binding, Expr, ExprKind, LetBinding, Pattern, PatternKind};

/// The `let` variables that a term is to be wrapped in, as name, type and value.
type Shared = Vec<(Name, Term, Term)>;

/// Adds the bindings of a `let` to a context.
struct LetBinder<'e, 'a> {
    elab: &'e mut Elaborator<'a>,
    ctx: &'e mut Ctx,
    /// With none, every name stands for its value.
    shared: Option<&'e mut Shared>,
}

impl<'e, 'a> LetBinder<'e, 'a> {
    fn new(elab: &'e mut Elaborator<'a>, ctx: &'e mut Ctx, shared: Option<&'e mut Shared>) -> Self {
        LetBinder { elab, ctx, shared }
    }

    fn bind_let(&mut self, binding: &LetBinding) -> Elab<()> {
        match binding {
            LetBinding::Value { local, relevance, is_instance, ty, value } => {
                let inner = self.ctx.resurrected(*relevance);
                let Typed { term, ty } = match ty.as_ref().filter(|ty| !matches!(*ty.kind, ExprKind::Underscore)) {
                    Some(ty) => {
                        let ty = self.ctx.value(&self.elab.check_type(self.ctx, ty)?);
                        Typed { term: self.elab.check(&inner, value, &ty)?, ty }
                    }
                    None => self.elab.infer(&inner, value)?,
                };
                let value = self.ctx.value(&term);
                let mut alias = Alias {
                    is_instance: *is_instance,
                    ..self.ctx.alias(Key::Local(local.id), value.clone(), ty.clone(), *relevance)
                };
                if let Some(variables) = &mut self.shared
                    && *relevance == Relevance::Relevant
                {
                    let (binder, is_opaque) = (
                        Binder { name: local.name.clone(), info: ArgInfo::EXPLICIT },
                        is_computed_once(&self.elab.sig, self.elab.options, self.ctx, &term),
                    );
                    variables.push((local.name.clone(), self.elab.ev().quote(self.ctx.size(), &ty), term));
                    alias.shared_as = Some(self.ctx.size());
                    if is_opaque {
                        alias.value = self.ctx.push(binder, ty)
                    } else {
                        self.ctx.define(binder, ty, value)
                    }
                    alias.scope = self.ctx.size();
                }
                self.ctx.add_alias(alias);
            }
            LetBinding::Pattern { pattern, value } => self.bind_pattern(pattern, value)?,
            LetBinding::Application(application) => {
                DeclChecker::new(self.elab, self.ctx).apply_module(application)?;
                self.ctx.add_checkpoint(application.id);
            }
            LetBinding::Instances(names) => add_instances(self.ctx, names),
        }
        Ok(())
    }

    fn bind_pattern(&mut self, pattern: &Pattern, value: &Expr) -> Elab<()> {
        let start = self.elab.start();
        // The pattern of an irrelevant binder names irrelevant parts.
        let is_bound = |alias: &Alias| matches!(*value.kind, ExprKind::Local(local) if alias.key == Key::Local(local));
        let relevance = self
            .ctx
            .aliases()
            .find(|(alias, _)| is_bound(alias))
            .map_or(Relevance::Relevant, |(_, relevance)| relevance);
        let Typed { term, ty } = self.elab.infer_applied(&self.ctx.resurrected(relevance), value)?;
        if self.elab.inspector().blockers(&self.elab.ev().whnf(&ty)).is_some() {
            self.elab.settle(start, SolveMode::Defaulting);
        }
        let mut value = self.ctx.value(&term);
        if let Some(variables) = &mut self.shared
            && relevance == Relevance::Relevant
            && is_computed_once(&self.elab.sig, self.elab.options, self.ctx, &term)
        {
            variables.push(("_".into(), self.elab.ev().quote(self.ctx.size(), &ty), term));
            value = self.ctx.push(crate::elab::unnamed(), ty.clone());
        }
        self.destructure(pattern, value, ty, relevance)
    }

    /// Binds the variables of a pattern to projections of the value.
    fn destructure(&mut self, pattern: &Pattern, value: Val, mut ty: Val, relevance: Relevance) -> Elab<()> {
        match &*pattern.kind {
            PatternKind::Wildcard => return Ok(()),
            PatternKind::Var(local) | PatternKind::As(local, _) => {
                self.ctx.add_alias(self.ctx.alias(Key::Local(local.id), value.clone(), ty.clone(), relevance));
                return if let PatternKind::As(_, inner) = &*pattern.kind {
                    self.destructure(inner, value, ty, relevance)
                } else {
                    Ok(())
                };
            }
            PatternKind::Constructor(name, _)
                if self.elab.inspector().blockers(&self.elab.ev().whnf(&ty)).is_some() =>
            {
                let Some(record) = only_record_of(&self.elab.sig, name) else {
                    return fail(pattern.span, ErrorKind::NotARecordPattern);
                };
                let record = self.elab.unifier().with_unknown_parameters(self.ctx, pattern.span, record);
                self.elab.expect_type(self.ctx, pattern.span, &ty, &record)?;
                ty = record;
            }
            PatternKind::Constructor(..) | PatternKind::Record(_) => {}
            _ => return fail(pattern.span, ErrorKind::NotARecordPattern),
        }
        let ty = self.elab.ev().whnf(&ty);
        let constructor = constructor_of_pattern(self.elab.explainer(), self.ctx, pattern, &ty)?;
        let record = owner_of(&self.elab.sig, constructor).and_then(|owner| self.elab.sig.record(owner));
        let Some(record) = record.filter(|record| record.equality != RecordEquality::Copatterns) else {
            return fail(pattern.span, ErrorKind::NotARecordPattern);
        };
        let fields = record.fields.clone();
        let binders: Vec<Binder> = fields.iter().map(|(binder, _)| binder.clone()).collect();
        for ((binder, field), part) in
            fields.into_iter().zip(subpatterns(self.elab.explainer(), self.ctx, pattern, &ty, &binders)?)
        {
            let part_type = self.elab.ev().field_type(&ty, field, &value).ok_or(Failure::SILENT)?;
            let (part_value, relevance) =
                (self.elab.ev().project(value.clone(), field), relevance.max(binder.info.relevance));
            if let Some(part) = part {
                if binder.info.is_irrelevant()
                    && matches!(*part.kind, PatternKind::Constructor(..) | PatternKind::Record(_))
                {
                    return fail(part.span, ErrorKind::MatchOnIrrelevant);
                }
                stack::deeper(|| self.destructure(&part, part_value, part_type, relevance))?;
            }
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    /// Adds the variables to `ctx`, and gives them with their types.
    pub(in crate::elab) fn bind_telescope(&mut self, ctx: &mut Ctx, bindings: &[Binding]) -> Elab<Telescope> {
        let mut telescope = Vec::new();
        for binding in bindings {
            let (binders, annotation) = match binding {
                Binding::Group { binders, ty } => (binders, ty),
                Binding::Let(bindings) => {
                    self.bind_inlined(ctx, bindings)?;
                    continue;
                }
            };
            let mut shared: Option<Val> = None;
            for binder in binders {
                let term = match (&shared, annotation) {
                    (Some(ty), _) => self.ev().quote(ctx.size(), ty),
                    (None, Some(annotation)) => self.check_type(ctx, annotation)?,
                    (None, None) => {
                        self.unifier()
                            .unknown(ctx, None, binder.local.span, Subject::TypeOf(binder.local.name.clone()))
                            .0
                    }
                };
                let ty = shared.clone().unwrap_or_else(|| ctx.value(&term));
                shared = annotation.is_some().then(|| ty.clone());
                let named =
                    Binder { name: binder.label.as_ref().unwrap_or(&binder.local.name).clone(), info: binder.info };
                ctx.bind(Key::Local(binder.local.id), named.clone(), ty);
                telescope.push((named, term));
            }
        }
        Ok(telescope)
    }

    /// The names stand for their values, and the context gets no variable.
    pub(in crate::elab) fn bind_inlined(&mut self, ctx: &mut Ctx, bindings: &[LetBinding]) -> Elab<()> {
        bindings.iter().try_for_each(|binding| LetBinder::new(self, ctx, None).bind_let(binding))
    }

    pub(super) fn elaborate_let<T>(
        &mut self,
        ctx: &Ctx,
        bindings: &[LetBinding],
        body: impl FnOnce(&mut Self, &Ctx) -> Elab<(Term, T)>,
    ) -> Elab<(Term, T)> {
        let (mut ctx, mut shared) = (ctx.clone(), Shared::new());
        for binding in bindings {
            LetBinder::new(self, &mut ctx, Some(&mut shared)).bind_let(binding)?;
        }
        let (body, more) = body(self, &ctx)?;
        Ok((
            shared
                .into_iter()
                .rev()
                .fold(body, |body, (name, ty, value)| Term::new(Node::Let { name, ty, value, body })),
            more,
        ))
    }

    pub(in crate::elab) fn bind_record_pattern(&mut self, ctx: &mut Ctx, pattern: &Pattern, value: &Expr) -> Elab<()> {
        LetBinder::new(self, ctx, None).bind_pattern(pattern, value)
    }
}

pub(in crate::elab) fn add_instances(ctx: &mut Ctx, names: &[crate::scope::tree::Ref]) {
    let place = ctx.place_mut();
    place.instances = names.iter().fold(place.instances.clone(), |list, name| list.with(name.clone()));
}
