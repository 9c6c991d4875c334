//! What scoping can tell an editor about the text of a file.

mod surveyor;
mod viewpoint;

pub(super) use surveyor::Surveyor;
pub(crate) use viewpoint::Viewpoint;

use super::tree::LocalId;
use crate::base::{DefId, Name, SectionId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// It also covers the declarations that an error has kept out of the scoped tree.
#[derive(Default)]
pub(crate) struct Survey {
    /// By the span of a name. A span of something that scoping makes up may be here too.
    referents: FxHashMap<Span, Referent>,
    /// From a later word of an operator to its first, and from the head of a clause to its signature.
    repeats: FxHashMap<Span, Span>,
    /// The name of each bound variable, and where it is bound.
    pub binders: FxHashMap<LocalId, (Name, Span)>,
    /// From a binder to the type that is written for it.
    pub annotations: FxHashMap<Span, Span>,
    /// What is read as one expression or pattern.
    pub phrases: FxHashSet<Span>,
    /// In order of the text within each function.
    pub clauses: Vec<WrittenClause>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Referent {
    Local {
        id: LocalId,
        binder: Span,
    },
    /// Several, if the name is overloaded. Never empty.
    Definitions(Role, Vec<DefId>),
    Module(SectionId),
}

/// What scoping knows of a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A function, type, postulate or primitive.
    Plain,
    /// Or a pattern synonym.
    Constructor,
    Field,
    /// From a `variable` block.
    Variable,
    Sort,
}

/// A clause of a function or of a pattern λ.
#[derive(Debug)]
pub(crate) struct WrittenClause {
    pub span: Span,
    /// The name in the signature of its function. A λ has none.
    pub function: Option<Span>,
    /// The left side up to the first `|`.
    pub head: Span,
    /// The head with the patterns after it.
    pub left: Span,
    /// The patterns in the head, in the order in which the function takes them.
    pub arguments: Vec<Span>,
    /// The head ends in an operand, as `xs ++ ys` does.
    pub is_operator: bool,
    pub is_under_with: bool,
    pub has_with: bool,
    pub right: Option<Span>,
}

impl Survey {
    /// With the span by which it is known, which for an operator is that of its first word.
    pub fn referent(&self, name: Span) -> Option<(Span, &Referent)> {
        let repeated = std::iter::successors(Some(name), |span| self.repeats.get(span).copied());
        // The longest way leads from a later word to the first, and from there to the signature.
        repeated.take(3).find_map(|span| Some((span, self.referents.get(&span)?)))
    }
}
