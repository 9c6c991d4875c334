//! Limits on time and memory. Reaching one is an error that ends the admission, so no answer ever depends on a limit.

use super::*;
use crate::base::{Cancellation, held, stack};
use std::cell::Cell;

/// Steps between two looks at the memory and the cancellation.
const POLL_INTERVAL: u64 = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exhaustion {
    Steps(u64),
    /// In megabytes.
    Memory(u32),
    /// A number, a level or a string grew too large.
    Size,
    /// Nobody waits for the result any more.
    Cancelled,
}

pub(crate) type Limited<T> = Result<T, Exhaustion>;

/// What one check of one declaration may take.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub steps: u64,
    pub megabytes: u32,
    pub cancellation: Option<Cancellation>,
}

pub(crate) struct Budget {
    limits: Limits,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    /// The reading of `held` at which the memory is used up.
    ceiling: isize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Budget {
        let ceiling = held::bytes().saturating_add_unsigned((limits.megabytes as usize).saturating_mul(1 << 20));
        Budget { limits: limits.clone(), spent: Cell::new(0), next_poll: Cell::new(0), ceiling }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn spend(&self, steps: u64) -> Limited<()> {
        self.spent.set(self.spent.get() + steps);
        if self.spent.get() < self.next_poll.get() { Ok(()) } else { self.poll(0) }
    }

    /// Looks at every limit. `bytes` are held besides those that `held` counts.
    #[cold]
    pub fn poll(&self, bytes: usize) -> Limited<()> {
        if self.spent.get() > self.limits.steps {
            Err(Exhaustion::Steps(self.limits.steps))
        } else if held::bytes().saturating_add_unsigned(bytes) > self.ceiling {
            Err(Exhaustion::Memory(self.limits.megabytes))
        } else if self.limits.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            Err(Exhaustion::Cancelled)
        } else {
            self.next_poll.set(self.limits.steps.min(self.spent.get() + POLL_INTERVAL));
            Ok(())
        }
    }

    /// One step of a recursion of unbounded depth.
    pub fn deeper<T, E: From<Exhaustion>>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.spend(1)?;
        stack::deeper(work)
    }

    /// Calls `note` with each variable that is free under so many binders.
    pub fn free_indices(&self, term: &Term, binders: u32, note: &mut impl FnMut(u32)) -> Limited<()> {
        let free = |term: &Term, binders| if let Term::Var(index) = term { index.0.checked_sub(binders) } else { None };
        self.walk(term, binders, &mut |term, binders| free(term, binders).into_iter().for_each(&mut *note))
    }

    /// Calls `visit` on a term and all below it, with the number of binders passed on the way.
    pub fn walk<'t>(&self, term: &'t Term, binders: u32, visit: &mut impl FnMut(&'t Term, u32)) -> Limited<()> {
        visit(term, binders);
        term.try_children(|child, more| self.deeper(|| self.walk(child, binders + more, visit)))
    }
}
