//! Metas: the unknowns of elaboration. Each lives in the context where it was made, and a use of it
//! carries the values of that context, so making one costs nothing in the size of the context.

use super::constraint::Start;
use super::context::Ctx;
use super::{Elaborator, Subject};
use crate::base::{ArgInfo, Builtin, Span};
use crate::core::{Arg, Binder, Env, Guess, Level, MetaArguments, MetaId, Node, Solution, Term, Val, Value};
use smallvec::SmallVec;

/// A meta takes memory until its block ends, so it counts as many steps.
const STEPS_FOR_META: u64 = 200;

pub(super) struct Meta {
    pub ctx: Ctx,
    /// `None` for a type whose sort is not known.
    pub ty: Option<Val>,
    /// Variables of the context that the solution may not mention.
    pub pruned: SmallVec<[Level; 4]>,
    pub role: Role,
    pub span: Span,
    pub subject: Subject,
    /// The constraints to try again once it is solved.
    pub waiting: SmallVec<[u32; 2]>,
    /// Inversion reached its greatest depth at this meta, and would go on for ever if it were tried again.
    pub ends_inversion: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Inferred,
    /// `?`, which is reported even if unification finds its value.
    Hole,
    Instance,
    /// Stands for an expression that is put aside. Only its check solves it.
    Pending,
    /// Stands for a name from a `variable` block. Nothing solves it.
    Generalized,
}

/// A state of the elaborator to which it can return.
pub(super) struct Snapshot {
    metas: usize,
    unsolved: usize,
    progress: u64,
    trail: usize,
    constraints: usize,
    ready: std::collections::VecDeque<u32>,
    barrier: Option<Start>,
    errors: usize,
    had_errors: bool,
    definitions: usize,
    def_count: u32,
    noted_locals: usize,
    guess: Guess,
}

pub(super) fn meta_term(meta: MetaId) -> Term {
    Term::new(Node::Meta(meta, MetaArguments { dropped: 0, extra: Box::default() }))
}

impl Elaborator<'_> {
    pub(super) fn meta(&self, meta: MetaId) -> &Meta {
        &self.metas[meta.0 as usize]
    }

    pub(super) fn is_solved(&self, meta: MetaId) -> bool {
        self.solutions[meta.0 as usize].is_some()
    }

    pub(super) fn add_meta(&mut self, meta: Meta) -> MetaId {
        self.budget.spend_many(STEPS_FOR_META);
        self.metas.push(meta);
        self.solutions.push(None);
        self.unsolved += 1;
        MetaId(self.metas.len() as u32 - 1)
    }

    pub(super) fn new_meta(&mut self, ctx: &Ctx, ty: Option<Val>, role: Role, span: Span, subject: Subject) -> MetaId {
        self.add_meta(Meta {
            ctx: ctx.clone(),
            ty,
            pruned: ctx.anonymous.iter().copied().collect(),
            role,
            span,
            subject,
            waiting: SmallVec::new(),
            ends_inversion: false,
        })
    }

    pub(super) fn meta_value(&self, meta: MetaId) -> Val {
        Val::new(Value::Flex(meta, self.meta(meta).ctx.env.clone(), Box::default()))
    }

    pub(super) fn unknown(&mut self, ctx: &Ctx, ty: Option<Val>, span: Span, subject: Subject) -> (Term, Val) {
        let meta = self.new_meta(ctx, ty, Role::Inferred, span, subject);
        (meta_term(meta), self.meta_value(meta))
    }

    pub(super) fn unknown_type(&mut self, ctx: &Ctx, span: Span) -> Val {
        self.unknown(ctx, None, span, Subject::Type).1
    }

    /// A meta that takes over from `parent`, in a context that extends its own.
    pub(super) fn successor_meta(
        &mut self,
        parent: MetaId,
        ctx: Ctx,
        ty: Option<Val>,
        more_pruned: &[Level],
    ) -> MetaId {
        let parent = self.meta(parent);
        let pruned = parent.pruned.iter().chain(more_pruned).copied().collect();
        let (span, subject) = (parent.span, parent.subject.clone());
        self.add_meta(Meta {
            ctx,
            ty,
            pruned,
            role: Role::Inferred,
            span,
            subject,
            waiting: SmallVec::new(),
            ends_inversion: false,
        })
    }

    /// Records a solution, which is a term in the meta's context and has the meta's type.
    pub(super) fn set_solution(&mut self, meta: MetaId, term: Term) {
        let info = &mut self.metas[meta.0 as usize];
        let value = info.ctx.value(&term);
        self.ready.extend(info.waiting.iter().copied());
        self.unsolved -= usize::from(self.solutions[meta.0 as usize].replace(Solution { term, value }).is_none());
        self.progress += 1;
        if self.barrier.is_some() {
            self.trail.push(meta);
        }
    }

    /// The type of a meta whose variables have the values in `scope`.
    pub(super) fn type_of_meta(&self, meta: MetaId, scope: &Env) -> Option<Val> {
        let ty = self.meta(meta).ty.as_ref()?;
        Some(if scope.is_identity() { ty.clone() } else { self.ev().substitute(scope, ty) })
    }

    /// The type of a forced value that is no λ and no constructor, if it is known.
    pub(super) fn type_of_neutral(&self, ctx: &Ctx, value: &Val) -> Option<Val> {
        match &**value {
            Value::Flex(meta, scope, spine) => {
                let head = Val::new(Value::Flex(*meta, scope.clone(), Box::default()));
                self.ev().eliminate_type(self.type_of_meta(*meta, scope)?, head, spine)
            }
            _ => self.ev().type_of_neutral(value, |level| ctx.type_of(level)),
        }
    }

    /// The meta's context extended by at most `limit` arguments of its type, their binders, and the type that is left.
    pub(super) fn enter_meta_type(&self, meta: MetaId, limit: usize) -> Option<(Ctx, Vec<Binder>, Val)> {
        let (ev, info) = (self.ev(), self.meta(meta));
        let (mut ctx, mut ty, mut binders) = (info.ctx.clone(), info.ty.clone()?, Vec::new());
        while binders.len() < limit
            && ev.budget.spend()
            && let Some((domain, codomain)) = ev.as_pi(&ty)
        {
            binders.push(codomain.binder().clone());
            ty = ev.instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        Some((ctx, binders, ty))
    }

    /// Solves a meta of a record type with η, or of a function type into one, by a meta for each field.
    pub(super) fn expand_meta(&mut self, meta: MetaId) -> Option<()> {
        if !matches!(self.meta(meta).role, Role::Inferred | Role::Hole) {
            return None;
        }
        let (ctx, binders, ty) = self.enter_meta_type(meta, usize::MAX)?;
        let body = self.only_size(&ty).or_else(|| self.record_of_metas(meta, &ctx, &ty))?;
        self.set_solution(meta, under_binders(binders, body));
        Some(())
    }

    fn only_size(&self, ty: &Val) -> Option<Term> {
        let is_size = matches!(&*self.ev().whnf(ty), Value::Def(call) if self.sig.is_builtin(call.def, Builtin::Size));
        self.sig.builtin(Builtin::SizeInfinity).filter(|_| is_size).map(Term::def)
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
            fields = self.ev().instantiate(&rest, self.meta_value(field));
        }
        Some(Term::new(Node::Con(constructor, arguments.into())))
    }

    /// Solves the metas from `first` on whose type has one value.
    pub(super) fn solve_singletons(&mut self, first: usize) {
        let mut next = first;
        while next < self.metas.len() {
            let meta = MetaId(next as u32);
            if !self.is_solved(meta) && self.meta(meta).ty.as_ref().is_some_and(|ty| self.ev().is_singleton(ty)) {
                self.expand_meta(meta);
            }
            next += 1;
        }
    }

    pub(super) fn unsolved_from(&self, first: usize) -> impl Iterator<Item = MetaId> {
        (first..self.metas.len()).map(|meta| MetaId(meta as u32)).filter(|meta| !self.is_solved(*meta))
    }

    /// The unsolved metas in a value, with no definition unfolded.
    pub(super) fn metas_in(&self, size: Level, value: &Val, found: &mut Vec<MetaId>) {
        self.ev().quote(size, value).walk(0, &mut |term, _| {
            if let Node::Meta(meta, _) = term.node()
                && !found.contains(meta)
            {
                found.push(*meta);
            }
        });
    }

    /// Begins a guess. Until it is kept or undone, older constraints are not tried.
    pub(super) fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            metas: self.metas.len(),
            unsolved: self.unsolved,
            progress: self.progress,
            trail: self.trail.len(),
            constraints: self.constraints.len(),
            ready: std::mem::take(&mut self.ready),
            barrier: self.barrier.replace(Start { metas: self.metas.len(), constraints: self.constraints.len() }),
            errors: self.errors.len(),
            had_errors: self.has_errors,
            definitions: self.block.definitions.len(),
            def_count: self.sig.own.def_count(),
            noted_locals: self.noted_locals(),
            guess: self.budget.begin_guess(),
        }
    }

    pub(super) fn keep(&mut self, snapshot: Snapshot) {
        self.budget.keep_guess();
        self.barrier = snapshot.barrier;
        self.ready.extend(snapshot.ready);
        for meta in &self.trail[snapshot.trail..] {
            self.ready.extend(self.metas[meta.0 as usize].waiting.iter().copied());
        }
        if self.barrier.is_none() {
            self.trail.clear();
        }
    }

    pub(super) fn undo(&mut self, snapshot: Snapshot) {
        self.forget_locals_from(snapshot.noted_locals);
        self.budget.undo_guess(snapshot.guess);
        for meta in self.trail.drain(snapshot.trail..) {
            self.solutions[meta.0 as usize] = None;
        }
        self.metas.truncate(snapshot.metas);
        self.solutions.truncate(snapshot.metas);
        (self.unsolved, self.progress) = (snapshot.unsolved, snapshot.progress);
        self.constraints.truncate(snapshot.constraints);
        self.errors.truncate(snapshot.errors);
        self.has_errors = snapshot.had_errors;
        self.block.definitions.truncate(snapshot.definitions);
        self.sig.own.forget_defs_from(snapshot.def_count);
        self.members.forget_unfinished();
        self.ready = snapshot.ready;
        self.barrier = snapshot.barrier;
    }

    pub(super) fn is_from_guess(&self, meta: MetaId) -> bool {
        self.barrier.is_some_and(|start| start.metas <= meta.0 as usize)
    }

    pub(super) fn has_postponed_since(&self, snapshot: &Snapshot) -> bool {
        self.constraints[snapshot.constraints..].iter().any(Option::is_some)
    }

    /// Whether anything but unknowns of its own has come of the work since `snapshot`.
    pub(super) fn has_effects_since(&self, snapshot: &Snapshot) -> bool {
        self.errors.len() > snapshot.errors
            || self.block.definitions.len() > snapshot.definitions
            || self.has_postponed_since(snapshot)
            || self.trail[snapshot.trail..].iter().any(|meta| (meta.0 as usize) < snapshot.metas)
    }
}

pub(super) fn under_binders(binders: Vec<Binder>, body: Term) -> Term {
    binders.into_iter().rev().fold(body, |body, binder| Term::lam(binder, body))
}
