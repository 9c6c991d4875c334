//! Names from `variable` blocks. A type that mentions some is elaborated once on trial, with a meta
//! for each and for the unknowns in their types. The metas that stay unsolved become its first arguments.

use crate::base::{ArgInfo, Builtin, DefId, Hiding, Name, Span};
use crate::core::{Binder, DefKind, Index, Level, MetaId, Node, Sort, Telescope, Term, Val, Value, read_spine};
use crate::elab::constraint::Urgency;
use crate::elab::context::{Ctx, Key};
use crate::elab::member::open_parameters;
use crate::elab::meta::Role;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::scope::tree::{Expr, Ref};

/// The arguments that generalisation adds.
#[derive(Default)]
pub(in crate::elab) struct Generalized {
    pub telescope: Telescope,
    /// The variable that each one is, unless it was only an unknown in the type of another.
    pub variables: Vec<Option<DefId>>,
}

/// A meta that may become an argument.
#[derive(Clone)]
struct Candidate {
    meta: MetaId,
    binder: Binder,
    variable: Option<DefId>,
}

/// Which unsolved metas become arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Those in the types of the variables.
    Variables,
    /// Those in the result too.
    Everything,
}

impl Generalized {
    pub fn bind(&self, ctx: &mut Ctx) {
        for ((binder, ty), variable) in self.telescope.iter().zip(&self.variables) {
            ctx.bind(variable.map_or(Key::Nameless, Key::Generalized), binder.clone(), ctx.value(ty));
        }
    }
}

impl Elaborator<'_> {
    pub(in crate::elab) fn generalize_type(
        &mut self,
        ctx: &Ctx,
        span: Span,
        variables: &[Ref],
        body: &Expr,
    ) -> Elab<(Term, Generalized)> {
        self.generalize_with(ctx, span, variables, body, |_, _, _| Ok(()))
    }

    /// `constrain` may solve more of the type's unknowns before the rest are generalised.
    pub(in crate::elab) fn generalize_with(
        &mut self,
        ctx: &Ctx,
        span: Span,
        variables: &[Ref],
        body: &Expr,
        constrain: impl FnOnce(&mut Self, &Ctx, &Term) -> Elab<()>,
    ) -> Elab<(Term, Generalized)> {
        let (generalized, result) = self.trial(ctx, span, variables, Extent::Variables, |this, ctx| {
            let ty = this.check_type(ctx, body)?;
            constrain(this, ctx, &ty).map(|()| ty)
        })?;
        let body = match result {
            Some(body) => body,
            None => {
                let mut inner = ctx.clone();
                generalized.bind(&mut inner);
                self.check_type(&inner, body)?
            }
        };
        Ok((body.under_pis(&generalized.telescope), generalized))
    }

    /// The type of a name in a `variable` block, in which every unknown is generalised.
    pub(in crate::elab) fn generalize_variable(
        &mut self,
        ctx: &Ctx,
        variables: &[Ref],
        body: &Expr,
    ) -> Elab<(Term, Generalized)> {
        match self.trial(ctx, body.span, variables, Extent::Everything, |this, ctx| this.check_type(ctx, body))? {
            (generalized, Some(body)) => Ok((body.under_pis(&generalized.telescope), generalized)),
            (_, None) => self.generalize_type(ctx, body.span, variables, body),
        }
    }

    /// The arguments for whatever `work` elaborates, which the caller then elaborates under them.
    pub(in crate::elab) fn generalize_for(
        &mut self,
        ctx: &Ctx,
        span: Span,
        variables: &[Ref],
        work: impl FnOnce(&mut Self, &Ctx) -> Elab<()>,
    ) -> Elab<Generalized> {
        if variables.is_empty() {
            return Ok(Generalized::default());
        }
        Ok(self.trial(ctx, span, variables, Extent::Variables, |this, ctx| work(this, ctx).map(|()| Term::set(0)))?.0)
    }

    /// Also gives the result of `work` under the new arguments, unless it has to be done again.
    fn trial(
        &mut self,
        ctx: &Ctx,
        span: Span,
        variables: &[Ref],
        extent: Extent,
        work: impl FnOnce(&mut Self, &Ctx) -> Elab<Term>,
    ) -> Elab<(Generalized, Option<Term>)> {
        let (snapshot, start) = (self.snapshot(), self.start());
        let mut inner = ctx.clone();
        let mut candidates = Vec::new();
        let outcome = variables
            .iter()
            .try_for_each(|variable| self.introduce(&mut inner, span, variable, &mut candidates))
            .and_then(|()| {
                // An error shows again, and in better words, once the variables are real.
                let result = work(self, &inner).ok().map(|term| ctx.value(&term));
                self.settle(start, Urgency::Pressing);
                let is_complete = !self.has_effects_since(&snapshot)
                    && self.unsolved_from(start.metas).all(|meta| self.meta(meta).role != Role::Hole);
                if extent == Extent::Everything {
                    self.give_sorts(start.metas, span)?;
                }
                let mut order = Vec::new();
                for candidate in &candidates {
                    self.order_metas(
                        start.metas,
                        &self.meta_value(candidate.meta),
                        ctx.size(),
                        &mut order,
                        &mut Vec::new(),
                    );
                }
                if let Some(result) = result.as_ref().filter(|_| extent == Extent::Everything) {
                    self.order_metas(start.metas, result, ctx.size(), &mut order, &mut Vec::new());
                }
                let generalized = self
                    .read_arguments(ctx, &candidates, &order)
                    .ok_or_else(|| Failure::at(span, ErrorKind::CannotGeneralize))?;
                let size = Level(ctx.size().0 + order.len() as u32);
                let is_all_used = self.unsolved_from(start.metas).all(|meta| order.contains(&meta));
                let result = result.filter(|_| is_complete && is_all_used);
                Ok((
                    generalized,
                    result.and_then(|result| self.read_generalized(ctx.size(), &order, size, &result).ok()),
                ))
            });
        self.undo(snapshot);
        outcome
    }

    /// A type that is to become an argument needs a sort.
    fn give_sorts(&mut self, first: usize, span: Span) -> Elab<()> {
        for meta in self.unsolved_from(first).filter(|meta| self.meta(*meta).ty.is_none()).collect::<Vec<_>>() {
            let (ctx, level) = (self.meta(meta).ctx.clone(), self.builtin_type(Builtin::Level, span)?);
            let (_, level) = self.unknown(&ctx, Some(level), span, Subject::Level);
            self.metas[meta.0 as usize].ty = Some(Val::sort(Sort::Set(level)));
        }
        Ok(())
    }

    fn introduce(&mut self, ctx: &mut Ctx, span: Span, name: &Ref, candidates: &mut Vec<Candidate>) -> Elab<()> {
        let variable = name.def;
        let def = self.sig.def(variable).ok_or(Failure::SILENT)?.clone();
        let DefKind::Variable { info, unknowns } = &def.kind else { return Err(Failure::SILENT) };
        let mut ty = self.use_of(ctx, name, span)?.ty;
        // The parameters of its module are unknowns too, unless that module is open or applied.
        let home = &self.member(name, span)?.home;
        let given = open_parameters(ctx, home).map_or(0, |given| given.len());
        for _ in given..home.last().map_or(0, |own| own.parameters as usize) + unknowns.len() {
            let (domain, codomain) = self.ev().as_pi(&ty).ok_or(Failure::SILENT)?;
            let name = Name::from(format!("{}.{}", def.name, codomain.binder().name));
            let meta = self.new_meta(ctx, Some(domain), Role::Inferred, span, Subject::Argument(name.clone()));
            let hiding = if codomain.info().is_explicit() { Hiding::Implicit } else { codomain.info().hiding };
            candidates.push(Candidate {
                meta,
                binder: Binder { name, info: codomain.info().with_hiding(hiding) },
                variable: None,
            });
            ty = self.ev().instantiate(&codomain, self.meta_value(meta));
        }
        let meta = self.new_meta(ctx, Some(ty.clone()), Role::Generalized, span, Subject::Argument(def.name.clone()));
        candidates.push(Candidate {
            meta,
            binder: Binder { name: def.name.clone(), info: *info },
            variable: Some(variable),
        });
        let alias = ctx.alias(Key::Generalized(variable), self.meta_value(meta), ty, info.relevance);
        ctx.add_alias(crate::elab::context::Alias { is_instance: info.hiding == Hiding::Instance, ..alias });
        Ok(())
    }

    /// Adds the unsolved metas of the trial that are in `value`, each after those in its type.
    fn order_metas(&self, first: usize, value: &Val, size: Level, order: &mut Vec<MetaId>, active: &mut Vec<MetaId>) {
        let mut found = Vec::new();
        self.metas_in(size, value, &mut found);
        for meta in found {
            if meta.0 as usize >= first && !order.contains(&meta) && !active.contains(&meta) {
                active.push(meta);
                if let Some(ty) = &self.meta(meta).ty {
                    self.budget.deeper(|| self.order_metas(first, ty, self.meta(meta).ctx.size(), order, active));
                }
                order.push(meta);
            }
        }
    }

    fn read_arguments(&self, ctx: &Ctx, candidates: &[Candidate], order: &[MetaId]) -> Option<Generalized> {
        let mut generalized = Generalized::default();
        for (position, meta) in order.iter().enumerate() {
            let is_it = |candidate: &&Candidate| matches!(&*self.ev().force(&self.meta_value(candidate.meta)), Value::Flex(found, ..) if found == meta);
            let candidate =
                candidates.iter().find(|candidate| candidate.meta == *meta).or_else(|| candidates.iter().find(is_it));
            let name = if let Subject::Argument(name) = &self.meta(*meta).subject {
                name.clone()
            } else {
                Name::from((position + 1).to_string())
            };
            let binder =
                candidate.map_or(Binder { name, info: ArgInfo::IMPLICIT }, |candidate| candidate.binder.clone());
            let size = Level(ctx.size().0 + position as u32);
            let ty = self.read_generalized(ctx.size(), &order[..position], size, self.meta(*meta).ty.as_ref()?).ok()?;
            generalized.telescope.push((binder, ty));
            generalized.variables.push(candidate.and_then(|candidate| candidate.variable));
        }
        Some(generalized)
    }

    /// Reads a value back with the metas in `order` as the variables after `base`.
    fn read_generalized(&self, base: Level, order: &[MetaId], size: Level, value: &Val) -> Result<Term, ()> {
        let ev = self.ev();
        let value = ev.force(value);
        let read = &mut |size, part: &Val| ev.budget.deeper(|| self.read_generalized(base, order, size, part));
        match &*value {
            _ if !ev.budget.spend() => Err(()),
            Value::Flex(meta, _, spine) if let Some(position) = order.iter().position(|known| known == meta) => {
                let head = Term::new(Node::Var(Index(size.0 - 1 - base.0 - position as u32)));
                Ok(head.eliminate(read_spine(spine, |argument| read(size, argument))?))
            }
            Value::Flex(meta, ..) if self.is_from_guess(*meta) => Err(()),
            Value::Var(level, _) if *level >= base && level.0 < base.0 + order.len() as u32 => Err(()),
            _ => ev.rebuild(size, &value, read),
        }
    }
}
