//! Compiled code. Each function works on a frame of slots: its arguments, and then what its
//! instructions push. Jumps go forward only, and paths never join.

use super::value::{Special, Tag};
use super::{Header, Value};
use crate::base::{Builtin, DefId, ModuleId, Span};
use crate::core::{DefKind, Induction, Method, Primitive, Signature};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CodeId(pub u32);

/// The constructors of one type are numbered consecutively.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ConstructorId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CorecId(pub u32);

/// `corec` definitions that call each other, so that their calls form one system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Group(pub u32);

/// Where a name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub module: ModuleId,
    pub span: Span,
}

/// A part of a program that has no value. It does harm only when it is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Postulate(DefId),
    /// A hole, or a definition that is missing or refused, with the definition that it stands in.
    Hole(Option<DefId>),
    MissingCase(DefId),
    /// A case that the types rule out, so a false proof led here.
    Impossible(Option<DefId>),
    /// Its evaluation was under way when the run stopped.
    Abandoned,
}

/// Functions whose first `calls` calls are recorded.
#[derive(Clone, Debug, Default)]
pub(crate) struct Watch {
    pub functions: Vec<DefId>,
    pub calls: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Primitive(Primitive),
    Rational(RationalOperation),
    /// `res`: the result of the active call with this number.
    ActiveResult,
    /// Fails if the call with this number, now that its patterns are matched, unifies with an active one.
    Prune,
    /// Its operand, with no variable or lazy successor left in it.
    Ground,
}

/// A field, by its position and the constructor of its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Projection {
    pub position: u32,
    pub record: Option<ConstructorId>,
}

/// The arithmetic of `Rondeau.Rational`, which must be native for a solver to pass unknowns through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RationalOperation {
    Plus,
    Minus,
    Times,
    Divide,
    Fraction,
}

#[derive(Clone, Copy)]
pub(crate) struct Constructor {
    pub def: DefId,
    pub arity: usize,
    /// Present if it builds a record.
    pub record: Option<Induction>,
}

#[derive(Clone, Copy)]
pub(crate) struct Code {
    pub(super) entry: u32,
    pub(super) arity: u32,
    /// The definition, if this is it with all its arguments.
    pub name: Option<DefId>,
    /// The definition that it is a part of.
    pub owner: Option<DefId>,
    /// Running it may make a choice, so two runs on equal arguments can differ.
    pub chooses: bool,
    /// The constructor of the record, if this computes a field.
    pub record: Option<ConstructorId>,
}

#[derive(Clone)]
pub(crate) struct Corec {
    pub def: DefId,
    pub group: Group,
    /// Evaluates the clauses once.
    pub body: CodeId,
    pub method: Method<CodeId>,
    /// The positions of the arguments that a call passes; the others are never looked at.
    pub passed: Vec<u32>,
    /// Those among them that do not count when calls are compared.
    pub ignored: Vec<u32>,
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

/// The constructors that native operations take apart and build.
#[derive(Default)]
pub(crate) struct Known {
    roles: FxHashMap<Builtin, ConstructorId>,
    pub(super) truth: Option<[Value; 2]>,
    pub rational: Option<ConstructorId>,
}

#[derive(Default)]
pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) operands: Vec<Value>,
    pub(super) jumps: Vec<u32>,
    pub(super) sites: Vec<Option<Site>>,
    pub(super) codes: Vec<Code>,
    pub(super) constructors: Vec<Constructor>,
    pub corecs: Vec<Corec>,
    pub(super) shared_count: usize,
    pub faults: Vec<Fault>,
    pub known: Known,
    /// The program searches. A number may then be partly unknown, so `suc` is a lazy constructor.
    pub has_variables: bool,
    /// Computes `Operation::ActiveResult`.
    pub active_result: CodeId,
    first_constructors: FxHashMap<DefId, ConstructorId>,
    fault_values: FxHashMap<Fault, Value>,
}

impl Program {
    pub(super) fn new(signature: &Signature, has_variables: bool) -> Program {
        use Builtin::*;
        let mut program = Program { has_variables, ..Program::default() };
        for role in [False, True, Nil, Cons, Nothing, Just, Pos, NegSuc, Refl, Sigma, Suc] {
            let def = signature
                .builtin(role)
                .map(|def| signature.def(def).and_then(|d| d.as_record()).map_or(def, |record| record.constructor));
            if let Some(id) = def.and_then(|def| program.constructor_of(signature, def)) {
                program.known.roles.insert(role, id);
            }
        }
        let truth = program.role(False).zip(program.role(True));
        program.known.truth = truth.map(|(no, yes)| [no.constant(), yes.constant()]);
        program.known.rational = signature.rational("ℚ").and_then(|ty| program.constructors_of(signature, ty));
        program
    }

    /// The constructor with this role; for `Sigma`, that of the record.
    pub fn role(&self, role: Builtin) -> Option<ConstructorId> {
        self.known.roles.get(&role).copied()
    }

    pub fn constructor(&self, id: ConstructorId) -> Constructor {
        self.constructors[id.0 as usize]
    }

    pub fn code(&self, id: CodeId) -> Code {
        self.codes[id.0 as usize]
    }

    pub fn corec(&self, id: CorecId) -> &Corec {
        &self.corecs[id.0 as usize]
    }

    /// The first constructor of a data type or record.
    pub(super) fn constructors_of(&mut self, signature: &Signature, ty: DefId) -> Option<ConstructorId> {
        if let Some(&first) = self.first_constructors.get(&ty) {
            return Some(first);
        }
        let (defs, record) = match &signature.def(ty)?.kind {
            DefKind::Data(data) => (&data.constructors[..], None),
            DefKind::Record(record) => {
                (std::slice::from_ref(&record.constructor), Some(record.induction.unwrap_or(Induction::Inductive)))
            }
            _ => return None,
        };
        let describe = |&def: &DefId| {
            Some(Constructor { def, arity: signature.def(def)?.as_constructor()?.arity as usize, record })
        };
        let first = ConstructorId(self.constructors.len() as u32);
        self.constructors.extend(defs.iter().map(describe).collect::<Option<Vec<_>>>()?);
        self.first_constructors.insert(ty, first);
        Some(first)
    }

    pub(super) fn constructor_of(&mut self, signature: &Signature, def: DefId) -> Option<ConstructorId> {
        let constructor = signature.def(def)?.as_constructor()?;
        let id = self.constructors_of(signature, constructor.owner)?.0 + constructor.position;
        (self.constructors.get(id as usize)?.def == def).then_some(ConstructorId(id))
    }

    pub(super) fn fault(&mut self, fault: Fault) -> Value {
        *self.fault_values.entry(fault).or_insert_with(|| {
            self.faults.push(fault);
            Value::special(Special::Fault, self.faults.len() as u32 - 1)
        })
    }

    /// The value that stands for a fault, if the program has that fault in it.
    pub fn known_fault(&self, fault: Fault) -> Option<Value> {
        self.fault_values.get(&fault).copied()
    }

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

pub(super) fn rational_operations(signature: &Signature) -> Vec<(DefId, RationalOperation)> {
    use RationalOperation::*;
    let names = [("_+_", Plus), ("_-_", Minus), ("_*_", Times), ("_÷_", Divide), ("_/_", Fraction)];
    names.into_iter().filter_map(|(name, operation)| Some((signature.rational(name)?, operation))).collect()
}
