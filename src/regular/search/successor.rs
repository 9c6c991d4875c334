//! In a search a number may be partly unknown, so `suc` is a lazy constructor as well.

use crate::base::{Builtin, Literal};
use crate::runtime::{Header, Kind, Machine, Value, View};

/// What is under the `suc` of a number that is not all known.
pub fn predecessor(machine: &Machine, value: Value) -> Option<Value> {
    let (header, words) = machine.heap.object(value)?;
    is_successor(machine, header).then(|| words[0])
}

fn is_successor(machine: &Machine, header: Header) -> bool {
    let program = &machine.program;
    program.has_variables && program.role(Builtin::Suc).is_some_and(|suc| header == Header::new(Kind::Data, suc.0, 1))
}

/// `suc` of a number is frozen as a number.
pub fn folded(machine: &mut Machine, header: Header, children: &[Value]) -> Option<Value> {
    let View::Literal(Literal::Nat(n)) = is_successor(machine, header).then(|| machine.heap.view(children[0]))? else {
        return None;
    };
    Some(machine.heap.frozen_literal(Literal::Nat(n.successor())))
}

/// If one side is a lazy `suc` and the other a positive number.
pub fn predecessors(machine: &mut Machine, left: Value, right: Value) -> Option<(Value, Value)> {
    let (lazy, other) =
        predecessor(machine, left).map(|it| (it, right)).or_else(|| Some((predecessor(machine, right)?, left)))?;
    let View::Literal(Literal::Nat(n)) = machine.heap.view(other) else { return None };
    Some((lazy, machine.heap.frozen_literal(Literal::Nat(n.predecessor()?))))
}
