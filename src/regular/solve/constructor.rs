//! `corec[constructor]`: each unknown is one thunk, shared by all its calls, so laziness ties the cycles.

use super::{RightSide, Solution, SystemId};
use crate::regular::error::{Cause, Error, Result};
use crate::regular::session::Session;
use crate::regular::{Graph, Label};
use crate::runtime::{Halt, Roots, Value};
use rustc_hash::FxHashMap;

pub(super) struct Knot {
    system: SystemId,
    /// The value of each unknown.
    values: Roots,
    last_read: u32,
}

/// Ties the calls of one system, which are in its `Knot`.
pub(super) struct ConstructorSolver<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub system: SystemId,
}

impl ConstructorSolver<'_, '_> {
    pub(super) fn solve(&mut self) -> Result<Solution> {
        let values = self.session.machine.open_roots();
        self.session.solvers[self.system].state = self.session.solvers.knots.len();
        self.session.solvers.knots.push(Knot { system: self.system, values, last_read: 0 });
        let root = self.read(0).and_then(|root| self.session.freeze_regular(root, None));
        self.session.solvers.knots.pop();
        let all = std::mem::take(self.session.machine.roots(values));
        self.session.machine.close_roots(values);

        let others = (0..).zip(all).skip(1).map(|(unknown, value)| (unknown, self.session.machine.heap.resolve(value)));
        let solution: Solution =
            [(0, root?)].into_iter().chain(others.filter(|(_, value)| !value.is_moving())).collect();
        if self.session.solvers.recorded.is_some() {
            self.record_knot(&solution);
        }
        Ok(solution)
    }

    pub(super) fn read(&mut self, unknown: u32) -> Result<Value> {
        let state = self.session.solvers[self.system].state;
        self.session.solvers.knots[state].last_read = unknown;
        let values = self.session.solvers.knots[state].values;
        let Some(&value) = self.session.machine.roots(values).get(unknown as usize) else {
            let body = self.session.solvers[self.system].body(&mut self.session.machine, unknown);
            self.session.machine.roots(values).push(body);
            return Ok(body);
        };
        if !self.session.machine.heap.is_being_evaluated(value) {
            return Ok(value);
        }
        let is_alias = self.session.machine.is_computing(value);
        if is_alias && let Some(default) = self.default(unknown) {
            return Ok(default);
        }
        let all = self.session.machine.roots(values)[unknown as usize..].to_vec();
        let waiting = (unknown..).zip(all).filter(|(_, value)| self.session.machine.heap.is_being_evaluated(*value));
        let waiting: Vec<u32> = waiting.map(|(unknown, _)| unknown).collect();
        let cycle = self.session.describe_some(self.system, waiting);
        Err(if is_alias { Cause::NoConstructor(cycle) } else { Cause::Undetermined(cycle) }.into())
    }

    /// The value of a cycle with no constructor that closes at this unknown.
    fn default(&mut self, unknown: u32) -> Option<Value> {
        let (system, machine) = (&mut self.session.solvers[self.system], &mut self.session.machine);
        system.depends_on_root |= system.corec_of(machine, unknown).has_varying_seed;
        system.default(machine, unknown)
    }

    fn record_knot(&mut self, solution: &Solution) {
        let values: FxHashMap<u32, Value> = solution.iter().copied().collect();
        let compound = solution.iter().rev().filter(|(_, value)| value.is_frozen());
        let first_with: FxHashMap<Value, u32> = compound.map(|&(unknown, value)| (value, unknown)).collect();
        self.session.record(self.system, |session, unknown| {
            let side = match values.get(&unknown).map(|value| (value, first_with.get(value))) {
                Some((_, Some(&first))) if first != unknown => Graph::leaf(Label::Unknown(first)),
                Some((&value, _)) => session.right_side(value, Some(&first_with)),
                None => return (unknown < session.solvers[self.system].unknown_count()).then(RightSide::unneeded),
            };
            Some(RightSide::Built(side))
        });
    }
}

/// With copatterns, a cycle with no constructor shows itself as a field that is defined as itself.
/// Gives the record to take that field from instead.
pub fn field_loop(session: &mut Session, record: Value) -> Result<Value> {
    let Some(&Knot { system, values, last_read }) = session.solvers.knots.last() else {
        return Err(Halt::BlackHole.into());
    };
    let value = session.machine.roots(values)[last_read as usize];
    if session.machine.heap.resolve(value) != record {
        return Err(Halt::BlackHole.into());
    }
    let cycle = last_read..session.solvers[system].unknown_count();
    ConstructorSolver { session, system }
        .default(last_read)
        .ok_or_else(|| Error::from(Cause::NoConstructor(session.describe_some(system, cycle))))
}
