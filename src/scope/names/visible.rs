//! The definitions and modules that can be named without a qualifier.

use super::table::Table;
use super::{Entry, ModuleEntry, words};
use crate::base::Name;
use crate::scope::tree::Ref;

/// Modules and `let`s nest, so what one adds is the latest, and leaving it undoes that.
#[derive(Clone, Default)]
pub(in crate::scope) struct Visible {
    pub names: Table<Entry>,
    /// An import is listed by its whole dotted name.
    pub modules: Table<ModuleEntry>,
    /// From a word to the operators that have it.
    operators: Table<Name>,
    /// The instances that elaboration has been told of.
    instances: im::HashMap<Ref, (), rustc_hash::FxBuildHasher>,
}

pub(in crate::scope) struct Mark {
    names: usize,
    modules: usize,
    operators: usize,
    instances: im::HashMap<Ref, (), rustc_hash::FxBuildHasher>,
}

impl Visible {
    pub fn add(&mut self, name: &Name, entry: Entry) {
        let mut is_indexed = false;
        for known in self.names.get(name) {
            if known.target == entry.target {
                return;
            }
            is_indexed |= known.syntax() == entry.syntax();
        }
        if !is_indexed {
            for word in words(name, entry.syntax().map(AsRef::as_ref)) {
                self.operators.insert(word.into(), name.clone());
            }
        }
        self.names.insert(name.clone(), entry);
    }

    pub fn add_module(&mut self, name: &Name, module: ModuleEntry) {
        if !self.modules.get(name).any(|known| known.is_same(&module) && known.members == module.members) {
            self.modules.insert(name.clone(), module);
        }
    }

    /// Whether the instance is new here.
    pub fn add_instance(&mut self, instance: &Ref) -> bool {
        !self.instances.contains_key(instance) && self.instances.insert(instance.clone(), ()).is_none()
    }

    pub fn instances(&self) -> impl Iterator<Item = &Ref> {
        self.instances.keys()
    }

    pub fn operators_with<'v>(&'v self, word: &str) -> impl Iterator<Item = &'v Name> + use<'v> {
        self.operators.get(word)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            names: self.names.len(),
            modules: self.modules.len(),
            operators: self.operators.len(),
            instances: self.instances.clone(),
        }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.names.truncate(mark.names);
        self.modules.truncate(mark.modules);
        self.operators.truncate(mark.operators);
        self.instances = mark.instances;
    }
}
