//! Unification of cyclic terms. A variable may occur in its own binding, but only under something coinductive.

use super::successor;
use crate::core::Induction;
use crate::regular::error::{Cause, Result};
use crate::regular::session::Session;
use crate::runtime::{ConstructorId, Kind, Machine, Roots, Value, View};
use rustc_hash::FxHashSet;

/// How many coinductive records are compared lazily, before both sides are read back as graphs.
const LAZY_RECORDS: u32 = 64;

/// A unification of two lazy values that is under way.
struct Unification {
    /// The pairs that have yet to be compared, the next on top.
    pending: Roots,
    records_left: u32,
}

impl Session<'_> {
    /// Evaluates the two sides in step, so that a mismatch is found before the rest is narrowed.
    pub fn unify(&mut self, left: Value, right: Value) -> Result<()> {
        let pending = self.machine.open_roots();
        self.machine.roots(pending).extend([right, left]);
        let holds = Unification { pending, records_left: LAZY_RECORDS }.run(self);
        self.machine.close_roots(pending);
        if holds? { Ok(()) } else { Err(Cause::NoAnswer.into()) }
    }

    /// Binds nothing.
    pub fn would_unify(&mut self, left: Value, right: Value) -> Result<bool> {
        let mark = self.logic.mark();
        let holds = unify_frozen(self, left, right);
        self.logic.undo(mark);
        holds
    }
}

impl Unification {
    /// The two values on top, each changed in turn while the other is kept alive.
    fn change_pair(
        &mut self,
        session: &mut Session,
        change: impl Fn(&mut Session, Value) -> Result<Value>,
    ) -> Result<[Value; 2]> {
        let top = session.machine.roots(self.pending).len();
        for place in [top - 1, top - 2] {
            let value = session.machine.roots(self.pending)[place];
            session.machine.roots(self.pending)[place] = change(session, value)?;
        }
        let pair = [top - 1, top - 2].map(|place| session.machine.roots(self.pending)[place]);
        Ok(pair.map(|value| session.logic.binding(session.machine.heap.resolve(value))))
    }

    fn run(&mut self, session: &mut Session) -> Result<bool> {
        while let Some(rest) = session.machine.roots(self.pending).len().checked_sub(2) {
            session.machine.spend(2)?;
            let pair @ [left, right] = self.change_pair(session, |session, value| session.evaluate(value, None))?;
            let constructors = pair.map(|value| constructor_of(&session.machine, value));
            let is_lazy = left.is_moving() || right.is_moving();
            let mut parts = Vec::new();
            if left == right {
            } else if is_lazy && let Some((a, b)) = successor::predecessors(&mut session.machine, left, right) {
                parts.extend([b, a]);
            } else if let [Some(a), Some(b)] = constructors
                && is_lazy
                && (self.records_left > 0
                    || session.machine.program.constructor(a).record != Some(Induction::Coinductive))
            {
                if a != b {
                    return Ok(false);
                }
                self.records_left -=
                    u32::from(session.machine.program.constructor(a).record == Some(Induction::Coinductive));
                for position in (0..session.machine.program.constructor(a).arity).rev() {
                    for place in [rest, rest + 1] {
                        let whole = session.machine.roots(self.pending)[place];
                        let part = part_of(session, whole, position)?;
                        session.machine.roots(self.pending).push(part);
                    }
                }
            } else if pair.contains(&Value::nat(0))
                && pair.iter().any(|&it| successor::predecessor(&session.machine, it).is_some())
            {
                return Ok(false);
            } else {
                let [left, right] = self.change_pair(session, |session, value| session.freeze_regular(value, None))?;
                if !unify_frozen(session, left, right)? {
                    return Ok(false);
                }
            }
            session.machine.roots(self.pending).splice(rest..rest + 2, parts);
        }
        Ok(true)
    }
}

fn constructor_of(machine: &Machine, value: Value) -> Option<ConstructorId> {
    match machine.heap.view(value) {
        View::Data(constructor, _) => Some(constructor),
        View::Object(code, _) => machine.program.code(code).record,
        _ => None,
    }
}

fn part_of(session: &mut Session, whole: Value, position: usize) -> Result<Value> {
    match session.machine.heap.view(session.logic.binding(whole)) {
        View::Data(_, parts) if position < parts.len() => Ok(parts[position]),
        _ => session.evaluate(whole, Some(position as u32)),
    }
}

/// A pair that is met again is taken to unify, which is what lets cycles through.
fn unify_frozen(session: &mut Session, left: Value, right: Value) -> Result<bool> {
    let (mut pending, mut met, mut may_occur) = (vec![(left, right)], FxHashSet::default(), Vec::new());
    while let Some((left, right)) = pending.pop() {
        session.machine.spend(2)?;
        let (left, right) = (session.evaluate(left, None)?, session.evaluate(right, None)?);
        let variable = right.as_variable().map(|it| (it, left)).or_else(|| Some((left.as_variable()?, right)));
        if left == right || left == Value::ERASED || right == Value::ERASED || !met.insert((left, right)) {
            continue;
        } else if let Some((variable, term)) = variable {
            session.logic.bind(variable, term);
            may_occur.extend((term.is_frozen() && session.logic.is_open(term)).then_some(term));
            continue;
        } else if !session.logic.is_open(left) && !session.logic.is_open(right) {
            return Ok(false);
        } else if let Some(pair) = successor::predecessors(&mut session.machine, left, right) {
            pending.push(pair);
            continue;
        }
        match (session.machine.heap.object(left), session.machine.heap.object(right)) {
            (Some((a, xs)), Some((b, ys))) if a == b && a.kind() != Kind::Literal => {
                pending.extend(xs.iter().copied().zip(ys.iter().copied()).rev());
            }
            _ => return Ok(false),
        }
    }
    for term in may_occur {
        match session.freeze(term) {
            Err(error) if matches!(*error.cause, Cause::InductiveCycle(_)) => return Ok(false),
            other => other?,
        };
    }
    Ok(true)
}
