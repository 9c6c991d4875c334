//! How long the evaluator works before it asks the compiled machine. This decides only what is fast, never what holds.

use std::cell::Cell;

/// In steps. Nearly all comparisons and reductions are shorter, and cost less than compiling would.
const AT_FIRST: u64 = 4000;

pub(super) struct CompileThresholds {
    comparison: Cell<Stretch>,
    reduction: Cell<u64>,
}

#[derive(Clone, Copy)]
struct Stretch {
    length: u64,
    /// The steps that the budget has left at its end.
    end: u64,
}

impl CompileThresholds {
    pub fn new() -> CompileThresholds {
        CompileThresholds {
            comparison: Cell::new(Stretch { length: AT_FIRST, end: 0 }),
            reduction: Cell::new(AT_FIRST),
        }
    }

    /// Runs one whole comparison, which begins when the budget has `left` steps.
    #[inline]
    pub fn comparing<T>(&self, left: u64, work: impl FnOnce() -> T) -> T {
        let outer = self.comparison.replace(Stretch { length: AT_FIRST, end: left.saturating_sub(AT_FIRST) });
        let result = work();
        self.comparison.set(outer);
        result
    }

    #[inline]
    pub fn left_of_comparison(&self, left: u64) -> u64 {
        left.saturating_sub(self.comparison.get().end)
    }

    /// The machine has wasted these steps, and is not asked again until the evaluator has had as many.
    pub fn extend_comparison(&self, left: u64, wasted: u64) {
        let length = wasted.max(self.comparison.get().length.saturating_mul(2));
        self.comparison.set(Stretch { length, end: left.saturating_sub(length) });
    }

    #[inline]
    pub fn for_reduction(&self) -> u64 {
        self.reduction.get()
    }

    /// The machine forgets what it computes on the way, so a declaration with many long reductions asks it ever less.
    pub fn extend_reduction(&self) {
        self.reduction.set(self.reduction.get().saturating_mul(2));
    }

    pub fn renew(&self) {
        self.reduction.set(AT_FIRST);
    }
}
