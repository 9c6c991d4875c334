//! Logic variables. Each is bound at most once in a branch, to a frozen term, which may have variables in it.

use super::choices::Choices;
use crate::base::Builtin;
use crate::regular::error::{Cause, Result};
use crate::regular::session::Session;
use crate::runtime::{CodeId, ConstructorId, Demand, Header, Kind, Machine, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(in crate::regular) struct Logic {
    bindings: Vec<Option<Value>>,
    /// The variables that are bound, in order.
    trail: Vec<u32>,
    /// The frozen values that have a variable in them, and those that have code that makes choices.
    open: FxHashSet<Value>,
    choosing: FxHashSet<Value>,
    shown: FxHashMap<u32, u32>,
    /// Those of the innermost search.
    pub(super) choices: Option<Choices>,
}

impl Logic {
    pub fn is_in_use(&self) -> bool {
        !self.bindings.is_empty()
            || !self.choosing.is_empty()
            || self.choices.as_ref().is_some_and(|it| it.has_chosen())
    }

    /// Follows bound variables.
    #[inline]
    pub fn binding(&self, mut value: Value) -> Value {
        while let Some(bound) = value.as_variable().and_then(|variable| *self.bindings.get(variable as usize)?) {
            value = bound;
        }
        value
    }

    pub fn is_open(&self, frozen: Value) -> bool {
        frozen.as_variable().is_some() || self.open.contains(&frozen)
    }

    pub fn chooses(&self, frozen: Value) -> bool {
        self.choosing.contains(&frozen)
    }

    pub(super) fn bind(&mut self, variable: u32, frozen: Value) {
        if let Some(binding) = self.bindings.get_mut(variable as usize) {
            *binding = Some(frozen);
            self.trail.push(variable);
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.bindings[variable as usize] = None);
    }

    pub(super) fn forget_variables(&mut self) {
        self.bindings.clear();
    }

    pub fn shown_number(&mut self, variable: u32) -> u32 {
        let next = self.shown.len() as u32;
        *self.shown.entry(variable).or_insert(next)
    }

    pub(super) fn renumber(&mut self) {
        self.shown.clear();
    }

    pub fn fresh_variable(&mut self) -> Value {
        self.bindings.push(None);
        Value::variable(self.bindings.len() as u32 - 1)
    }

    /// `free`
    pub fn free_variable(&mut self) -> Result<Value> {
        self.choices.as_ref().ok_or(Cause::NeedsSearch)?;
        Ok(self.fresh_variable())
    }

    /// Notes what a frozen node, or the nodes of one component, have in them.
    pub fn note_parts(&mut self, machine: &Machine, nodes: &[Value]) {
        let program = &machine.program;
        if !program.has_variables {
            return;
        }
        let objects = || nodes.iter().filter_map(|&node| machine.heap.object(node));
        let children = || objects().flat_map(|(_, children)| children);
        let has_choice = |header: Header| {
            matches!(header.kind(), Kind::Closure | Kind::Object) && program.code(CodeId(header.label())).chooses
        };
        if children().any(|&child| self.is_open(child)) {
            self.open.extend(nodes);
        }
        if objects().any(|(header, _)| has_choice(header)) || children().any(|&child| self.chooses(child)) {
            self.choosing.extend(nodes);
        }
    }
}

impl Session<'_> {
    /// The binding of a variable. One that has none gets a choice of constructor, around fresh variables.
    pub fn narrow(&mut self, variable: u32, demand: Demand) -> Result<Value> {
        let value = self.logic.binding(Value::variable(variable));
        let Some(variable) = value.as_variable() else { return Ok(value) };
        let constructor = match demand {
            Demand::Constructor(first, count) => Some(ConstructorId(first.0 + self.choose(count)?)),
            Demand::Nat if self.choose(2)? == 0 => None,
            Demand::Nat => self.machine.program.role(Builtin::Suc),
            Demand::Other => return Err(Cause::CannotNarrow.into()),
        };
        let binding = match constructor.map(|it| (it, self.machine.program.constructor(it).arity)) {
            None => Value::nat(0),
            Some((constructor, 0)) => constructor.constant(),
            Some((constructor, arity)) => {
                let parts: Values = (0..arity).map(|_| self.logic.fresh_variable()).collect();
                self.intern(Header::new(Kind::Data, constructor.0, arity), &parts)?
            }
        };
        self.logic.bind(variable, binding);
        Ok(binding)
    }

    /// A frozen value with no variable in it.
    pub fn ground(&mut self, value: Value) -> Result<Value> {
        // Freezing may bind a variable that it has passed already.
        let frozen = self.freeze(value).and_then(|frozen| self.freeze(frozen))?;
        let frozen = self.evaluate(frozen, None)?;
        if self.logic.is_open(frozen) { Err(Cause::CannotNarrow.into()) } else { Ok(frozen) }
    }
}
