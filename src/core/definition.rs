//! Definitions. Every type here is closed: it begins with the parameters of the enclosing sections.

use super::{Assumption, Binder, CaseTree, Clause, Facts, Field, Induction, Primitive, Term};
use crate::base::{ArgInfo, DefId, Name, OpaqueId, Relevance, SectionId, Span};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Def {
    pub name: Name,
    /// Where the name is declared.
    pub span: Span,
    pub section: SectionId,
    /// How many arguments at the head of `ty` are variables of the context, which the user does not write there.
    pub context_size: u32,
    pub ty: Term,
    pub relevance: Relevance,
    pub opacity: Opacity,
    pub kind: DefKind,
    /// What it rests on directly, besides other definitions.
    pub assumptions: Vec<Assumption>,
    pub hints: Hints,
    pub facts: Facts,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum DefKind {
    /// A signature whose definition is still to come, or was refused.
    Declared,
    Postulate,
    Primitive(Primitive),
    Function(Function),
    Data(Data),
    Record(Record),
    Constructor(Constructor),
    /// Its type is `{parameters} → (record value) → …`.
    Field {
        record: DefId,
        position: u32,
    },
    /// A name from a `variable` block. Its type begins with `unknowns` arguments that each use makes afresh.
    Variable {
        info: ArgInfo,
        unknowns: Vec<Option<DefId>>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Function {
    pub origin: Origin,
    pub clauses: Vec<Clause>,
    /// `None` until coverage is checked; until then the clauses are tried in order.
    pub tree: Option<CaseTree>,
    pub recursion: Recursion,
    /// The positions of the arguments that make no difference to it.
    pub unused: Vec<u32>,
    /// Computes it on literals: `BUILTIN NATPLUS` and its like.
    pub native: Option<Primitive>,
    /// Present in a `corec` definition, which never unfolds.
    pub solver: Option<Arc<super::Solver>>,
}

/// What a function was made from. An auxiliary function takes the variables around it as arguments,
/// and names the function in whose clause it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Origin {
    Named,
    Where {
        parent: DefId,
    },
    /// `with` or `rewrite`. It is called once, as the whole body of a clause of its parent.
    With {
        parent: DefId,
    },
    /// A pattern λ or an absurd λ. It has no parent in a signature.
    Lambda {
        parent: Option<DefId>,
    },
    /// `♯ e`, which has the one clause `… .♭ = e`.
    Sharp {
        parent: Option<DefId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Recursion {
    /// Subject to the termination check, or past it.
    Checked,
    /// `TERMINATING`, or the check is switched off.
    Asserted,
    /// `NON_TERMINATING`, or refused by the check. It runs, but the type checker does not unfold it.
    Unbounded,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Data {
    /// Those of the enclosing sections too.
    pub parameters: u32,
    pub indices: u32,
    pub constructors: Vec<DefId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    /// Those of the enclosing sections too.
    pub parameters: u32,
    pub constructor: DefId,
    pub constructor_is_named: bool,
    pub fields: Vec<(Binder, Field)>,
    /// `None` if the user wrote neither word. `∞` is a coinductive record, with the field `♭`.
    pub induction: Option<Induction>,
    pub equality: RecordEquality,
    /// The user wrote `eta-equality`.
    pub eta_is_declared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum RecordEquality {
    /// A value equals the record of its projections, so both patterns and copatterns apply.
    Eta,
    /// No η; values are matched.
    Patterns,
    /// No η; values are defined by copatterns.
    Copatterns,
}

/// Its type is `{parameters} → arguments → owner parameters indices`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Constructor {
    /// A data type or a record.
    pub owner: DefId,
    /// Its place among the constructors of its type.
    pub position: u32,
    pub parameters: u32,
    pub arity: u32,
}

/// Where the body of a definition may be seen.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Opacity {
    /// Only from `abstract` definitions inside this section.
    pub abstract_in: Option<SectionId>,
    /// Only from blocks that unfold this one. With it, the blocks that it unfolds in turn.
    pub opaque: Option<(OpaqueId, Arc<[OpaqueId]>)>,
}

/// What pragmas tell the elaborator about a definition.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Hints {
    pub inline: bool,
    pub injective_for_inference: bool,
    pub overlappable: bool,
    pub overlapping: bool,
    pub incoherent: bool,
}

impl Function {
    /// With no clauses yet.
    pub fn new(origin: Origin, recursion: Recursion) -> Function {
        Function { origin, clauses: Vec::new(), tree: None, recursion, unused: Vec::new(), native: None, solver: None }
    }
}

impl Def {
    /// Its type, and the types and bodies in its clauses.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let clauses = self.as_function().into_iter().flat_map(|function| &function.clauses);
        let in_clauses = clauses
            .flat_map(|clause| clause.variables.iter().map(|(_, ty)| ty).chain([&clause.ty]).chain(&clause.body));
        std::iter::once(&self.ty).chain(in_clauses)
    }

    /// The binders that its type begins with, as it is written.
    pub fn binders(&self) -> impl Iterator<Item = &Binder> {
        self.ty.binders()
    }

    /// It stands for a meta that `--allow-unsolved-metas` has left.
    pub fn is_hole(&self) -> bool {
        matches!(self.kind, DefKind::Postulate) && self.assumptions == [Assumption::Hole]
    }

    /// A call of it never reduces.
    pub fn is_inert(&self) -> bool {
        matches!(self.kind, DefKind::Data(_) | DefKind::Record(_) | DefKind::Postulate)
    }

    pub fn as_function(&self) -> Option<&Function> {
        if let DefKind::Function(function) = &self.kind { Some(function) } else { None }
    }

    /// The function, if the type checker may unfold it where it is visible.
    pub fn as_unfolding(&self) -> Option<&Function> {
        self.as_function().filter(|function| function.recursion != Recursion::Unbounded)
    }

    pub fn as_record(&self) -> Option<&Record> {
        if let DefKind::Record(record) = &self.kind { Some(record) } else { None }
    }

    pub fn as_constructor(&self) -> Option<&Constructor> {
        if let DefKind::Constructor(constructor) = &self.kind { Some(constructor) } else { None }
    }
}

impl Record {
    pub fn has_eta(&self) -> bool {
        self.equality == RecordEquality::Eta
    }

    pub fn is_coinductive(&self) -> bool {
        self.induction == Some(Induction::Coinductive)
    }
}
