//! The public members of a module.

use super::table::Table;
use super::{Entry, words};
use crate::base::{DefId, ModuleId, Name, SectionId};
use crate::scope::tree::{Ref, Route};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::scope) struct NamespaceId {
    pub module: ModuleId,
    pub index: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::scope) struct Namespace {
    pub names: Table<Entry>,
    pub modules: Table<ModuleEntry>,
    /// From a word to the operators that have it. Only a qualified name in an application asks.
    #[serde(skip)]
    operators: OnceLock<Table<Name>>,
    /// Those among the names and, at any depth, in the modules. One may be listed more than once.
    pub instances: Vec<Ref>,
}

/// What the name of a module stands for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::scope) struct ModuleEntry {
    pub section: SectionId,
    /// The applications through which `section` is seen.
    pub route: Route,
    /// The data type whose module this is; `section` is then the one around the type.
    pub data_type: Option<DefId>,
    pub members: NamespaceId,
    /// What is added to the route of each member.
    pub member_route: Route,
}

impl ModuleEntry {
    pub fn new(section: SectionId, members: NamespaceId) -> ModuleEntry {
        ModuleEntry { section, route: Route::default(), data_type: None, members, member_route: Route::default() }
    }

    /// Two imports of one module are the same module, whatever each hides.
    pub fn is_same(&self, other: &ModuleEntry) -> bool {
        self.section == other.section && self.data_type == other.data_type && self.route == other.route
    }

    pub fn through(&self, later: &Route) -> ModuleEntry {
        ModuleEntry {
            route: self.route.followed_by(later),
            member_route: self.member_route.followed_by(later),
            ..*self
        }
    }
}

impl Namespace {
    pub fn add(&mut self, name: Name, entry: Entry) {
        if entry.is_instance {
            self.instances.push(entry.target.clone());
        }
        self.names.insert(name, entry);
        self.operators.take();
    }

    pub fn add_module(&mut self, name: Name, module: ModuleEntry, instances: Vec<Ref>) {
        self.modules.insert(name, module);
        self.instances.extend(instances);
    }

    pub fn operators_with<'n>(&'n self, word: &str) -> impl Iterator<Item = &'n Name> + use<'n> {
        let index = || {
            let mut operators = Table::default();
            for (name, entry) in self.names.iter() {
                words(name, entry.syntax().map(AsRef::as_ref))
                    .for_each(|word| operators.insert(word.into(), name.clone()));
            }
            operators
        };
        self.operators.get_or_init(index).get(word)
    }
}
