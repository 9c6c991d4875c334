//! New names for definitions.

use super::DeclScoper;
use crate::scope::group::Access;
use crate::scope::names::{Entry, Kind};
use crate::scope::tree::{Declared, Ref, Route};
use crate::scope::{ErrorKind, Origin, Scoped, synonym};
use crate::syntax::tree::{self as concrete, Ident};

impl DeclScoper<'_, '_> {
    /// A number for a definition that no name reaches yet.
    pub(super) fn fresh_definition(&mut self, name: &Ident) -> Declared {
        let fixity = self.around.declarations.annotations(&name.name).and_then(|annotations| annotations.fixity);
        self.scope.store.fresh_definition(name, fixity)
    }

    /// A new name may hide nothing, though it may overload.
    pub(super) fn declare(
        &mut self,
        name: &Ident,
        kind: Kind,
        access: Access,
        is_instance: bool,
    ) -> Scoped<(Declared, Entry)> {
        let previous = match (
            self.scope.locals.get(&name.name),
            self.scope.visible.names.get(&name.name).find(|old| !old.kind.overloads(kind)),
        ) {
            (Some(bound), _) => Some(Some(Origin { module: self.scope.store.id(), span: bound.span })),
            (None, Some(entry)) => Some(self.scope.store.origin(entry)),
            (None, None) => self.scope.numbered_sort(&[], &name.name).map(|_| None),
        };
        if let Some(previous) = previous {
            return self.problems.fail(name.span, ErrorKind::NameClash { name: name.name.clone(), previous });
        }
        let declared = self.fresh_definition(name);
        let annotations = self.around.declarations.annotations(&name.name).cloned();
        let entry = Entry { target: Ref { def: declared.id, route: Route::default() }, kind, is_instance, annotations };
        self.surveyor.note_declaration(name.span, &entry);
        if is_instance {
            self.scope.reach_instances([entry.target.clone()]);
        }
        if name.name != "_" {
            self.scope.visible.add(&name.name, entry.clone());
            if access == Access::Public {
                self.scope.exports_mut().add(name.name.clone(), entry.clone());
            }
        }
        Ok((declared, entry))
    }

    /// A synonym with an error is still declared, and what uses it is not checked.
    pub(super) fn pattern_synonym(&mut self, written: &concrete::PatternSynonym, access: Access) -> Scoped<()> {
        let synonym = self.nested(|scoper| {
            let (pattern, variables) = scoper.exprs().lone_pattern(&written.pattern)?;
            synonym::define(written, &pattern, &variables, scoper.scope, scoper.problems)
        });
        let (declared, _) = self.declare(&written.name, Kind::Synonym, access, false)?;
        self.scope.store.define_synonym(declared.id, synonym?);
        Ok(())
    }
}
