//! What a name stands for.

use super::Syntax;
use crate::base::{Builtin, Fixity};
use crate::scope::tree::{Ref, Route};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::scope) struct Entry {
    pub target: Ref,
    pub kind: Kind,
    pub is_instance: bool,
    pub annotations: Option<Arc<Annotations>>,
}

pub(in crate::scope) type Entries = smallvec::SmallVec<[Entry; 1]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::scope) enum Kind {
    /// A function, type, postulate or primitive.
    Definition,
    Constructor,
    /// Of a type in an `abstract` block.
    AbstractConstructor,
    Field,
    Synonym,
    /// From a `variable` block.
    Variable,
    LetOpenedVariable,
    /// `Set` and its like, which take a numeric suffix.
    Sort(Builtin),
}

/// What other declarations say about a name.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::scope) struct Annotations {
    pub fixity: Option<Fixity>,
    pub syntax: Option<Arc<Syntax>>,
    pub warning: Option<Arc<str>>,
}

impl Kind {
    pub fn is_constructor(self) -> bool {
        matches!(self, Kind::Constructor | Kind::AbstractConstructor)
    }

    pub fn can_be_matched(self) -> bool {
        self.is_constructor() || self == Kind::Synonym
    }

    /// Whether two things may have one name.
    pub fn overloads(self, other: Kind) -> bool {
        (self.is_constructor() && other.is_constructor())
            || (self == other && matches!(self, Kind::Field | Kind::Synonym))
    }
}

impl Entry {
    pub fn syntax(&self) -> Option<&Arc<Syntax>> {
        self.annotations.as_ref()?.syntax.as_ref()
    }

    pub fn annotations_mut(&mut self) -> &mut Annotations {
        Arc::make_mut(self.annotations.get_or_insert_default())
    }

    /// The same entry by another route. A pattern synonym is the same through any application.
    pub fn rerouted(&self, route: impl FnOnce(&Route) -> Route) -> Entry {
        let route = if self.kind == Kind::Synonym { Route::default() } else { route(&self.target.route) };
        let target = Ref { def: self.target.def, route };
        Entry { target, kind: self.kind, is_instance: self.is_instance, annotations: self.annotations.clone() }
    }
}
