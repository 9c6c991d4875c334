//! A machine, with all that answers its events.

use super::bisimilar::{Comparisons, bisimilar};
use super::error::{Cause, Result};
use super::search::Logic;
use super::solve::{Solvers, Traces, constructor, gaussian};
use super::store::Store;
use crate::base::{DefId, stack};
use crate::core::{Datum, Primitive, Signature};
use crate::runtime::{Event, Halt, Machine, Operation, Site, Value, Values, View};
use rustc_hash::FxHashSet;

/// The native stack that one event may take while it is being answered.
const EVENT_BYTES: usize = 4096;

pub(super) struct Session<'a> {
    pub signature: &'a Signature,
    pub machine: Machine,
    pub store: Store,
    pub solvers: Solvers,
    pub traces: Traces,
    pub logic: Logic,
    pub comparisons: Comparisons,
    pub has_frozen_fault: bool,
    /// The definition that made the record that was read back last.
    pub last_maker: Option<DefId>,
    /// A value is being copied for a message.
    pub is_explaining: bool,
}

impl<'a> Session<'a> {
    pub fn new(signature: &'a Signature, mut machine: Machine, records_equations: bool) -> Session<'a> {
        let traces = Traces::new(machine.open_roots());
        let solvers = Solvers::new(records_equations);
        Session {
            signature,
            machine,
            store: Store::default(),
            solvers,
            traces,
            logic: Logic::default(),
            comparisons: Comparisons::default(),
            last_maker: None,
            has_frozen_fault: false,
            is_explaining: false,
        }
    }

    /// The weak head normal form of a value, or of one of its fields.
    pub fn evaluate(&mut self, value: Value, field: Option<u32>) -> Result<Value> {
        let value = self.logic.binding(self.machine.heap.resolve(value));
        if field.is_none() && self.machine.heap.is_evaluated(value) {
            return Ok(value);
        }
        let mut event = self.machine.begin(value, field);
        loop {
            let answer = match event {
                Ok(Event::Done(value)) if value.as_variable().is_none() => return Ok(value),
                Ok(Event::Done(variable)) => return self.evaluate(variable, None),
                Ok(event) => {
                    self.machine.borrowed += EVENT_BYTES;
                    let answer = stack::deeper(|| self.answer(event));
                    self.machine.borrowed -= EVENT_BYTES;
                    answer
                }
                Err(halt) => Err(halt.into()),
            };
            let (value, field) = answer.inspect_err(|error| self.machine.abandon(error.fault()))?;
            event = self.machine.resume(value, field);
        }
    }

    fn answer(&mut self, event: Event) -> Result<(Value, Option<u32>)> {
        let value = match event {
            Event::Done(value) => value,
            Event::Call { corec, is_recursive, arguments } => self.call(corec, is_recursive, arguments)?,
            Event::Operation { operation, site, arguments } => self.operate(operation, site, arguments)?,
            Event::Narrow(variable, demand) => self.narrow(variable, demand)?,
            Event::Inspect(symbol) => gaussian::inspect(self, symbol, None)?,
            Event::FieldLoop { record, field } => return Ok((constructor::field_loop(self, record)?, Some(field))),
        };
        Ok((value, None))
    }

    fn operate(&mut self, operation: Operation, site: Option<Site>, mut arguments: Values) -> Result<Value> {
        match operation {
            Operation::Primitive(Primitive::Bisimilar) => {
                let holds = bisimilar(self, &arguments)?;
                Ok(self.machine.value(Datum::Bool(holds)).ok_or(Halt::ILL_TYPED)?)
            }
            Operation::Primitive(Primitive::Free) => self.logic.free_variable(),
            Operation::Primitive(Primitive::Fail) => Err(Cause::NoAnswer.into()),
            Operation::Primitive(Primitive::Choice) => self.choose(2).map(Value::nat),
            Operation::Primitive(Primitive::AllValues) => self.all_values(arguments[0]),
            Operation::Primitive(Primitive::Unify) => {
                self.unify(arguments[0], arguments[1])?;
                Ok(self.machine.value(Datum::Bool(true)).ok_or(Halt::ILL_TYPED)?)
            }
            Operation::ActiveResult => self.active_result(arguments[0]),
            Operation::Prune => self.prune(arguments[0]).map(|()| Value::ERASED),
            Operation::Ground => self.ground(arguments[0]),
            Operation::Primitive(_) | Operation::Rational(..) => {
                if self.machine.program.has_variables {
                    arguments = self.map_values(&arguments, |session, _, it| {
                        if it.as_symbol().is_some() { Ok(it) } else { session.ground(it) }
                    })?;
                }
                match operation {
                    Operation::Primitive(primitive) if arguments.iter().all(|it| it.as_symbol().is_none()) => {
                        Ok(self.machine.compute(primitive, &arguments)?)
                    }
                    _ => gaussian::arithmetic(self, operation, site, arguments),
                }
            }
        }
    }

    /// A thunk that applies a function.
    pub fn application(&mut self, function: Value, argument: Value) -> Value {
        self.machine.heap.thunk(self.machine.program.application, &[function, argument])
    }

    /// Changes each value in turn, while the others are kept alive.
    pub fn map_values<T>(
        &mut self,
        values: &[Value],
        mut change: impl FnMut(&mut Self, usize, Value) -> Result<T>,
    ) -> Result<smallvec::SmallVec<[T; 4]>> {
        let roots = self.machine.open_roots();
        self.machine.roots(roots).extend(values);
        let changed = (0..values.len()).map(|position| {
            let value = self.machine.roots(roots)[position];
            change(self, position, value)
        });
        let changed = changed.collect();
        self.machine.close_roots(roots);
        changed
    }

    /// As `freeze`. If the search for cycles is what uses up the run, the error shows how the value begins.
    pub fn freeze_regular(&mut self, value: Value, argument: Option<(DefId, u32)>) -> Result<Value> {
        let value = self.machine.heap.resolve(value);
        if !value.is_moving() {
            return self.freeze(value);
        }
        let (roots, start) = (self.machine.open_roots(), self.machine.steps);
        self.machine.roots(roots).push(value);
        let frozen = self.freeze(value).map_err(|error| {
            if !self.took_much_since(start) {
                return error;
            }
            let Some(limit) = error.unexplained_limit() else { return error };
            let error = self.explain_traces(error);
            if error.unexplained_limit().is_none() {
                return error;
            }
            let (value, maker) = (self.machine.roots(roots)[0], self.last_maker);
            let prefix = self.glimpse(value);
            if prefix.nodes().len() > GOES_ON {
                Cause::NotRegular { limit, argument, maker, prefix }.into()
            } else {
                error
            }
        });
        self.machine.close_roots(roots);
        frozen
    }

    /// Whether the work since that step is a fair suspect for a limit that has been reached.
    pub fn took_much_since(&self, start: u64) -> bool {
        self.machine.steps.saturating_sub(start) >= self.machine.steps / 4
    }

    /// What stands behind a postulate is not known, so nothing can be said to equal it or to differ.
    pub fn refuse_faults(&mut self, frozen: &[Value]) -> Result<()> {
        let (mut pending, mut seen) = (frozen.to_vec(), FxHashSet::default());
        while self.has_frozen_fault
            && let Some(value) = pending.pop()
        {
            self.machine.spend(1)?;
            match self.machine.heap.view(value) {
                View::Fault(fault) => return Err(Halt::Fault(self.machine.program.faults[fault]).into()),
                View::Data(_, parts) if seen.insert(value) => pending.extend(parts),
                _ => {}
            }
        }
        Ok(())
    }
}

/// A glimpse with more nodes than this is of a value that goes on, rather than of one that is slow to start.
const GOES_ON: usize = 4;
