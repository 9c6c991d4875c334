//! The scope at one point of a file, as an editor asks about it.

use super::surveyor::{referent_of, referent_of_module};
use crate::base::{DefId, Name, Span};
use crate::scope::Referent;
use crate::scope::names::{Entry, ModuleEntry, Scope};
use std::collections::VecDeque;

/// The search for a qualified name looks into no more modules than this.
const MOST_MODULES: usize = 5000;

pub(crate) struct Viewpoint<'s>(pub(super) Scope<'s>);

impl Viewpoint<'_> {
    /// A module counts only if nothing else has the name.
    pub fn meaning(&self, qualifier: &[Name], name: &Name) -> Option<Referent> {
        if qualifier.is_empty()
            && let Some(bound) = self.0.locals.get(name)
        {
            return Some(Referent::Local { id: bound.id, binder: bound.span });
        }
        let module = || {
            let path: Vec<Name> = qualifier.iter().cloned().chain(name.split('.').map(Name::from)).collect();
            self.0.modules_at(&path).pop()
        };
        referent_of(&self.0.entries(qualifier, name)).or_else(|| module().as_ref().map(referent_of_module))
    }

    /// The names that may follow a qualifier, or stand alone if it is empty. They are in order.
    pub fn names(&self, qualifier: &[Name]) -> Vec<Name> {
        let (scope, mut names) = (&self.0, Vec::new());
        if qualifier.is_empty() {
            names.extend(scope.locals.names().chain(scope.visible.names.names()).cloned());
        }
        let prefix: String = qualifier.iter().flat_map(|part| [part, "."]).collect();
        let imported = scope.visible.modules.names().filter_map(|dotted| dotted.strip_prefix(&prefix));
        names.extend(imported.map(Name::from));
        for module in scope.modules_at(qualifier) {
            let members = scope.store.namespace(module.members);
            names.extend(members.names.names().chain(members.modules.names()).cloned());
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The name under which a definition is declared, and where.
    pub fn declaration(&self, def: DefId) -> Option<(Name, Span)> {
        self.0.store.definition(def).map(|definition| (definition.name, definition.span))
    }

    /// How to write a definition here, with as few qualifiers as will do.
    pub fn spelling(&self, def: DefId) -> Option<String> {
        let scope = &self.0;
        let is_it = |(name, entry): &(&Name, &Entry)| {
            entry.target.def == def
                && scope.locals.get(name).is_none()
                && scope
                    .visible
                    .names
                    .get(name)
                    .all(|other| other.target.def == def || other.kind.overloads(entry.kind))
        };
        if let Some((name, _)) = scope.visible.names.iter().find(is_it) {
            return Some(name.to_string());
        }
        let visible = scope.visible.modules.iter().map(|(name, module)| (name.to_string(), module.clone()));
        let mut pending: Vec<(String, ModuleEntry)> = visible.collect();
        pending.sort_by_key(|(path, _)| path.matches('.').count());
        let mut pending = VecDeque::from(pending);
        for _ in 0..MOST_MODULES {
            let (path, module) = pending.pop_front()?;
            let members = scope.store.namespace(module.members);
            if let Some((name, _)) = members.names.iter().find(|(_, entry)| entry.target.def == def) {
                return Some(format!("{path}.{name}"));
            }
            pending.extend(members.modules.iter().map(|(name, inner)| (format!("{path}.{name}"), inner.clone())));
        }
        None
    }
}
