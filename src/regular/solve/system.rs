//! The unknowns of one system of equations, and the code that belongs to each.

use super::SHOWN;
use crate::regular::locality::ValueMap;
use crate::runtime::{CodeId, Corec, CorecId, Machine, Value, Values};

const UNKNOWN_BYTES: usize = 192;

pub(super) struct System {
    /// Each unknown as a frozen call; the root is the first.
    pub calls: Vec<Value>,
    numbers: ValueMap<u32>,
    /// The step at which the latest unknown was found.
    grew_at: u64,
    /// Its place on the stack of its solver.
    pub state: usize,
    /// The definitions other than the root's whose seeds have been compared with its seed.
    pub compared: Vec<CorecId>,
    /// Another root might give its unknowns other values, so they are not remembered.
    pub depends_on_root: bool,
}

impl System {
    pub fn new(step: u64) -> System {
        System {
            calls: Vec::new(),
            numbers: ValueMap::default(),
            grew_at: step,
            state: 0,
            compared: Vec::new(),
            depends_on_root: false,
        }
    }

    /// Gives back the memory that it was charged for, and its calls.
    pub fn close(self, machine: &mut Machine) -> Vec<Value> {
        machine.borrowed -= UNKNOWN_BYTES * self.calls.len();
        self.calls
    }

    pub fn unknown_count(&self) -> u32 {
        self.calls.len() as u32
    }

    pub fn unknown(&mut self, machine: &mut Machine, call: Value) -> u32 {
        let System { calls, numbers, grew_at, .. } = self;
        *numbers.entry(call).or_insert_with(|| {
            machine.borrowed += UNKNOWN_BYTES;
            *grew_at = machine.steps;
            calls.push(call);
            calls.len() as u32 - 1
        })
    }

    pub fn callee<'m>(&self, machine: &'m Machine, unknown: u32) -> (CorecId, &'m [Value]) {
        let call = machine.heap.object(self.calls[unknown as usize]);
        call.map_or((CorecId(0), &[]), |(header, arguments)| (CorecId(header.label()), arguments))
    }

    pub fn corec_of<'m>(&self, machine: &'m Machine, unknown: u32) -> &'m Corec {
        machine.program.corec(self.callee(machine, unknown).0)
    }

    /// A thunk that runs code on the arguments of an unknown, and then on `further`.
    pub fn with_arguments(&self, machine: &mut Machine, unknown: u32, code: CodeId, further: &[Value]) -> Value {
        let arguments: Values = self.callee(machine, unknown).1.iter().chain(further).copied().collect();
        machine.heap.thunk(code, &arguments)
    }

    /// A thunk for the clauses of an unknown.
    pub fn body(&self, machine: &mut Machine, unknown: u32) -> Value {
        let code = self.corec_of(machine, unknown).body;
        self.with_arguments(machine, unknown, code, &[])
    }

    /// A thunk for the `e` of `iterator e`, `constructor e` or `gaussian e`.
    pub fn default(&self, machine: &mut Machine, unknown: u32) -> Option<Value> {
        let code = self.corec_of(machine, unknown).seed()?;
        Some(self.with_arguments(machine, unknown, code, &[]))
    }

    pub fn is_still_growing(&self, start: u64, now: u64) -> bool {
        let System { calls, grew_at, .. } = self;
        calls.len() > SHOWN && grew_at.saturating_sub(start) > now.saturating_sub(*grew_at)
    }
}
