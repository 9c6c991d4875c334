//! What scoping a file leaves for the files that import it.

use super::names::{Entry, Kind, ModuleEntry, Namespace, Synonym};
use crate::base::{Builtin, DefId, Fixity, ModuleId, Name, Span};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How scoping reaches other files.
pub(crate) trait Imports {
    /// A module that the file imports, or `PRIMITIVE_MODULE`.
    fn by_name(&self, module: &str) -> Option<Arc<Interface>>;

    /// A module that the file imports, directly or not. It is asked for only when it is needed.
    fn by_id(&self, module: ModuleId) -> Option<Arc<Interface>>;

    /// Modules that export `name`, to suggest when it is not in scope.
    fn suppliers(&self, _name: &str) -> Vec<Name> {
        Vec::new()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Interface {
    pub(super) top: ModuleEntry,
    pub(super) namespaces: Vec<Arc<Namespace>>,
    pub(super) definitions: Vec<Definition>,
    /// `FROMNAT` and its like, from this file or one that it imports.
    pub(super) literal_functions: Vec<(Builtin, Entry)>,
    pub(super) warning_on_import: Option<Arc<str>>,
    /// An error has hidden some of its declarations.
    pub(super) lacks_names: bool,
}

/// What belongs to a `DefId`, under whatever name it is seen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Definition {
    pub name: Name,
    pub span: Span,
    pub fixity: Option<Fixity>,
    pub synonym: Option<Arc<Synonym>>,
    /// That of a record.
    pub constructor: Option<(DefId, Kind)>,
}

impl Interface {
    /// The declared fixities of this file's own definitions.
    pub fn fixities(&self) -> impl Iterator<Item = (DefId, Fixity)> {
        let module = self.top.section.module;
        let numbered = self.definitions.iter().zip(0..);
        numbered.filter_map(move |(definition, index)| Some((DefId { module, index }, definition.fixity?)))
    }

    /// Whether `open import` of this file brings `name` into scope.
    pub fn exports(&self, name: &str) -> bool {
        self.namespaces[self.top.members.index as usize].names.contains(name)
    }
}
