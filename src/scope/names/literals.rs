//! `FROMNAT` and its like: the functions that overload literals.

use super::{Entry, Visible};
use crate::base::{Builtin, Name};
use crate::scope::tree::Ref;

#[derive(Clone, Default)]
pub(in crate::scope) struct LiteralFunctions {
    functions: Vec<(Builtin, Entry)>,
    /// The names under which one of them has been visible.
    names: Vec<Name>,
}

impl LiteralFunctions {
    pub fn all(&self) -> &[(Builtin, Entry)] {
        &self.functions
    }

    pub fn get(&self, role: Builtin) -> Option<&Entry> {
        self.functions.iter().find(|(known, _)| *known == role).map(|(_, entry)| entry)
    }

    /// The function, if it is visible without a qualifier, by whatever name.
    pub fn unqualified(&self, role: Builtin, visible: &Visible) -> Option<&Entry> {
        let mut entries = self.names.iter().flat_map(|name| visible.names.get(name));
        self.get(role).filter(|function| entries.any(|entry| entry.target == function.target))
    }

    pub fn bind(&mut self, role: Builtin, name: &Name, function: &Entry) {
        self.functions.retain(|(known, _)| *known != role);
        self.functions.push((role, function.clone()));
        self.note_name(name, &function.target);
    }

    /// Takes those of an import, for the roles that have none yet.
    pub fn inherit(&mut self, functions: &[(Builtin, Entry)]) {
        for (role, function) in functions {
            if self.get(*role).is_none() {
                self.functions.push((*role, function.clone()));
            }
        }
    }

    /// `target` has become visible as `name`.
    pub fn note_name(&mut self, name: &Name, target: &Ref) {
        if self.functions.iter().any(|(_, function)| function.target == *target) && !self.names.contains(name) {
            self.names.push(name.clone());
        }
    }
}
