//! A compiled program: its functions, constructors, `corec` definitions and faults.

use super::Value;
use super::instruction::Instruction;
use super::value::Special;
use crate::base::{Builtin, DefId, ModuleId, Span};
use crate::core::{self, DefKind, Induction, Method, Node, Primitive, Rationals, Signature, Term};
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
    Rational(RationalOperation, Rationals),
    /// `res`: the result of the active call with this number.
    ActiveResult,
    /// Fails if the call with this number, now that its patterns are matched, unifies with an active one.
    Prune,
    /// Its operand, with no variable or lazy successor left in it.
    Ground,
}

/// The arithmetic of a type `ℚ`, which must be native for a solver to pass unknowns through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RationalOperation {
    Plus,
    Minus,
    Times,
    Divide,
    Fraction,
    Negate,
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
    /// The argument of its solver uses those of the call.
    pub has_varying_seed: bool,
}

impl Corec {
    /// The `e` of `iterator e`, `constructor e` or `gaussian e`.
    pub fn seed(&self) -> Option<CodeId> {
        match self.method {
            Method::Iterator { start } => Some(start),
            Method::Constructor { default } | Method::Gaussian { default, .. } => default,
            Method::Custom { .. } | Method::Trace { .. } => None,
        }
    }
}

/// The constructors that native operations take apart and build.
#[derive(Default)]
pub(crate) struct Known {
    roles: FxHashMap<Builtin, ConstructorId>,
    pub(super) truth: Option<[Value; 2]>,
    /// By `Rationals`.
    pub rationals: [Option<ConstructorId>; 2],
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
    /// Applies its first argument to its second.
    pub application: CodeId,
    /// The type at each use of `bisimilar`, with the size of its context. The use passes its place here.
    pub compared_types: Vec<(Term, usize)>,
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
        program.known.rationals = Rationals::ALL.map(|it| program.constructors_of(signature, signature.rational(it)?));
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

    /// The number of a constructor, if the program builds or matches a value of its type.
    pub fn known_constructor(&self, constructor: &core::Constructor) -> Option<ConstructorId> {
        Some(ConstructorId(self.first_constructors.get(&constructor.owner)?.0 + constructor.position))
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

/// Each with its arity.
pub(super) fn rational_operations(signature: &Signature) -> Vec<(DefId, Operation, u32)> {
    use RationalOperation::*;
    let of_library = |library: Rationals| {
        let own: &[_] = match library {
            Rationals::Rondeau => &[("_÷_", Divide, 2), ("_/_", Fraction, 2)],
            // The last argument of a division is the proof that the divisor is not zero.
            Rationals::Standard => &[("_÷_", Divide, 3), ("-_", Negate, 1)],
        };
        [("_+_", Plus, 2), ("_-_", Minus, 2), ("_*_", Times, 2)].iter().chain(own).filter_map(
            move |&(name, operation, arity)| {
                Some((
                    signature.library_definition(library.module(), name)?,
                    Operation::Rational(operation, library),
                    arity,
                ))
            },
        )
    };
    Rationals::ALL.into_iter().flat_map(of_library).collect()
}

/// Whether this argument of the constructor of a coinductive record is a function of a size, as `force` of the standard
/// library's `Thunk` is. A run keeps its one result in its place, so that sized codata is like any other.
pub(crate) fn is_sized_field(signature: &Signature, constructor: DefId, position: usize) -> bool {
    let domains = |ty| {
        let pis = std::iter::successors(
            Some(ty),
            |ty: &&Term| if let Node::Pi(_, _, rest) = ty.node() { Some(rest) } else { None },
        );
        pis.filter_map(|ty| if let Node::Pi(_, domain, _) = ty.node() { Some(domain) } else { None })
    };
    let is_sized = || {
        let less = signature.builtin(Builtin::SizeLess)?;
        let def = signature.def(constructor)?;
        let core::Constructor { owner, parameters, .. } = def.as_constructor()?;
        let first = domains(domains(&def.ty).nth(*parameters as usize + position)?).next()?;
        let head = if let Node::App(head, _) = first.node() { head } else { first };
        Some(signature.record(*owner)?.is_coinductive() && matches!(head.node(), Node::Def(id, _) if *id == less))
    };
    is_sized() == Some(true)
}
