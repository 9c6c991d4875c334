//! The store of metas, the unknowns of elaboration. Each lives in the context where it was made, and a use of it
//! carries the values of that context, so making one costs nothing in the size of the context.

#[cfg(test)]
mod tests;

use super::Subject;
use super::context::Ctx;
use super::trail::Trail;
use crate::base::Span;
use crate::core::{
    Binder, Budget, Evaluator, Guess, Level, MetaArguments, MetaId, Node, Signature, Solution, Term, Val, Value,
};
use smallvec::SmallVec;

pub(super) struct Meta {
    pub ctx: Ctx,
    /// `None` for a type whose sort is not known.
    pub ty: Option<Val>,
    /// Variables of the context that the solution may not mention.
    pub pruned: SmallVec<[Level; 4]>,
    pub kind: MetaKind,
    pub span: Span,
    pub subject: Subject,
    /// Inversion reached its greatest depth at this meta, and would go on for ever if it were tried again.
    pub ends_inversion: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MetaKind {
    Inferred,
    /// `?`, which is reported even if unification finds its value.
    Hole,
    Instance,
    /// Stands for an expression that is put aside. Only its check solves it.
    Pending,
    /// Stands for a name from a `variable` block. Nothing solves it.
    Generalized,
}

/// The metas of the block at hand, numbered in the order in which they were made.
#[derive(Default)]
pub(super) struct Metas {
    entries: Vec<Meta>,
    solutions: Vec<Option<Solution>>,
    solved: usize,
    trail: Trail<Change>,
    /// For each open guess: its first meta, and the point to which the evaluator forgets what it has reduced.
    guesses: Vec<(usize, Guess)>,
}

enum Change {
    Added,
    Solved(MetaId),
    GivenType(MetaId),
}

impl Meta {
    pub fn new(ctx: &Ctx, ty: Option<Val>, kind: MetaKind, span: Span, subject: Subject) -> Meta {
        let pruned = ctx.anonymous.iter().copied().collect();
        Meta { ctx: ctx.clone(), ty, pruned, kind, span, subject, ends_inversion: false }
    }

    /// A meta that takes over from this one, in a context that extends its own.
    pub fn successor(&self, ctx: Ctx, ty: Option<Val>, more_pruned: &[Level]) -> Meta {
        let pruned = self.pruned.iter().chain(more_pruned).copied().collect();
        let (span, subject) = (self.span, self.subject.clone());
        Meta { ctx, ty, pruned, kind: MetaKind::Inferred, span, subject, ends_inversion: false }
    }

    /// Positions past its context are those of its spine.
    pub fn may_mention(&self, position: Level) -> bool {
        !self.pruned.contains(&position) && !self.ctx.variable(position).is_some_and(|variable| variable.is_defined)
    }
}

impl Metas {
    /// One that sees the solutions so far.
    pub fn evaluator<'a>(&'a self, sig: &'a Signature, budget: &'a Budget) -> Evaluator<'a> {
        Evaluator { sig, budget, solutions: &self.solutions }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, meta: MetaId) -> &Meta {
        &self.entries[meta.0 as usize]
    }

    /// The meta in its own context.
    pub fn value(&self, meta: MetaId) -> Val {
        Val::new(Value::Flex(meta, self.get(meta).ctx.env.clone(), Box::default()))
    }

    pub fn is_solved(&self, meta: MetaId) -> bool {
        self.solutions[meta.0 as usize].is_some()
    }

    /// How many metas are solved. Work that leaves it as it was has learnt nothing.
    pub fn progress(&self) -> usize {
        self.solved
    }

    pub fn has_unsolved(&self) -> bool {
        self.solved < self.count()
    }

    pub fn ids_from(&self, first: usize) -> impl Iterator<Item = MetaId> + use<> {
        (first as u32..self.count() as u32).map(MetaId)
    }

    pub fn unsolved_from(&self, first: usize) -> impl Iterator<Item = MetaId> {
        self.ids_from(first).filter(|meta| !self.is_solved(*meta))
    }

    pub fn add(&mut self, meta: Meta) -> MetaId {
        self.entries.push(meta);
        self.solutions.push(None);
        self.trail.record(Change::Added);
        MetaId(self.count() as u32 - 1)
    }

    /// The solution is a term in the meta's context, and has the meta's type.
    pub fn solve(&mut self, meta: MetaId, term: Term) {
        let value = self.get(meta).ctx.value(&term);
        if self.solutions[meta.0 as usize].replace(Solution { term, value }).is_none() {
            self.solved += 1;
            self.trail.record(Change::Solved(meta));
        }
    }

    /// For a type whose sort was not known.
    pub fn give_type(&mut self, meta: MetaId, sort: Val) {
        self.entries[meta.0 as usize].ty = Some(sort);
        self.trail.record(Change::GivenType(meta));
    }

    /// This outlives a guess, so that the next one does not dig as deep again.
    pub fn end_inversion(&mut self, meta: MetaId) {
        self.entries[meta.0 as usize].ends_inversion = true;
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.solutions.clear();
        self.solved = 0;
    }

    /// Whether the innermost guess has made this meta.
    pub fn is_from_guess(&self, meta: MetaId) -> bool {
        self.guesses.last().is_some_and(|(first, _)| *first <= meta.0 as usize)
    }

    /// Whether the innermost guess has solved a meta that it did not make.
    pub fn has_guess_solved_older(&self) -> bool {
        self.trail.latest().iter().any(|change| matches!(change, Change::Solved(meta) if !self.is_from_guess(*meta)))
    }

    /// A reduction may rest on a solution, so the evaluator's memory is taken back together with the solutions.
    pub fn begin(&mut self, budget: &Budget) {
        self.guesses.push((self.count(), budget.begin_guess()));
        self.trail.begin();
    }

    pub fn keep(&mut self, budget: &Budget) {
        self.guesses.pop();
        budget.keep_guess();
        self.trail.keep();
    }

    pub fn undo(&mut self, budget: &Budget) {
        if let Some((_, reductions)) = self.guesses.pop() {
            budget.undo_guess(reductions);
        }
        for change in self.trail.undo() {
            match change {
                Change::Added => {
                    self.entries.pop();
                    self.solutions.pop();
                }
                Change::Solved(meta) => {
                    self.solutions[meta.0 as usize] = None;
                    self.solved -= 1;
                }
                Change::GivenType(meta) => self.entries[meta.0 as usize].ty = None,
            }
        }
    }
}

pub(super) fn meta_term(meta: MetaId) -> Term {
    Term::new(Node::Meta(meta, MetaArguments { dropped: 0, extra: Box::default() }))
}

pub(super) fn under_binders(binders: Vec<Binder>, body: Term) -> Term {
    binders.into_iter().rev().fold(body, |body, binder| Term::lam(binder, body))
}
