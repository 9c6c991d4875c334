//! Instructions. Each function works on a frame of slots: its arguments, and then what its
//! instructions push. Jumps go forward only, and paths never join.

use super::value::Tag;
use super::{CodeId, ConstructorId, CorecId, Header, Operation, Program, Value};
use crate::base::DefId;
use crate::core::Primitive;

/// A field, by its position and the constructor of its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Projection {
    pub position: u32,
    pub record: Option<ConstructorId>,
}

/// A run of `Program::operands`, each a slot or a constant.
#[derive(Clone, Copy)]
pub(super) struct Operands {
    pub start: u32,
    pub count: u32,
}

/// What becomes of a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Then {
    Push,
    Return,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    /// Pushes a new object.
    Build(Header, Operands),
    /// Pushes the result of arithmetic on small numbers that are at hand, and otherwise a thunk for it.
    Speculate(Primitive, CodeId, Operands),
    /// Pushes a field that is at hand, and otherwise a thunk for it.
    Select {
        record: Value,
        field: Projection,
        otherwise: CodeId,
    },
    /// Pushes a definition without arguments, which all its users share.
    Shared {
        index: u32,
        code: CodeId,
    },
    /// Pushes one more than a small number that is at hand, and otherwise a lazy `suc` with this header.
    Successor(Header, Value),
    Record(DefId, Operands),
    Evaluate(Value, Then),
    /// Evaluates a first-order value throughout, and pushes a dummy.
    Normalise(Value),
    Call(CodeId, Operands, Then),
    /// The function is the first operand.
    Apply(Operands, Then),
    Project {
        record: Value,
        field: Projection,
        then: Then,
    },
    /// Evaluates its operands first. `site` is an index of `Program::sites`.
    Compute {
        operation: Operation,
        operands: Operands,
        site: u32,
        then: Then,
    },
    Solve {
        corec: CorecId,
        is_recursive: bool,
        operands: Operands,
        then: Then,
    },
    /// Pushes the constructor's arguments. There are `count` entries of `Program::jumps` from `table` on.
    Match {
        value: Value,
        first: ConstructorId,
        table: u32,
        count: u32,
    },
    /// Goes on for zero, or pushes the predecessor and jumps.
    MatchNat {
        value: Value,
        successor: u32,
    },
    /// Goes on if the value is a number, or jumps if it is a variable or a lazy `suc`.
    MatchNumber {
        value: Value,
        otherwise: u32,
    },
    /// Goes on if the value is this literal, or jumps.
    MatchLiteral {
        value: Value,
        literal: Value,
        otherwise: u32,
    },
}

impl Program {
    #[inline(always)]
    pub(super) fn operands(&self, operands: Operands) -> &[Value] {
        &self.operands[operands.start as usize..][..operands.count as usize]
    }

    /// Which of the first `count` slots no instruction from `pc` on reads.
    pub(super) fn dead_slots(&self, pc: u32, count: usize) -> Vec<usize> {
        use Instruction::*;
        let mut is_read = vec![false; count];
        let mut pending = vec![pc];
        while let Some(pc) = pending.pop() {
            let instruction = &self.instructions[pc as usize];
            let one = std::slice::from_ref;
            let (reads, then) = match instruction {
                Build(_, all) | Speculate(_, _, all) | Record(_, all) => (self.operands(*all), Then::Push),
                Call(_, all, then) | Apply(all, then) => (self.operands(*all), *then),
                Compute { operands, then, .. } | Solve { operands, then, .. } => (self.operands(*operands), *then),
                Select { record: value, .. } | Normalise(value) | Successor(_, value) => (one(value), Then::Push),
                Evaluate(value, then) | Project { record: value, then, .. } => (one(value), *then),
                Shared { .. } => (&[][..], Then::Push),
                MatchNat { value, successor: jump }
                | MatchNumber { value, otherwise: jump }
                | MatchLiteral { value, otherwise: jump, .. } => {
                    pending.push(*jump);
                    (one(value), Then::Push)
                }
                Match { value, table, count, .. } => {
                    pending.extend(&self.jumps[*table as usize..][..*count as usize]);
                    (one(value), Then::Return)
                }
            };
            for slot in reads.iter().filter(|read| read.tag() == Tag::Slot && read.address() < count) {
                is_read[slot.address()] = true;
            }
            if then == Then::Push {
                pending.push(pc + 1);
            }
        }
        (0..count).filter(|&slot| !is_read[slot]).collect()
    }
}
