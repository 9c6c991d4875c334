//! How an application of a name is written: by the holes in the name, or by a `syntax` declaration.

use crate::base::{Hiding, Name};
use crate::syntax::tree as concrete;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::scope) enum Part {
    Word(Name),
    /// The argument with this number.
    Hole(usize),
    /// A variable that an argument binds.
    Binder {
        hole: usize,
        position: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::scope) struct Syntax {
    pub parts: Vec<Part>,
    pub holes: Vec<Hole>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::scope) struct Hole {
    pub hiding: Hiding,
    pub label: Option<Name>,
    /// How many variables the argument binds.
    pub bound: usize,
}

impl From<&concrete::Notation> for Syntax {
    fn from(notation: &concrete::Notation) -> Syntax {
        let part = |written: &concrete::Ident| {
            let in_hole = |(hole, declared): (usize, &concrete::NotationHole)| {
                if declared.name.name == written.name {
                    return Some(Part::Hole(hole));
                }
                let position = declared.bound.iter().position(|bound| bound.name == written.name)?;
                Some(Part::Binder { hole, position })
            };
            notation.holes.iter().enumerate().find_map(in_hole).unwrap_or_else(|| Part::Word(written.name.clone()))
        };
        let hole = |hole: &concrete::NotationHole| Hole {
            hiding: hole.hiding,
            label: hole.label.as_ref().map(|label| label.name.clone()),
            bound: hole.bound.len(),
        };
        Syntax { parts: notation.parts.iter().map(part).collect(), holes: notation.holes.iter().map(hole).collect() }
    }
}

/// The parts of a name with holes.
pub(in crate::scope) fn operator_parts(name: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    for (index, word) in name.split('_').enumerate() {
        parts.extend(index.checked_sub(1).map(Part::Hole));
        if !word.is_empty() {
            parts.push(Part::Word(word.into()));
        }
    }
    parts
}

/// The words by which an application of `name` is written; none if it is no operator.
pub(in crate::scope) fn words<'a>(name: &'a str, syntax: Option<&'a Syntax>) -> impl Iterator<Item = &'a str> {
    let declared = syntax.into_iter().flat_map(|syntax| &syntax.parts).filter_map(|part| match part {
        Part::Word(word) => Some(word.as_str()),
        _ => None,
    });
    let is_operator = syntax.is_none() && name.as_bytes().contains(&b'_');
    let own = is_operator.then(|| name.split('_')).into_iter().flatten();
    declared.chain(own.filter(|word| !word.is_empty()))
}
