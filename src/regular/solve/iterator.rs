//! `corec[iterator e]`: every unknown starts at `e`, and an equation is evaluated again whenever an
//! unknown that it has read changes.
//!
//! New unknowns are settled depth first, before the equation that found them gets its value. So
//! recursion that is well founded gives its usual result, and branching on a result does not go on to
//! solve calls that only the starting value would have led to.

use super::{RightSide, SHOWN, Solution, SystemId};
use crate::regular::error::{Cause, Error, Result};
use crate::regular::session::Session;
use crate::runtime::{Halt, Value};
use smallvec::SmallVec;
use std::collections::BinaryHeap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// After this many evaluations in one visit, an equation waits for all the new unknowns that it has
/// read, so that one with many calls is not evaluated once for each.
const EAGER_EVALUATIONS: u8 = 8;
const EVALUATION_STEPS: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Visiting,
    Visited,
}

struct Unknown {
    seed: Value,
    value: Value,
    stage: Stage,
    /// Something that its equation has read has changed since.
    is_stale: bool,
    readers: SmallVec<[u32; 4]>,
}

struct Visit {
    unknown: u32,
    result: Value,
    evaluations: u8,
    /// The new unknowns that its equation has read, the first last.
    found: SmallVec<[u32; 4]>,
}

#[derive(Default)]
pub(super) struct Iteration {
    unknowns: Vec<Unknown>,
    path: Vec<Visit>,
    /// The stale unknowns that are not on the path. The one found last goes first.
    queue: BinaryHeap<u32>,
    /// Of all values and of the queue; it is kept up as they change.
    fingerprint: u128,
    /// The first changes since the fingerprint was last noted, and the first of all.
    recent: Vec<(u32, Value)>,
    first_changes: Vec<(u32, Value)>,
    last_changed: u32,
    /// What each equation read last, if equations are recorded.
    reads: Vec<Vec<u32>>,
}

fn fingerprint(part: impl Hash) -> u128 {
    let mut hasher = DefaultHasher::new();
    part.hash(&mut hasher);
    let low = hasher.finish();
    hasher.write_u8(0);
    u128::from(hasher.finish()) << 64 | u128::from(low)
}

impl Iteration {
    fn visit(&mut self, unknown: u32) {
        let entry = &mut self.unknowns[unknown as usize];
        (entry.stage, entry.is_stale) = (Stage::Visiting, true);
        self.path.push(Visit { unknown, result: entry.value, evaluations: 0, found: SmallVec::new() });
    }

    /// Moves along the path until an equation needs evaluating, and gives its unknown.
    fn advance(&mut self) -> Option<u32> {
        while let Some(visit) = self.path.last_mut() {
            let unknown = &mut self.unknowns[visit.unknown as usize];
            if unknown.is_stale && (visit.evaluations < EAGER_EVALUATIONS || visit.found.is_empty()) {
                (unknown.is_stale, visit.evaluations) = (false, visit.evaluations.saturating_add(1));
                visit.found.clear();
                return Some(visit.unknown);
            } else if let Some(next) = visit.found.pop() {
                if self.unknowns[next as usize].stage == Stage::New {
                    self.visit(next);
                }
            } else {
                unknown.stage = Stage::Visited;
                let (unknown, result) = (visit.unknown, visit.result);
                self.path.pop();
                self.set(unknown, result);
            }
        }
        None
    }

    /// Takes the result of the equation at hand. Tells whether that has come back to its seed, as no monotone one does.
    fn answer(&mut self, result: Value) -> bool {
        let Some(visit) = self.path.last_mut() else { return false };
        visit.found.reverse();
        let seed = self.unknowns[visit.unknown as usize].seed;
        std::mem::replace(&mut visit.result, result) != seed && result == seed
    }

    /// The value of an unknown so far. The equation at hand now depends on it.
    fn read(&mut self, number: u32, records: bool) -> Value {
        let Iteration { unknowns, path, reads, .. } = self;
        if let Some(visit) = path.last_mut() {
            if records {
                reads.resize(unknowns.len(), Vec::new());
                reads[visit.unknown as usize].push(number);
            }
            let unknown = &mut unknowns[number as usize];
            if unknown.readers.last() != Some(&visit.unknown) {
                unknown.readers.push(visit.unknown);
            }
            visit.found.extend((unknown.stage == Stage::New).then_some(number));
        }
        unknowns[number as usize].value
    }

    fn set(&mut self, unknown: u32, value: Value) {
        const REMEMBERED: usize = 4096;
        let old = std::mem::replace(&mut self.unknowns[unknown as usize].value, value);
        if old == value {
            return;
        }
        self.fingerprint ^= fingerprint((unknown, old)) ^ fingerprint((unknown, value));
        self.last_changed = unknown;
        self.recent.extend((self.recent.len() <= SHOWN).then_some((unknown, value)));
        self.first_changes.extend((self.first_changes.len() < REMEMBERED).then_some((unknown, value)));
        for number in std::mem::take(&mut self.unknowns[unknown as usize].readers) {
            let reader = &mut self.unknowns[number as usize];
            if !std::mem::replace(&mut reader.is_stale, true) && reader.stage == Stage::Visited {
                self.fingerprint ^= fingerprint(number);
                self.queue.push(number);
            }
        }
    }
}

/// Runs the equations of one system, as its `Iteration` asks for them.
pub(super) struct IteratorSolver<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub system: SystemId,
}

impl IteratorSolver<'_, '_> {
    fn iteration(&mut self) -> &mut Iteration {
        let state = self.session.solvers[self.system].state;
        &mut self.session.solvers.iterations[state]
    }

    pub(super) fn solve(&mut self) -> Result<Solution> {
        let start = self.session.machine.steps;
        self.session.solvers[self.system].state = self.session.solvers.iterations.len();
        self.session.solvers.iterations.push(Iteration::default());
        let outcome = self.reach_fixed_point().map_err(|error| self.explain_unsettled(start, error));
        let Iteration { unknowns, mut reads, .. } = self.session.solvers.iterations.pop().unwrap_or_default();
        outcome?;
        self.session.record(self.system, |session, number| {
            let Unknown { value, stage, .. } = unknowns.get(number as usize)?;
            let reads = reads.get_mut(number as usize).map(std::mem::take).unwrap_or_default();
            Some(match stage {
                Stage::New => RightSide::unneeded(),
                _ => RightSide::Iterated { value: session.right_side(*value, None), reads },
            })
        });
        let settled = (0..).zip(&unknowns).filter(|(_, unknown)| unknown.stage == Stage::Visited);
        Ok(settled.map(|(number, unknown)| (number, unknown.value)).collect())
    }

    fn reach_fixed_point(&mut self) -> Result<()> {
        self.read(0)?;
        self.iteration().visit(0);
        // A state that comes back is found as in Brent, "An improved Monte Carlo factorization algorithm".
        let (mut noted, mut rounds) = (None, 0u64);
        loop {
            while let Some(unknown) = self.iteration().advance() {
                self.session.machine.spend(EVALUATION_STEPS)?;
                self.iteration().reads.get_mut(unknown as usize).into_iter().for_each(Vec::clear);
                let body = self.session.solvers[self.system].body(&mut self.session.machine, unknown);
                let result = self.session.freeze_regular(body, None)?;
                let has_turned_back = self.iteration().answer(result);
                self.session.solvers[self.system].depends_on_root |= has_turned_back;
            }
            let iteration = self.iteration();
            let state = Some((iteration.fingerprint, iteration.unknowns.len()));
            let Some(next) = iteration.queue.pop() else { return Ok(()) };
            if state == noted {
                let changes = std::mem::take(&mut iteration.recent).into_iter();
                let changes = changes
                    .map(|(unknown, value)| (self.session.describe(self.system, unknown), self.session.sketch(value)));
                return Err(Cause::Oscillation(changes.collect()).into());
            }
            rounds += 1;
            if rounds.is_power_of_two() {
                noted = state;
                iteration.recent.clear();
            }
            iteration.fingerprint ^= fingerprint(next);
            iteration.visit(next);
        }
    }

    pub(super) fn read(&mut self, number: u32) -> Result<Value> {
        // The starting value may itself make calls, so the unknown has its place before that is known.
        while let next = self.iteration().unknowns.len()
            && next <= number as usize
        {
            let unknown = Unknown {
                seed: Value::ERASED,
                value: Value::ERASED,
                stage: Stage::New,
                is_stale: false,
                readers: SmallVec::new(),
            };
            self.iteration().unknowns.push(unknown);
            let start = self.session.solvers[self.system]
                .default(&mut self.session.machine, next as u32)
                .ok_or(Halt::ILL_TYPED)?;
            let seed = self.session.freeze_regular(start, None)?;
            let unknown = &mut self.iteration().unknowns[next];
            (unknown.seed, unknown.value) = (seed, seed);
        }
        let records = self.session.solvers.recorded.is_some();
        Ok(self.iteration().read(number, records))
    }

    fn explain_unsettled(&mut self, start: u64, error: Error) -> Error {
        let is_suspect = self.session.took_much_since(start)
            && !self.session.solvers[self.system].is_still_growing(start, self.session.machine.steps);
        let Iteration { first_changes, last_changed, .. } = self.iteration();
        let unknown = *last_changed;
        let values = first_changes.iter().filter(|(changed, _)| *changed == unknown).map(|(_, value)| *value);
        let values: Vec<Value> = values.take(SHOWN).collect();
        if !is_suspect || values.len() < SHOWN {
            return error;
        }
        let Some(limit) = error.unexplained_limit() else { return error };
        let first_values = values.into_iter().map(|value| self.session.sketch(value)).collect();
        Cause::Unsettled { limit, call: self.session.describe(self.system, unknown), first_values }.into()
    }
}
