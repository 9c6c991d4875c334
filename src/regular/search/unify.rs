//! Unification of cyclic terms. A variable may occur in its own binding, but only under something coinductive.

use crate::base::Literal;
use crate::core::Induction;
use crate::regular::error::{Cause, Result};
use crate::regular::session::Session;
use crate::runtime::{ConstructorId, Kind, Roots, Value, View};
use rustc_hash::FxHashSet;

/// How many coinductive records are compared lazily, before both sides are read back as graphs.
const LAZY_RECORDS: u32 = 64;

impl Session<'_> {
    /// Evaluates the two sides in step, so that a mismatch is found before the rest is narrowed.
    pub fn unify(&mut self, left: Value, right: Value) -> Result<()> {
        let pending = self.machine.open_roots();
        self.machine.roots(pending).extend([right, left]);
        let holds = self.unify_pending(pending);
        self.machine.close_roots(pending);
        if holds? { Ok(()) } else { Err(Cause::NoAnswer.into()) }
    }

    /// The two values on top, each changed in turn while the other is kept alive.
    fn change_pair(
        &mut self,
        pending: Roots,
        change: impl Fn(&mut Self, Value) -> Result<Value>,
    ) -> Result<[Value; 2]> {
        let top = self.machine.roots(pending).len();
        for place in [top - 1, top - 2] {
            let value = self.machine.roots(pending)[place];
            self.machine.roots(pending)[place] = change(self, value)?;
        }
        let pair = [top - 1, top - 2].map(|place| self.machine.roots(pending)[place]);
        Ok(pair.map(|value| self.logic.binding(self.machine.heap.resolve(value))))
    }

    fn unify_pending(&mut self, pending: Roots) -> Result<bool> {
        let mut records_left = LAZY_RECORDS;
        while let Some(rest) = self.machine.roots(pending).len().checked_sub(2) {
            self.machine.spend(2)?;
            let pair @ [left, right] = self.change_pair(pending, |session, value| session.evaluate(value, None))?;
            let constructors = pair.map(|value| self.constructor_of(value));
            let is_lazy = left.is_moving() || right.is_moving();
            let mut parts = Vec::new();
            if left == right {
            } else if let Some((a, b)) = self.predecessors(left, right).filter(|_| is_lazy) {
                parts.extend([b, a]);
            } else if let [Some(a), Some(b)] = constructors
                && is_lazy
                && (records_left > 0 || self.machine.program.constructor(a).record != Some(Induction::Coinductive))
            {
                if a != b {
                    return Ok(false);
                }
                records_left -= u32::from(self.machine.program.constructor(a).record == Some(Induction::Coinductive));
                for position in (0..self.machine.program.constructor(a).arity).rev() {
                    for place in [rest, rest + 1] {
                        let whole = self.machine.roots(pending)[place];
                        let part = self.part_of(whole, position)?;
                        self.machine.roots(pending).push(part);
                    }
                }
            } else if pair.contains(&Value::nat(0)) && pair.iter().any(|&it| self.lazy_predecessor(it).is_some()) {
                return Ok(false);
            } else {
                let [left, right] = self.change_pair(pending, |session, value| session.freeze_regular(value, None))?;
                if !self.unify_frozen(left, right)? {
                    return Ok(false);
                }
            }
            self.machine.roots(pending).splice(rest..rest + 2, parts);
        }
        Ok(true)
    }

    fn constructor_of(&self, value: Value) -> Option<ConstructorId> {
        match self.machine.heap.view(value) {
            View::Data(constructor, _) => Some(constructor),
            View::Object(code, _) => self.machine.program.code(code).record,
            _ => None,
        }
    }

    fn part_of(&mut self, whole: Value, position: usize) -> Result<Value> {
        match self.machine.heap.view(self.logic.binding(whole)) {
            View::Data(_, parts) if position < parts.len() => Ok(parts[position]),
            _ => self.evaluate(whole, Some(position as u32)),
        }
    }

    /// If one side is a lazy `suc` and the other a positive number.
    fn predecessors(&mut self, left: Value, right: Value) -> Option<(Value, Value)> {
        let (lazy, other) = self
            .lazy_predecessor(left)
            .map(|it| (it, right))
            .or_else(|| Some((self.lazy_predecessor(right)?, left)))?;
        let View::Literal(Literal::Nat(n)) = self.machine.heap.view(other) else { return None };
        Some((lazy, self.machine.heap.frozen_literal(Literal::Nat(n.predecessor()?))))
    }

    /// Binds nothing.
    pub fn would_unify(&mut self, left: Value, right: Value) -> Result<bool> {
        let mark = self.logic.mark();
        let holds = self.unify_frozen(left, right);
        self.logic.undo(mark);
        holds
    }

    /// A pair that is met again is taken to unify, which is what lets cycles through.
    fn unify_frozen(&mut self, left: Value, right: Value) -> Result<bool> {
        let (mut pending, mut met, mut may_occur) = (vec![(left, right)], FxHashSet::default(), Vec::new());
        while let Some((left, right)) = pending.pop() {
            self.machine.spend(2)?;
            let (left, right) = (self.evaluate(left, None)?, self.evaluate(right, None)?);
            let variable = right.as_variable().map(|it| (it, left)).or_else(|| Some((left.as_variable()?, right)));
            if left == right || left == Value::ERASED || right == Value::ERASED || !met.insert((left, right)) {
                continue;
            } else if let Some((variable, term)) = variable {
                self.logic.bind(variable, term);
                may_occur.extend((term.is_frozen() && self.logic.is_open(term)).then_some(term));
                continue;
            } else if !self.logic.is_open(left) && !self.logic.is_open(right) {
                return Ok(false);
            } else if let Some(pair) = self.predecessors(left, right) {
                pending.push(pair);
                continue;
            }
            match (self.machine.heap.object(left), self.machine.heap.object(right)) {
                (Some((a, xs)), Some((b, ys))) if a == b && a.kind() != Kind::Literal => {
                    pending.extend(xs.iter().copied().zip(ys.iter().copied()).rev());
                }
                _ => return Ok(false),
            }
        }
        for term in may_occur {
            match self.freeze(term) {
                Err(error) if matches!(*error.cause, Cause::InductiveCycle(_)) => return Ok(false),
                other => other?,
            };
        }
        Ok(true)
    }
}
