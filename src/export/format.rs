//! The lines of an export. What is released here must be readable for ever: a change needs a new version.

use crate::base::primitive::Primitive;
use crate::base::{DefId, Literal, ModuleId, Natural};
use crate::kernel::{
    Assumption, Barrier, Certificate, Constructor, Data, Field, Occurrence, Record, Relevance, Rules, Slot, Tag,
};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

pub(crate) const VERSION: u32 = 1;

/// No primitive makes a longer number, and reading one takes quadratic time.
const MOST_DIGITS: usize = 1_300_000;

/// The terms of a module are numbered from 0 as they come, and so are its trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct TermId(pub u32);

/// A tree is used once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct TreeId(pub u32);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Line {
    RondeauProof {
        version: u32,
    },
    Module {
        id: ModuleId,
        name: String,
        imports: Vec<ModuleId>,
        rules: Rules,
    },
    Term(TermLine),
    Tree(TreeLine),
    Declare(DeclarationLine),
    Pragma(PragmaLine),
    Certificate(Certificate),
    /// The declarations, pragmas and certificates since the last such line are one block.
    Admit {},
    /// XXH3-64 of all the lines before it, each with one line feed, in hexadecimal.
    End {
        checksum: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum TermLine {
    Var(u32),
    Def(DefId),
    Con(Tag, Vec<TermId>),
    App(TermId, Vec<ElimLine>),
    Lam(TermId),
    Pi(Relevance, TermId, TermId),
    Let(Relevance, TermId, TermId, TermId),
    Set(TermId),
    Omega(u32),
    Level(u32, Vec<(TermId, u32)>),
    Literal(LiteralLine),
    Hole,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum ElimLine {
    Apply(TermId),
    Project(Field),
}

/// Numbers are decimal strings, since JSON has no large ones. A float is given by its bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum LiteralLine {
    Nat(String),
    Word(String),
    Float(String),
    Char(char),
    String(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum TreeLine {
    Take(TreeId),
    Match(Slot, Vec<(Tag, TreeId)>),
    MatchLiteral(Slot, Vec<(LiteralLine, TreeId)>, TreeId),
    Unpack(Slot, Vec<Field>, TreeId),
    Comatch(Vec<(Field, TreeId)>),
    Leaf(Vec<Slot>, TermId),
    Absurd(Slot),
    Missing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DeclarationLine {
    pub id: DefId,
    pub name: String,
    /// The names of a record's fields.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<String>,
    #[serde(rename = "type")]
    pub ty: TermId,
    pub relevance: Relevance,
    pub kind: KindLine,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hidden_by: Vec<Barrier>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sees_past: Vec<Barrier>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<Assumption>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum KindLine {
    Postulate,
    IrrelevantProjection,
    Primitive(Primitive),
    Function(TreeId),
    Data(Data),
    Record(Record),
    Constructor(Constructor),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum PragmaLine {
    /// With the word that follows `BUILTIN`.
    Builtin(String, DefId),
    Polarity(DefId, Vec<Occurrence>),
    Injective(DefId),
    Eta(DefId),
    Inline(DefId),
    NoInline(DefId),
}

impl LiteralLine {
    pub fn of(literal: &Literal) -> LiteralLine {
        match literal {
            Literal::Nat(n) => LiteralLine::Nat(n.to_string()),
            Literal::Word(word) => LiteralLine::Word(word.to_string()),
            Literal::Float(bits) => LiteralLine::Float(bits.to_string()),
            Literal::Char(c) => LiteralLine::Char(*c),
            Literal::String(text) => LiteralLine::String(text.to_string()),
        }
    }

    /// Each value has one representation, so literals are equal just if their values are.
    pub fn literal(&self) -> Option<Literal> {
        Some(match self {
            LiteralLine::Nat(digits) if digits.len() > MOST_DIGITS => return None,
            LiteralLine::Nat(digits) => Literal::Nat(Natural::from(digits.parse::<BigUint>().ok()?)),
            LiteralLine::Word(digits) => Literal::Word(digits.parse().ok()?),
            LiteralLine::Float(bits) => Literal::float(f64::from_bits(bits.parse().ok()?)),
            LiteralLine::Char(c) => Literal::Char(*c),
            LiteralLine::String(text) => Literal::String(text.as_str().into()),
        })
    }
}

pub(super) fn checksum<'t>(lines: impl Iterator<Item = &'t [u8]>) -> String {
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    for line in lines {
        hasher.update(line);
        hasher.update(b"\n");
    }
    format!("{:016x}", hasher.digest())
}

/// Without their ends, which may be those of Windows.
pub(super) fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_end();
    text.split(|byte| *byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}
