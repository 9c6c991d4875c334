//! A machine, with all that answers its events.

use super::error::{Cause, Result};
use super::solve::Solvers;
use super::store::Store;
use crate::base::{DefId, stack};
use crate::core::{Datum, Primitive, Signature};
use crate::runtime::{Event, Halt, Machine, Operation, Value, Values, View};
use rustc_hash::FxHashSet;

/// The native stack that one event may take while it is being answered.
const EVENT_BYTES: usize = 4096;

pub(super) struct Session<'a> {
    pub signature: &'a Signature,
    pub machine: Machine,
    pub store: Store,
    pub solvers: Solvers,
    pub has_frozen_fault: bool,
    /// A value is being copied for a message.
    pub is_explaining: bool,
}

impl<'a> Session<'a> {
    pub fn new(signature: &'a Signature, machine: Machine, records_equations: bool) -> Session<'a> {
        let solvers = Solvers::new(records_equations);
        Session { signature, machine, store: Store::default(), solvers, has_frozen_fault: false, is_explaining: false }
    }

    /// The weak head normal form of a value, or of one of its fields.
    pub fn evaluate(&mut self, value: Value, field: Option<u32>) -> Result<Value> {
        let value = self.machine.heap.resolve(value);
        if field.is_none() && self.machine.heap.is_evaluated(value) {
            return Ok(value);
        }
        let mut event = self.machine.begin(value, field);
        loop {
            let answer = match event {
                Ok(Event::Done(value)) => return Ok(value),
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
            Event::Operation { operation: Operation::Primitive(Primitive::Bisimilar), arguments, .. } => {
                self.bisimilar(arguments)?
            }
            Event::Operation { operation, site, arguments } => self.arithmetic(operation, site, arguments)?,
            Event::Inspect(symbol) => self.inspect(symbol)?,
            Event::FieldLoop { record, field } => return Ok((self.field_loop(record)?, Some(field))),
        };
        Ok((value, None))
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
            let Some(limit) = error.unexplained_limit().filter(|_| self.took_much_since(start)) else { return error };
            let value = self.machine.roots(roots)[0];
            let prefix = self.glimpse(value);
            if prefix.nodes().len() > GOES_ON { Cause::NotRegular { limit, argument, prefix }.into() } else { error }
        });
        self.machine.close_roots(roots);
        frozen
    }

    /// Whether the work since that step is a fair suspect for a limit that has been reached.
    pub fn took_much_since(&self, start: u64) -> bool {
        self.machine.steps.saturating_sub(start) >= self.machine.steps / 4
    }

    fn bisimilar(&mut self, arguments: Values) -> Result<Value> {
        let frozen = self.map_values(&arguments, |session, _, argument| session.freeze_regular(argument, None))?;
        // What stands behind a postulate is not known, so nothing can be said to equal it or to differ.
        let (mut pending, mut seen) = (frozen.to_vec(), FxHashSet::default());
        while let Some(value) = pending.pop().filter(|_| self.has_frozen_fault) {
            self.machine.spend(1)?;
            match self.machine.heap.view(value) {
                View::Fault(fault) => return Err(Halt::Fault(self.machine.program.faults[fault]).into()),
                View::Data(_, parts) if seen.insert(value) => pending.extend(parts),
                _ => {}
            }
        }
        Ok(self.machine.value(Datum::Bool(frozen[0] == frozen[1])).ok_or(Halt::ILL_TYPED)?)
    }
}

/// A glimpse with more nodes than this is of a value that goes on, rather than of one that is slow to start.
const GOES_ON: usize = 4;
