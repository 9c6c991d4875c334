//! A second, compiled evaluator, for the few computations in types that turn out to be long.
//!
//! It keeps no folded forms and knows no unsolved metas, which makes it many times faster. It gives only two kinds of
//! answer: that two values are equal, and that a value is one with no parts, such as `true`. In any other case it gives
//! up and the evaluator goes on, so refusals and their messages never come from here.

mod body;
mod compare;
mod heap;
mod import;
mod literals;
mod machine;
mod program;
mod run;
#[cfg(test)]
mod tests;
mod tree;
mod word;

use super::{Evaluator, Val};
use machine::Machine;

/// The machine takes this many steps for each that the evaluator is given beside it.
const LEAD: u64 = 256;
/// Steps of the machine before the evaluator's first turn.
const FIRST_STRETCH: u64 = 1 << 20;

/// The machine has no answer, which says nothing about the values.
#[derive(Debug)]
struct GaveUp;

impl Evaluator<'_> {
    /// The weak head normal forms of two values, or `None` if that takes long and they turn out to be equal.
    #[inline]
    pub fn whnf_unless_equal(&self, left: &Val, right: &Val) -> Option<(Val, Val)> {
        let both = || (self.whnf(left), self.whnf(right));
        if self.budget.is_rationed() {
            return Some(both());
        }
        let quick = self.budget.within(self.budget.thresholds.left_of_comparison(self.budget.left()), both);
        quick.or_else(|| (!self.race(left, right)).then(both))
    }

    /// The evaluator may see from folded forms what the machine would take ages to compute, so the two take turns.
    #[cold]
    fn race(&self, left: &Val, right: &Val) -> bool {
        let (mut steps, mut next_turn, mut rival) = (0, FIRST_STRETCH, None);
        let mut may_go_on = |more: u64| {
            steps += more;
            if steps >= next_turn {
                next_turn = 2 * steps;
                rival = self.budget.within(steps / LEAD, || self.plainly_equal(left, right).is_ok());
            }
            rival.is_none() && self.budget.spend_compiled(more)
        };
        let is_proved = Machine::new(*self, &mut may_go_on).prove_equal(left, right).is_ok();
        let is_equal = (is_proved || rival == Some(true)) && self.budget.exhaustion().is_none();
        if !is_proved {
            self.budget.thresholds.extend_comparison(self.budget.left(), steps);
        }
        is_equal
    }

    /// The weak head normal form, if it has no parts.
    #[cold]
    pub(super) fn reduce_compiled(&self, value: &Val) -> Option<Val> {
        self.budget.thresholds.extend_reduction();
        let mut may_go_on = |steps: u64| self.budget.spend_compiled(steps);
        let mut machine = Machine::new(*self, &mut may_go_on);
        machine.import(value).ok()?;
        let word = machine.evaluate_top().ok()?;
        machine.export(word)
    }
}
