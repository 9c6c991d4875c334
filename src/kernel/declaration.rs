//! What the kernel is asked to admit. Nothing here is believed before it is checked.

use super::*;
use crate::base::primitive::Primitive;
use crate::base::{OpaqueId, SectionId};

/// Declarations whose bodies may mention one another. A type mentions only those before it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub declarations: Vec<Declaration>,
    pub pragmas: Vec<Pragma>,
    /// One for each cycle of calls that is productive by depths.
    pub certificates: Vec<Certificate>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Declaration {
    pub id: DefId,
    /// A closed type.
    pub ty: Term,
    pub relevance: Relevance,
    pub kind: Kind,
    /// Its body is seen only by a declaration that sees past all of these.
    pub hidden_by: Vec<Barrier>,
    pub sees_past: Vec<Barrier>,
    /// The checks that it is exempt from.
    pub assumptions: Vec<Assumption>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Kind {
    Postulate,
    /// An irrelevant field as a function. It never computes, and only `--irrelevant-projections` lets a term name it.
    IrrelevantProjection,
    Primitive(Primitive),
    Function(Arc<CaseTree>),
    Data(Data),
    Record(Record),
    Constructor(Constructor),
}

/// Its type is `parameters → indices → sort`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Data {
    pub parameters: u32,
    pub constructors: Vec<DefId>,
}

/// Its type is `parameters → sort`, and its fields are the arguments of its constructor.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub parameters: u32,
    pub constructor: DefId,
    /// A recursive record must have one.
    pub induction: Option<Induction>,
    pub eta: Eta,
    /// How its values are used if it has no η. Both at once would prove η.
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Induction {
    Inductive,
    Coinductive,
}

/// Whether a value equals the record of its projections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Eta {
    Always,
    /// Unless expanding it would go on for ever.
    IfFinite,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Style {
    Patterns,
    Copatterns,
}

/// Its type is `parameters → arguments → owner parameters indices`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Constructor {
    pub owner: DefId,
    pub position: u32,
    pub parameters: u32,
    pub arguments: Vec<Relevance>,
}

/// What keeps a body from being unfolded. Soundness does not rest on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Barrier {
    Abstract(SectionId),
    Opaque(OpaqueId),
}

/// Says something of a declaration of this block or of an earlier one.
#[derive(Clone, Debug)]
pub(crate) enum Pragma {
    Builtin(Builtin, DefId),
    Polarity(DefId, Vec<Occurrence>),
    Injective(DefId),
    Eta(DefId),
    /// The termination check looks through calls of this function.
    Inline(DefId),
    NoInline(DefId),
}

/// Something that is taken on trust. A module with one is not safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Assumption {
    Postulate,
    Hole,
    Terminating,
    NonTerminating,
    NonCovering,
    NoPositivityCheck,
    NoUniverseCheck,
    Polarity,
    Injective,
    Eta,
    UnsafePrimitive,
    Corec,
    /// Its recursion passes only by a rule that stands in for sized types, outside the kernel.
    Sized,
    /// The elaborator's word is taken for its types and its coverage.
    WellTyped,
}

impl Declaration {
    pub fn assumes(&self, assumption: Assumption) -> bool {
        self.assumptions.contains(&assumption)
    }

    pub fn assume(&mut self, assumption: Assumption) {
        if !self.assumes(assumption) {
            self.assumptions.push(assumption);
        }
    }

    /// It may run for ever, so it never unfolds.
    pub fn is_partial(&self) -> bool {
        self.assumes(Assumption::NonTerminating) || self.assumes(Assumption::Corec)
    }

    /// It stands for a term that is unfinished or refused.
    pub fn is_hole(&self) -> bool {
        self.assumes(Assumption::Hole) && (matches!(self.kind, Kind::Postulate) || self.is_partial())
    }

    pub fn as_function(&self) -> Option<&CaseTree> {
        if let Kind::Function(tree) = &self.kind { Some(tree) } else { None }
    }

    pub fn as_record(&self) -> Option<&Record> {
        if let Kind::Record(record) = &self.kind { Some(record) } else { None }
    }

    pub fn as_constructor(&self) -> Option<&Constructor> {
        if let Kind::Constructor(constructor) = &self.kind { Some(constructor) } else { None }
    }

    /// The number of parameters and the constructors of a data type or a record.
    pub fn as_type(&self) -> Option<(usize, &[DefId])> {
        match &self.kind {
            Kind::Data(data) => Some((data.parameters as usize, &data.constructors)),
            Kind::Record(record) => Some((record.parameters as usize, std::slice::from_ref(&record.constructor))),
            _ => None,
        }
    }
}

impl Record {
    pub fn is_coinductive(&self) -> bool {
        self.induction == Some(Induction::Coinductive)
    }
}
