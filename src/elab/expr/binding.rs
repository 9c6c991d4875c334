//! Telescopes and `let`.

use crate::base::{ArgInfo, Name, Relevance, stack};
use crate::core::{Binder, Node, Telescope, Term, Val};
use crate::elab::constraint::Urgency;
use crate::elab::context::{Alias, Ctx, Key};
use crate::elab::member::Typed;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::scope::tree::{Binding, Expr, ExprKind, LetBinding, Pattern, PatternKind};

/// The `let` variables that a term is to be wrapped in, as name, type and value.
type Shared = Vec<(Name, Term, Term)>;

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
                        self.unknown(ctx, None, binder.local.span, Subject::TypeOf(binder.local.name.clone())).0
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
        bindings.iter().try_for_each(|binding| self.bind_let(ctx, binding, None))
    }

    pub(super) fn elaborate_let<T>(
        &mut self,
        ctx: &Ctx,
        bindings: &[LetBinding],
        body: impl FnOnce(&mut Self, &Ctx) -> Elab<(Term, T)>,
    ) -> Elab<(Term, T)> {
        let (mut ctx, mut shared) = (ctx.clone(), Shared::new());
        for binding in bindings {
            self.bind_let(&mut ctx, binding, Some(&mut shared))?;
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

    fn bind_let(&mut self, ctx: &mut Ctx, binding: &LetBinding, shared: Option<&mut Shared>) -> Elab<()> {
        match binding {
            LetBinding::Value { local, relevance, is_instance, ty, value } => {
                let inner = ctx.resurrected(*relevance);
                let Typed { term, ty } = match ty.as_ref().filter(|ty| !matches!(*ty.kind, ExprKind::Underscore)) {
                    Some(ty) => {
                        let ty = ctx.value(&self.check_type(ctx, ty)?);
                        Typed { term: self.check(&inner, value, &ty)?, ty }
                    }
                    None => self.infer(&inner, value)?,
                };
                let value = ctx.value(&term);
                let mut alias = Alias {
                    is_instance: *is_instance,
                    ..ctx.alias(Key::Local(local.id), value.clone(), ty.clone(), *relevance)
                };
                if let Some(shared) = shared.filter(|_| *relevance == Relevance::Relevant) {
                    let (binder, is_opaque) = (
                        Binder { name: local.name.clone(), info: ArgInfo::EXPLICIT },
                        self.is_computed_once(ctx, &term),
                    );
                    shared.push((local.name.clone(), self.ev().quote(ctx.size(), &ty), term));
                    alias.shared_as = Some(ctx.size());
                    if is_opaque {
                        alias.value = ctx.push(binder, ty)
                    } else {
                        ctx.define(binder, ty, value)
                    }
                    alias.scope = ctx.size();
                }
                ctx.add_alias(alias);
            }
            LetBinding::Pattern { pattern, value } => self.bind_pattern(ctx, pattern, value, shared)?,
            LetBinding::Application(application) => {
                self.apply_module(ctx, application)?;
                ctx.add_checkpoint(application.id);
            }
            LetBinding::Instances(names) => add_instances(ctx, names),
        }
        Ok(())
    }

    pub(in crate::elab) fn bind_record_pattern(&mut self, ctx: &mut Ctx, pattern: &Pattern, value: &Expr) -> Elab<()> {
        self.bind_pattern(ctx, pattern, value, None)
    }

    fn bind_pattern(
        &mut self,
        ctx: &mut Ctx,
        pattern: &Pattern,
        value: &Expr,
        shared: Option<&mut Shared>,
    ) -> Elab<()> {
        let start = self.start();
        // The pattern of an irrelevant binder names irrelevant parts.
        let is_bound = |alias: &Alias| matches!(*value.kind, ExprKind::Local(local) if alias.key == Key::Local(local));
        let relevance =
            ctx.aliases().find(|(alias, _)| is_bound(alias)).map_or(Relevance::Relevant, |(_, relevance)| relevance);
        let Typed { term, ty } = self.infer_applied(&ctx.resurrected(relevance), value)?;
        if self.blockers(&self.ev().whnf(&ty)).is_some() {
            self.settle(start, Urgency::Final);
        }
        let mut value = ctx.value(&term);
        if let Some(shared) = shared.filter(|_| relevance == Relevance::Relevant && self.is_computed_once(ctx, &term)) {
            shared.push(("_".into(), self.ev().quote(ctx.size(), &ty), term));
            value = ctx.push(crate::elab::unnamed(), ty.clone());
        }
        self.destructure(ctx, pattern, value, ty, relevance)
    }

    /// Binds the variables of a pattern to projections of the value.
    fn destructure(
        &mut self,
        ctx: &mut Ctx,
        pattern: &Pattern,
        value: Val,
        mut ty: Val,
        relevance: Relevance,
    ) -> Elab<()> {
        match &*pattern.kind {
            PatternKind::Wildcard => return Ok(()),
            PatternKind::Var(local) | PatternKind::As(local, _) => {
                ctx.add_alias(ctx.alias(Key::Local(local.id), value.clone(), ty.clone(), relevance));
                return if let PatternKind::As(_, inner) = &*pattern.kind {
                    self.destructure(ctx, inner, value, ty, relevance)
                } else {
                    Ok(())
                };
            }
            PatternKind::Constructor(name, _) if self.blockers(&self.ev().whnf(&ty)).is_some() => {
                let Some(record) = self.only_record_of(name) else {
                    return self.fail(pattern.span, ErrorKind::NotARecordPattern);
                };
                let record = self.with_unknown_parameters(ctx, pattern.span, record);
                self.expect_type(ctx, pattern.span, &ty, &record)?;
                ty = record;
            }
            PatternKind::Constructor(..) | PatternKind::Record(_) => {}
            _ => return self.fail(pattern.span, ErrorKind::NotARecordPattern),
        }
        let ty = self.ev().whnf(&ty);
        let constructor = self.constructor_of_pattern(ctx, pattern, &ty)?;
        let Some(record) = self.sig.eta_record_of(constructor) else {
            return self.fail(pattern.span, ErrorKind::NotARecordPattern);
        };
        let fields = record.fields.clone();
        let binders: Vec<Binder> = fields.iter().map(|(binder, _)| binder.clone()).collect();
        for ((binder, field), part) in fields.into_iter().zip(self.subpatterns(ctx, pattern, &ty, &binders)?) {
            let part_type = self.ev().field_type(&ty, field, &value).ok_or(Failure::SILENT)?;
            let (part_value, relevance) =
                (self.ev().project(value.clone(), field), relevance.max(binder.info.relevance));
            if let Some(part) = part {
                if binder.info.is_irrelevant()
                    && matches!(*part.kind, PatternKind::Constructor(..) | PatternKind::Record(_))
                {
                    return self.fail(part.span, ErrorKind::MatchOnIrrelevant);
                }
                stack::deeper(|| self.destructure(ctx, &part, part_value, part_type, relevance))?;
            }
        }
        Ok(())
    }
}

pub(in crate::elab) fn add_instances(ctx: &mut Ctx, names: &[crate::scope::tree::Ref]) {
    let place = ctx.place_mut();
    place.instances = names.iter().fold(place.instances.clone(), |list, name| list.with(name.clone()));
}
