//! From a name to what it stands for, and the binding of new names.

use super::Scoper;
use crate::base::{Builtin, DefId, Name, Span};
use crate::scope::group::Access;
use crate::scope::interface::Definition;
use crate::scope::names::{Annotations, Bound, Entries, Entry, Kind, ModuleEntry, Namespace, NamespaceId};
use crate::scope::tree::{Declared, Local, LocalId, Overloaded, Ref, Route};
use crate::scope::{ErrorKind, Feature, Origin, Reported, Scoped, WarningKind, suggest};
use crate::syntax::tree::{Ident, QName};
use smallvec::SmallVec;
use std::sync::Arc;

/// A search for suggestions reads the whole scope, so only a file's first errors get one.
const ERRORS_WITH_SUGGESTIONS: usize = 25;

/// No file has a longer name.
const LONGEST_IMPORT: usize = 4096;

pub(super) enum Meaning {
    Local(LocalId),
    /// One entry, or several that overload each other.
    Entries(Entries),
    /// `Set₁` and its like.
    NumberedSort(Builtin, u32),
}

pub(super) type Modules = SmallVec<[ModuleEntry; 1]>;

impl Scoper<'_> {
    pub(super) fn namespace(&self, id: NamespaceId) -> Arc<Namespace> {
        if id.module == self.id {
            return self.tables.namespaces[id.index as usize].clone();
        }
        let interface = self.imports.by_id(id.module);
        interface.and_then(|interface| interface.namespaces.get(id.index as usize).cloned()).unwrap_or_default()
    }

    pub(super) fn namespace_mut(&mut self, id: NamespaceId) -> &mut Namespace {
        Arc::make_mut(&mut self.tables.namespaces[id.index as usize])
    }

    pub(super) fn definition(&self, def: DefId) -> Option<Definition> {
        if def.module == self.id {
            return self.tables.definitions.get(def.index as usize).cloned();
        }
        self.imports.by_id(def.module)?.definitions.get(def.index as usize).cloned()
    }

    pub(super) fn origin(&self, entry: &Entry) -> Option<Origin> {
        let def = entry.target.def;
        Some(Origin { module: def.module, span: self.definition(def)?.span })
    }

    /// In `A.B.C`, each of `A`, `A.B` and `A.B.C` may be visible, and the rest its submodules.
    pub(super) fn modules_at(&self, path: &[Name]) -> Modules {
        let (mut modules, mut dotted) = (Modules::new(), String::new());
        for (index, part) in path.iter().enumerate() {
            for parent in std::mem::take(&mut modules) {
                for child in self.namespace(parent.members).modules.get(part) {
                    add_module(&mut modules, child.through(&parent.member_route));
                }
            }
            if index > 0 && dotted.len() <= LONGEST_IMPORT {
                dotted.push_str(if index == 1 { &path[0] } else { "" });
                dotted.extend([".", part]);
            }
            for module in self.visible.modules.get(if index == 0 { part } else { &dotted }) {
                add_module(&mut modules, module.clone());
            }
        }
        modules
    }

    pub(super) fn resolve_module(&mut self, name: &QName) -> Scoped<ModuleEntry> {
        let mut modules = self.modules_at(&name.parts().cloned().collect::<Vec<_>>());
        match modules.len() {
            1 => {
                self.note_module(name.span, &modules[0]);
                Ok(modules.remove(0))
            }
            0 => Err(self.unknown_module(name.span, name.to_string().into())),
            _ => self.fail(name.span, ErrorKind::AmbiguousModule { name: name.to_string().into() }),
        }
    }

    fn unknown_module(&mut self, span: Span, name: Name) -> Reported {
        if let Some(reported) = self.lost_names {
            return reported;
        }
        let similar = self.similar(&name, self.visible.modules.names());
        self.error(span, ErrorKind::UnknownModule { name, similar })
    }

    pub(super) fn similar<'n>(&self, name: &str, known: impl Iterator<Item = &'n Name>) -> Vec<Name> {
        if self.problems.error_count() < ERRORS_WITH_SUGGESTIONS { suggest::similar(name, known) } else { Vec::new() }
    }

    /// Every definition of this name, the earliest first. Bound variables do not count.
    pub(super) fn entries(&self, qualifier: &[Name], name: &str) -> Entries {
        let mut entries = Entries::new();
        if qualifier.is_empty() {
            entries.extend(self.visible.names.get(name).cloned());
        } else {
            for module in self.modules_at(qualifier) {
                for member in self.namespace(module.members).names.get(name) {
                    let entry = member.rerouted(|route| route.followed_by(&module.member_route));
                    if entries.iter().all(|known| known.target != entry.target) {
                        entries.push(entry);
                    }
                }
            }
        }
        entries.reverse();
        entries
    }

    pub(super) fn local(&self, name: &QName) -> Option<&Bound> {
        if name.qualifier.is_empty() { self.locals.get(&name.name) } else { None }
    }

    pub(super) fn is_in_scope(&self, name: &QName) -> bool {
        self.local(name).is_some()
            || !self.entries(&name.qualifier, &name.name).is_empty()
            || self.numbered_sort(&name.qualifier, &name.name).is_some()
    }

    pub(super) fn resolve(&mut self, name: &QName) -> Scoped<Meaning> {
        if name.qualifier.is_empty()
            && let Some(local) = self.resolve_local(&name.name, name.span)
        {
            return local;
        }
        let entries = self.entries(&name.qualifier, &name.name);
        if !entries.is_empty() {
            return self.choose(entries, &name.name, name.span).map(Meaning::Entries);
        }
        match self.numbered_sort(&name.qualifier, &name.name) {
            Some((sort, number)) => {
                self.note_entries(
                    name.span,
                    &self.entries(&name.qualifier, name.name.trim_end_matches(char::is_numeric)),
                );
                Ok(Meaning::NumberedSort(sort, number))
            }
            None => Err(self.unknown_name(name)),
        }
    }

    /// A variable hides the definitions that were visible before it, and is ambiguous with later ones.
    pub(super) fn resolve_local(&mut self, name: &Name, span: Span) -> Option<Scoped<Meaning>> {
        self.note_local(name, span);
        let bound = self.locals.get(name)?;
        if self.visible.names.len() == bound.definitions_before {
            return Some(Ok(Meaning::Local(bound.id)));
        }
        let mut later = self.visible.names.since(bound.definitions_before, name).peekable();
        if later.peek().is_none() {
            return Some(Ok(Meaning::Local(bound.id)));
        }
        let binder = Origin { module: self.id, span: bound.span };
        let origins = [binder].into_iter().chain(later.filter_map(|entry| self.origin(entry))).collect();
        Some(self.fail(span, ErrorKind::AmbiguousName { name: name.clone(), origins }))
    }

    /// Checks that the entries, of which there is at least one, can be used by this name here.
    pub(super) fn choose(&mut self, mut entries: Entries, name: &Name, span: Span) -> Scoped<Entries> {
        self.note_entries(span, &entries);
        if entries[1..].iter().any(|other| !entries[0].kind.overloads(other.kind)) {
            let origins = entries.iter().filter_map(|entry| self.origin(entry)).collect();
            return self.fail(span, ErrorKind::AmbiguousName { name: name.clone(), origins });
        }
        if !self.around.sees_abstract {
            entries.retain(|entry| entry.kind != Kind::AbstractConstructor);
        }
        match &entries[..] {
            [] => return self.fail(span, ErrorKind::AbstractConstructor { name: name.clone() }),
            [entry] => {
                let inherited = entry.annotations.as_ref().and_then(|annotations| annotations.warning.as_ref());
                if let Some(text) = inherited.or_else(|| self.tables.usage_warnings.get(&entry.target)) {
                    self.problems.warn(span, WarningKind::FromLibrary(text.clone()));
                }
            }
            _ => {}
        }
        Ok(entries)
    }

    fn numbered_sort(&self, qualifier: &[Name], name: &str) -> Option<(Builtin, u32)> {
        let zero = if name.ends_with(|last: char| last.is_ascii_digit()) { '0' } else { '₀' };
        let digit = |letter: char| (letter as u32).checked_sub(zero as u32).filter(|digit| *digit < 10);
        let stem = name.trim_end_matches(|letter| digit(letter).is_some());
        if stem.len() == name.len() {
            return None;
        }
        let sort = self.entries(qualifier, stem).iter().find_map(|entry| match entry.kind {
            Kind::Sort(sort) => Some(sort),
            _ => None,
        })?;
        let mut digits = name[stem.len()..].chars().filter_map(digit);
        let number = digits.try_fold(0_u32, |number, digit| number.checked_mul(10)?.checked_add(digit))?;
        Some((sort, number)).filter(|_| number <= i32::MAX as u32)
    }

    pub(super) fn unknown_name(&mut self, name: &QName) -> Reported {
        if let Some(reported) = self.lost_names {
            return reported;
        }
        let stem = name.name.trim_end_matches(|letter: char| letter.is_numeric());
        if stem == "Prop" && name.qualifier.is_empty() {
            return self.error(name.span, ErrorKind::Unsupported(Feature::Prop));
        }
        let (similar, suppliers) = if name.qualifier.is_empty() {
            let similar = self.similar(&name.name, self.visible.names.names().chain(self.locals.names()));
            let is_worth_asking = self.problems.error_count() < ERRORS_WITH_SUGGESTIONS;
            (similar, if is_worth_asking { self.imports.suppliers(&name.name) } else { Vec::new() })
        } else {
            let modules = self.modules_at(&name.qualifier);
            let qualifier = name.qualifier.join(".");
            if modules.is_empty() {
                return self.unknown_module(name.span, qualifier.into());
            }
            let namespaces: Vec<_> = modules.iter().map(|module| self.namespace(module.members)).collect();
            let similar = self.similar(&name.name, namespaces.iter().flat_map(|members| members.names.names()));
            (similar.iter().map(|member| format!("{qualifier}.{member}").into()).collect(), Vec::new())
        };
        let unopened = if name.qualifier.is_empty() { self.modules_holding(&name.name) } else { Vec::new() };
        self.error(name.span, ErrorKind::UnknownName { name: name.to_string().into(), similar, suppliers, unopened })
    }

    fn modules_holding(&self, name: &str) -> Vec<Name> {
        if self.problems.error_count() >= ERRORS_WITH_SUGGESTIONS {
            return Vec::new();
        }
        let holds = |module: &&Name| !self.entries(std::slice::from_ref(module), name).is_empty();
        let mut modules: Vec<Name> = self.visible.modules.names().filter(holds).cloned().collect();
        modules.sort_unstable();
        modules.dedup();
        modules
    }

    pub(super) fn fresh_local(&mut self, name: &Name, span: Span) -> Local {
        self.tables.local_count += 1;
        let local = Local { id: LocalId(self.tables.local_count - 1), name: name.clone(), span };
        self.note_binder(&local);
        local
    }

    pub(super) fn bind_local(&mut self, local: &Local, annotations: Option<Arc<Annotations>>) {
        if local.name != "_" {
            let definitions_before = self.visible.names.len();
            self.locals.bind(&local.name, Bound { id: local.id, span: local.span, annotations, definitions_before });
        }
    }

    pub(super) fn new_local(&mut self, name: &Ident) -> Local {
        let local = self.fresh_local(&name.name, name.span);
        self.bind_local(&local, None);
        local
    }

    /// A number for a definition that no name reaches yet.
    pub(super) fn fresh_definition(&mut self, name: &Ident) -> Declared {
        let id = DefId { module: self.id, index: self.tables.definitions.len() as u32 };
        let fixity = self.around.declarations.annotations(&name.name).and_then(|annotations| annotations.fixity);
        self.tables.definitions.push(Definition { name: name.name.clone(), span: name.span, fixity, synonym: None });
        Declared { id, name: name.name.clone(), span: name.span }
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
            self.locals.get(&name.name),
            self.visible.names.get(&name.name).find(|old| !old.kind.overloads(kind)),
        ) {
            (Some(bound), _) => Some(Some(Origin { module: self.id, span: bound.span })),
            (None, Some(entry)) => Some(self.origin(entry)),
            (None, None) => self.numbered_sort(&[], &name.name).map(|_| None),
        };
        if let Some(previous) = previous {
            return self.fail(name.span, ErrorKind::NameClash { name: name.name.clone(), previous });
        }
        let declared = self.fresh_definition(name);
        let annotations = self.around.declarations.annotations(&name.name).cloned();
        let entry = Entry { target: Ref { def: declared.id, route: Route::default() }, kind, is_instance, annotations };
        self.note_declaration(name.span, &entry);
        if is_instance {
            self.reach_instances([entry.target.clone()]);
        }
        if name.name != "_" {
            self.visible.add(&name.name, entry.clone());
            if access == Access::Public {
                self.namespace_mut(self.home.members).add(name.name.clone(), entry.clone());
            }
        }
        Ok((declared, entry))
    }

    pub(super) fn reach_instances(&mut self, instances: impl IntoIterator<Item = Ref>) {
        self.new_instances.extend(instances.into_iter().filter(|instance| self.visible.add_instance(instance)));
    }
}

/// The first of two entries for one module is the later import, which has the members of both.
fn add_module(modules: &mut Modules, module: ModuleEntry) {
    if !modules.iter().any(|known| known.is_same(&module)) {
        modules.push(module);
    }
}

pub(super) fn overloaded(name: &Name, span: Span, entries: &[Entry]) -> Overloaded {
    Overloaded { name: name.clone(), span, readings: entries.iter().map(|entry| entry.target.clone()).collect() }
}
