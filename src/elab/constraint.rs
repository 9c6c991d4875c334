//! The queue of constraints: work that is put aside until some meta is solved.

#[cfg(test)]
mod tests;

use super::context::Ctx;
use super::expr::Suspended;
use super::trail::Trail;
use crate::base::Span;
use crate::core::{MetaId, Val};
use crate::scope::tree;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::rc::Rc;

pub(super) struct Constraint {
    pub ctx: Ctx,
    pub goal: Goal,
    pub site: Site,
    /// What was known when it was put aside, and the mode in which it was tried.
    tried: (Knowledge, SolveMode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ConstraintId(usize);

pub(super) enum Goal {
    Holds(Judgement),
    Instance {
        meta: MetaId,
        depth: u32,
    },
    Empty(Val),
    /// The clauses of a function whose type is not known well enough.
    Define(Rc<tree::Function>),
    Check {
        work: Suspended,
        ty: Val,
        result: MetaId,
    },
}

/// A goal that the unifier decides alone.
#[derive(Clone)]
pub(super) enum Judgement {
    /// With no type, it is not known or the values are types.
    Equal {
        ty: Option<Val>,
        left: Val,
        right: Val,
    },
    HasSort {
        ty: Val,
        sort: Val,
    },
    /// The type of a constructor's argument is no larger than the sort of its data type.
    Fits {
        ty: Val,
        sort: Val,
    },
    /// The same, once the levels of the two sorts are at hand.
    AtMost {
        ty: Val,
        lower: Val,
        upper: Val,
    },
    /// The meta is solved, and its type may yet turn out to be a sort.
    SortOfSolution(MetaId),
}

/// Where a comparison began, for its error.
#[derive(Clone, Default)]
pub(super) struct Site {
    pub span: Span,
    pub compared: Option<Compared>,
}

#[derive(Clone)]
pub(super) struct Compared {
    pub ctx: Ctx,
    pub found: Val,
    pub expected: Val,
}

/// What a goal does when it lacks information.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SolveMode {
    /// It waits.
    #[default]
    Postponing,
    /// At the end of a clause or a signature: it goes ahead wherever that loses no solution.
    Forcing,
    /// At the end of a block: it makes the choices that Agda would.
    Defaulting,
}

/// Changes whenever a meta is solved or a definition changes, so that another try may fare better.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Knowledge {
    pub solved_metas: usize,
    pub revision: u32,
}

/// Where the metas and constraints of a piece of work begin. By default, that is the whole block.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub metas: usize,
    pub constraints: usize,
}

/// The constraints of the block at hand. One that is tried leaves the queue, and joins it anew if it must wait again.
#[derive(Default)]
pub(super) struct Constraints {
    /// The site and the mode of the work at hand, which a new constraint inherits.
    pub site: Site,
    pub mode: SolveMode,
    /// The woken constraints are being run, further up the stack.
    pub is_waking: bool,
    entries: Vec<Option<Constraint>>,
    /// By meta.
    waiting: Vec<SmallVec<[ConstraintId; 2]>>,
    woken: VecDeque<ConstraintId>,
    has_postponed_clauses: bool,
    error_equations: usize,
    trail: Trail<Change>,
    guesses: Vec<Barrier>,
}

enum Change {
    Added,
    WaitsFor(MetaId),
    EquatedError,
}

/// A guess runs only the constraints that it has made, so it never has to put one back.
struct Barrier {
    first: usize,
    woken_before: VecDeque<ConstraintId>,
    /// The older constraints that the guess has woken.
    held_back: Vec<ConstraintId>,
}

impl Site {
    pub fn at(span: Span) -> Site {
        Site { span, compared: None }
    }
}

impl Constraints {
    /// Those that are done count too.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn ids_from(&self, first: usize) -> impl Iterator<Item = ConstraintId> + use<> {
        (first..self.count()).map(ConstraintId)
    }

    pub fn open_from(&self, first: usize) -> impl Iterator<Item = &Constraint> {
        self.entries[first..].iter().flatten()
    }

    /// The goal is woken when any of the blockers is solved.
    pub fn postpone(
        &mut self,
        ctx: &Ctx,
        goal: Goal,
        known: Knowledge,
        blockers: impl IntoIterator<Item = MetaId>,
    ) -> ConstraintId {
        let id = ConstraintId(self.count());
        for meta in blockers {
            self.waiting.resize_with(self.waiting.len().max(meta.0 as usize + 1), SmallVec::new);
            self.waiting[meta.0 as usize].push(id);
            self.trail.record(Change::WaitsFor(meta));
        }
        self.has_postponed_clauses |= matches!(goal, Goal::Define(_));
        self.entries.push(Some(Constraint {
            ctx: ctx.clone(),
            goal,
            site: self.site.clone(),
            tried: (known, self.mode),
        }));
        self.trail.record(Change::Added);
        id
    }

    pub fn wake(&mut self, id: ConstraintId) {
        self.woken.push_back(id);
    }

    pub fn wake_waiting_for(&mut self, solved: MetaId) {
        self.woken.extend(self.waiting.get(solved.0 as usize).into_iter().flatten());
    }

    /// Takes the constraint that was woken first out of the queue.
    pub fn take_woken(&mut self) -> Option<Constraint> {
        while let Some(id) = self.woken.pop_front() {
            match self.guesses.last_mut() {
                Some(barrier) if id.0 < barrier.first => barrier.held_back.push(id),
                _ if let Some(constraint) = self.entries.get_mut(id.0).and_then(Option::take) => {
                    return Some(constraint);
                }
                _ => {}
            }
        }
        None
    }

    /// The woken constraint at this place in the queue, or `Some(None)` if that one is done.
    pub fn peek_woken(&self, position: usize) -> Option<Option<&Constraint>> {
        self.woken.get(position).map(|id| self.entries.get(id.0)?.as_ref())
    }

    /// Takes a constraint out of the queue, unless it has been tried in this mode with all that is known now.
    pub fn take_stale(&mut self, id: ConstraintId, known: Knowledge, mode: SolveMode) -> Option<Constraint> {
        if self.guesses.last().is_some_and(|barrier| id.0 < barrier.first) {
            return None;
        }
        self.entries[id.0].take_if(|Constraint { tried: (then, hardest), .. }| *then != known || *hardest < mode)
    }

    pub fn discard(&mut self, is_idle: impl Fn(&Constraint) -> bool) {
        self.entries.iter_mut().for_each(|entry| drop(entry.take_if(|constraint| is_idle(constraint))));
    }

    /// The clauses of some function of the block have been put aside.
    pub fn has_postponed_clauses(&self) -> bool {
        self.has_postponed_clauses
    }

    /// A judgement was taken to hold because it is about the error value. The block must then end with an error.
    pub fn note_error_equation(&mut self) {
        self.error_equations += 1;
        self.trail.record(Change::EquatedError);
    }

    pub fn has_error_equations(&self) -> bool {
        self.error_equations > 0
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.waiting.clear();
        self.woken.clear();
        (self.has_postponed_clauses, self.error_equations) = (false, 0);
    }

    /// Whether a constraint of the innermost guess is open.
    pub fn has_guess_postponed(&self) -> bool {
        self.guesses.last().is_some_and(|barrier| self.open_from(barrier.first).next().is_some())
    }

    pub fn begin(&mut self) {
        let woken_before = std::mem::take(&mut self.woken);
        self.guesses.push(Barrier { first: self.count(), woken_before, held_back: Vec::new() });
        self.trail.begin();
    }

    pub fn keep(&mut self) {
        if let Some(Barrier { woken_before, held_back, .. }) = self.guesses.pop() {
            self.woken.extend(woken_before.into_iter().chain(held_back));
        }
        self.trail.keep();
    }

    pub fn undo(&mut self) {
        if let Some(barrier) = self.guesses.pop() {
            self.woken = barrier.woken_before;
        }
        for change in self.trail.undo() {
            match change {
                Change::Added => drop(self.entries.pop()),
                Change::WaitsFor(meta) => drop(self.waiting[meta.0 as usize].pop()),
                Change::EquatedError => self.error_equations -= 1,
            }
        }
    }
}
