//! A compiled program: its functions, constructors, `corec` definitions and faults.

use super::Value;
use super::instruction::Instruction;
use super::value::Special;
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
}

pub(super) fn rational_operations(signature: &Signature) -> Vec<(DefId, RationalOperation)> {
    use RationalOperation::*;
    let names = [("_+_", Plus), ("_-_", Minus), ("_*_", Times), ("_÷_", Divide), ("_/_", Fraction)];
    names.into_iter().filter_map(|(name, operation)| Some((signature.rational(name)?, operation))).collect()
}
