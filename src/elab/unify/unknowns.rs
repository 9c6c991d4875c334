//! Making metas, and solving those that their type alone decides.

use super::Unifier;
use crate::base::{ArgInfo, Builtin, DefId, Hiding, Span};
use crate::core::{Arg, Binder, Evaluator, Level, MetaId, Node, Term, Val, Value};
use crate::elab::Subject;
use crate::elab::constraint::{Goal, Site};
use crate::elab::context::Ctx;
use crate::elab::meta::{Meta, MetaKind, meta_term, under_binders};

/// A meta takes memory until its block ends, so it counts as many steps.
const STEPS_FOR_META: u64 = 200;

impl Unifier<'_> {
    fn add_meta(&mut self, meta: Meta) -> MetaId {
        self.budget.spend_many(STEPS_FOR_META);
        self.metas.add(meta)
    }

    /// Solves a meta with no check, and wakes what waits for it.
    pub(in crate::elab) fn set_solution(&mut self, meta: MetaId, term: Term) {
        self.metas.solve(meta, term);
        self.constraints.wake_waiting_for(meta);
    }

    /// The search runs with the next wake-up. `depth` counts the instances that wait for this one.
    pub(in crate::elab) fn instance_argument(
        &mut self,
        ctx: &Ctx,
        ty: Val,
        span: Span,
        subject: Subject,
        depth: u32,
    ) -> (Term, Val) {
        let meta = self.new_meta(ctx, Some(ty), MetaKind::Instance, span, subject);
        let outer = std::mem::replace(&mut self.constraints.site, Site::at(span));
        let id = self.postpone(ctx, Goal::Instance { meta, depth }, []);
        self.constraints.site = outer;
        self.constraints.wake(id);
        (meta_term(meta), self.metas.value(meta))
    }

    pub(in crate::elab) fn new_meta(
        &mut self,
        ctx: &Ctx,
        ty: Option<Val>,
        kind: MetaKind,
        span: Span,
        subject: Subject,
    ) -> MetaId {
        self.add_meta(Meta::new(ctx, ty, kind, span, subject))
    }

    pub(in crate::elab) fn unknown(&mut self, ctx: &Ctx, ty: Option<Val>, span: Span, subject: Subject) -> (Term, Val) {
        let meta = self.new_meta(ctx, ty, MetaKind::Inferred, span, subject);
        (meta_term(meta), self.metas.value(meta))
    }

    pub(in crate::elab) fn unknown_type(&mut self, ctx: &Ctx, span: Span) -> Val {
        self.unknown(ctx, None, span, Subject::Type).1
    }

    pub(super) fn successor_meta(
        &mut self,
        parent: MetaId,
        ctx: Ctx,
        ty: Option<Val>,
        more_pruned: &[Level],
    ) -> MetaId {
        self.add_meta(self.metas.get(parent).successor(ctx, ty, more_pruned))
    }

    /// Solves a meta of a record type with η, or of a function type into one, by a meta for each field.
    pub(super) fn expand_meta(&mut self, meta: MetaId) -> Option<()> {
        if !matches!(self.metas.get(meta).kind, MetaKind::Inferred | MetaKind::Hole) {
            return None;
        }
        let (ctx, binders, ty) = self.inspector().enter_meta_type(meta, usize::MAX)?;
        let body = only_size(self.ev(), &ty).or_else(|| self.record_of_metas(meta, &ctx, &ty))?;
        self.set_solution(meta, under_binders(binders, body));
        Some(())
    }

    fn record_of_metas(&mut self, parent: MetaId, ctx: &Ctx, ty: &Val) -> Option<Term> {
        let record = self.ev().as_record(ty).filter(|record| record.definition.has_eta())?;
        let (constructor, count) = (record.definition.constructor, record.definition.fields.len());
        let mut fields = self.ev().constructor_type(constructor, &record.parameters)?;
        let mut arguments = Vec::new();
        for _ in 0..count {
            let (domain, rest) = self.ev().as_pi(&fields)?;
            let info: ArgInfo = rest.info();
            let field = self.successor_meta(parent, ctx.resurrected(info.relevance).into_owned(), Some(domain), &[]);
            arguments.push(Arg { info, value: meta_term(field) });
            fields = self.ev().instantiate(&rest, self.metas.value(field));
        }
        Some(Term::new(Node::Con(constructor, arguments.into())))
    }

    /// Solves the metas from `first` on whose type has one value.
    pub(in crate::elab) fn solve_singletons(&mut self, first: usize) {
        let mut next = first;
        while next < self.metas.count() {
            let meta = MetaId(next as u32);
            if !self.metas.is_solved(meta)
                && self.metas.get(meta).ty.as_ref().is_some_and(|ty| self.ev().is_singleton(ty))
            {
                self.expand_meta(meta);
            }
            next += 1;
        }
    }

    pub(in crate::elab) fn unknown_function(
        &mut self,
        ctx: &Ctx,
        span: Span,
        binder: Binder,
        domain: Option<&Val>,
    ) -> Val {
        let domain = domain.cloned().unwrap_or_else(|| self.unknown_type(ctx, span));
        let mut inner = ctx.clone();
        inner.push(binder.clone(), domain.clone());
        let codomain = self.unknown(&inner, None, span, Subject::Type).0;
        ctx.value(&Term::pi(binder, self.ev().quote(ctx.size(), &domain), codomain))
    }

    /// A data type or a record, applied to a meta for each argument.
    pub(in crate::elab) fn with_unknown_parameters(&mut self, ctx: &Ctx, span: Span, id: DefId) -> Val {
        let (mut value, mut ty) = (Val::def(id), self.ev().type_of_def(id));
        while let Some((domain, codomain)) = self.ev().as_pi(&ty)
            && self.budget.spend()
        {
            let subject = Subject::Argument(codomain.binder().name.clone());
            let (_, parameter) = self.unknown(&ctx.resurrected(codomain.info().relevance), Some(domain), span, subject);
            value = self.ev().apply(value, codomain.info(), parameter.clone());
            ty = self.ev().instantiate(&codomain, parameter);
        }
        value
    }

    /// A meta for an argument or a field that is not written.
    pub(in crate::elab) fn omitted(
        &mut self,
        ctx: &Ctx,
        span: Span,
        binder: &Binder,
        ty: Val,
        depth: u32,
    ) -> (Term, Val) {
        let (ctx, subject) = (ctx.resurrected(binder.info.relevance), Subject::Argument(binder.name.clone()));
        match binder.info.hiding {
            Hiding::Instance => self.instance_argument(&ctx, ty, span, subject, depth),
            Hiding::Explicit | Hiding::Implicit => self.unknown(&ctx, Some(ty), span, subject),
        }
    }
}

fn only_size(ev: Evaluator, ty: &Val) -> Option<Term> {
    let is_size = matches!(&*ev.whnf(ty), Value::Def(call) if ev.sig.is_builtin(call.def, Builtin::Size));
    if is_size { ev.sig.builtin(Builtin::SizeInfinity).map(Term::def) } else { None }
}
