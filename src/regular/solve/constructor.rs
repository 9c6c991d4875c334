//! `corec[constructor]`: each unknown is one thunk, shared by all its calls, so laziness ties the cycles.

use super::{RightSide, Solution, SystemId};
use crate::regular::error::{Cause, Error, Result};
use crate::regular::session::Session;
use crate::regular::{Graph, Head};
use crate::runtime::{Halt, Roots, Value};
use rustc_hash::FxHashMap;

pub(super) struct Knot {
    system: SystemId,
    /// The value of each unknown.
    values: Roots,
    last_read: u32,
}

impl Session<'_> {
    pub(super) fn construct(&mut self, system: SystemId) -> Result<Solution> {
        let values = self.machine.open_roots();
        self.solvers.systems[system.0].state = self.solvers.knots.len();
        self.solvers.knots.push(Knot { system, values, last_read: 0 });
        let root = self.constructor_read(system, 0).and_then(|root| self.freeze_regular(root, None));
        self.solvers.knots.pop();
        let all = std::mem::take(self.machine.roots(values));
        self.machine.close_roots(values);

        let others = (0..).zip(all).skip(1).map(|(unknown, value)| (unknown, self.machine.heap.resolve(value)));
        let solution: Solution =
            [(0, root?)].into_iter().chain(others.filter(|(_, value)| !value.is_moving())).collect();
        if self.solvers.recorded.is_some() {
            self.record_knot(system, &solution);
        }
        Ok(solution)
    }

    pub(super) fn constructor_read(&mut self, system: SystemId, unknown: u32) -> Result<Value> {
        let state = self.system(system).state;
        self.solvers.knots[state].last_read = unknown;
        let values = self.solvers.knots[state].values;
        let Some(&value) = self.machine.roots(values).get(unknown as usize) else {
            let body = self.body(system, unknown);
            self.machine.roots(values).push(body);
            return Ok(body);
        };
        if !self.machine.heap.is_being_evaluated(value) {
            return Ok(value);
        }
        let is_alias = self.machine.is_computing(value);
        if let Some(default) = self.default(system, unknown).filter(|_| is_alias) {
            return Ok(default);
        }
        let all = self.machine.roots(values)[unknown as usize..].to_vec();
        let waiting = (unknown..).zip(all).filter(|(_, value)| self.machine.heap.is_being_evaluated(*value));
        let waiting: Vec<u32> = waiting.map(|(unknown, _)| unknown).collect();
        let cycle = self.describe_some(system, waiting);
        Err(if is_alias { Cause::NoConstructor(cycle) } else { Cause::Undetermined(cycle) }.into())
    }

    /// With copatterns, a cycle with no constructor shows itself as a field that is defined as itself.
    /// Gives the record to take that field from instead.
    pub(in crate::regular) fn field_loop(&mut self, record: Value) -> Result<Value> {
        let Some(&Knot { system, values, last_read }) = self.solvers.knots.last() else {
            return Err(Halt::BlackHole.into());
        };
        let value = self.machine.roots(values)[last_read as usize];
        if self.machine.heap.resolve(value) != record {
            return Err(Halt::BlackHole.into());
        }
        let cycle = last_read..self.unknown_count(system);
        self.default(system, last_read)
            .ok_or_else(|| Error::from(Cause::NoConstructor(self.describe_some(system, cycle))))
    }

    fn record_knot(&mut self, system: SystemId, solution: &Solution) {
        let values: FxHashMap<u32, Value> = solution.iter().copied().collect();
        let compound = solution.iter().rev().filter(|(_, value)| value.is_frozen());
        let first_with: FxHashMap<Value, u32> = compound.map(|&(unknown, value)| (value, unknown)).collect();
        self.record(system, |session, unknown| {
            let side = match values.get(&unknown).map(|value| (value, first_with.get(value))) {
                Some((_, Some(&first))) if first != unknown => Graph::leaf(Head::Unknown(first)),
                Some((&value, _)) => session.right_side(value, Some(&first_with)),
                None => return (unknown < session.unknown_count(system)).then(RightSide::unneeded),
            };
            Some(RightSide::Built(side))
        });
    }
}
