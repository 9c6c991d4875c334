//! The calls and equations of a system, as a message or `--equations` shows them.

use super::{Equation, RightSide, SHOWN, SystemId};
use crate::regular::Call;
use crate::regular::error::{Cause, Error};
use crate::regular::session::Session;
use crate::runtime::{CorecId, Halt, Value, Values};
use rustc_hash::FxHashSet;

impl Session<'_> {
    pub(super) fn describe(&mut self, system: SystemId, unknown: u32) -> Call {
        let (id, arguments) = self.solvers[system].callee(&self.machine, unknown);
        self.describe_call(id, &Values::from_slice(arguments))
    }

    pub(super) fn describe_call(&mut self, id: CorecId, arguments: &[Value]) -> Call {
        let program = self.machine.program.clone();
        let corec = program.corec(id);
        let is_written = |position: u32| {
            let def = self.signature.def(corec.def).filter(|def| position >= def.context_size);
            def.and_then(|def| def.binders().nth(position as usize)).is_some_and(|binder| binder.info.is_explicit())
        };
        let passed = arguments.iter().zip(&corec.passed);
        let written: Values = passed.filter(|(_, position)| is_written(**position)).map(|(value, _)| *value).collect();
        let arguments = self.map_values(&written, |session, _, argument| Ok(session.sketch(argument)));
        Call { function: corec.def, arguments: arguments.unwrap_or_default().into_vec() }
    }

    pub(super) fn describe_some(&mut self, system: SystemId, unknowns: impl IntoIterator<Item = u32>) -> Vec<Call> {
        unknowns.into_iter().take(SHOWN + 1).map(|unknown| self.describe(system, unknown)).collect()
    }

    pub(super) fn record(&mut self, system: SystemId, mut right: impl FnMut(&mut Self, u32) -> Option<RightSide>) {
        if self.solvers.recorded.is_some() {
            let equation =
                |unknown| Some(Equation { right: right(self, unknown)?, call: self.describe(system, unknown) });
            let equations = (0..).map_while(equation).collect();
            self.solvers.recorded.get_or_insert_default().push(equations);
        }
    }

    pub(super) fn explain(&mut self, system: SystemId, start: u64, mut error: Error) -> Error {
        let limit = if let Cause::NotRegular { limit, argument: None, .. } = *error.cause {
            Some(limit)
        } else {
            error.unexplained_limit()
        };
        if let Some(limit) = limit
            && self.took_much_since(start)
            && self.solvers[system].is_still_growing(start, self.machine.steps)
            && let Some(cause) = self.endless_calls(&self.solvers[system].calls.clone(), limit)
        {
            error = cause.into();
        }
        if error.within.is_none() {
            error.within = Some(Box::new(self.describe(system, 0)));
        }
        error
    }

    /// Blames the argument that takes the most values, among the calls of the function called last.
    pub(super) fn endless_calls(&mut self, calls: &[Value], limit: Halt) -> Option<Cause> {
        const SAMPLE: usize = 20_000;
        let (header, _) = self.machine.heap.object(*calls.last()?)?;
        let alike = || calls.iter().filter_map(|&call| self.machine.heap.object(call)).filter(|(it, _)| *it == header);
        let distinct = |place: usize| {
            let mut seen = FxHashSet::default();
            alike().take(SAMPLE).map(move |(_, arguments)| arguments[place]).filter(move |&value| seen.insert(value))
        };
        let place = (0..header.size()).max_by_key(|&place| distinct(place).count())?;
        let values: Vec<Value> = distinct(place).take(SHOWN).collect();
        let corec = self.machine.program.corec(CorecId(header.label()));
        let (function, position) = (corec.def, corec.passed[place]);
        let first_values = values.into_iter().map(|value| self.sketch(value)).collect();
        Some(Cause::EndlessCalls { limit, function, position, count: calls.len(), first_values })
    }
}
