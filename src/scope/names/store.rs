//! The definitions and namespaces of every file, by their numbers. Only those of the file at hand can change.

use super::{Entry, Kind, LiteralFunctions, ModuleEntry, Namespace, NamespaceId, Synonym};
use crate::base::{DefId, Fixity, ModuleId, OpaqueId, SectionId};
use crate::scope::interface::Definition;
use crate::scope::tree::{Declared, Ref};
use crate::scope::{Imports, Interface, Origin};
use crate::syntax::tree::Ident;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What a file has declared so far.
#[derive(Clone)]
pub(super) struct Tables {
    id: ModuleId,
    namespaces: Vec<Arc<Namespace>>,
    definitions: Vec<Definition>,
    /// By the top-level module of each imported file.
    imported: FxHashMap<SectionId, NamespaceId>,
    section_count: u32,
    opaque_count: u32,
    usage_warnings: FxHashMap<Ref, Arc<str>>,
    warning_on_import: Option<Arc<str>>,
}

impl Tables {
    /// With the section and the namespace numbered 0, which hold what stands before the top-level module.
    pub fn new(id: ModuleId) -> Tables {
        let (definitions, imported, usage_warnings, warning_on_import) = Default::default();
        let namespaces = vec![Arc::default()];
        Tables {
            id,
            namespaces,
            definitions,
            imported,
            section_count: 1,
            opaque_count: 0,
            usage_warnings,
            warning_on_import,
        }
    }

    /// A warning travels with its entry, so that a use in another file needs no look-up.
    pub fn attach_usage_warnings(&mut self) {
        if self.usage_warnings.is_empty() {
            return;
        }
        for entry in self.namespaces.iter_mut().flat_map(|namespace| Arc::make_mut(namespace).names.values_mut()) {
            if let Some(text) = self.usage_warnings.get(&entry.target) {
                entry.annotations_mut().warning = Some(text.clone());
            }
        }
    }

    pub fn interface(&self, top: ModuleEntry, literals: &LiteralFunctions, lacks_names: bool) -> Interface {
        Interface {
            top,
            lacks_names,
            namespaces: self.namespaces.clone(),
            definitions: self.definitions.clone(),
            literal_functions: literals.all().to_vec(),
            warning_on_import: self.warning_on_import.clone(),
        }
    }
}

pub(in crate::scope) struct Store<'s> {
    pub(super) own: Tables,
    pub imports: &'s dyn Imports,
}

impl Store<'_> {
    /// Of the file at hand.
    pub fn id(&self) -> ModuleId {
        self.own.id
    }

    pub fn namespace(&self, id: NamespaceId) -> Arc<Namespace> {
        if id.module == self.id() {
            return self.own.namespaces[id.index as usize].clone();
        }
        let interface = self.imports.by_id(id.module);
        interface.and_then(|interface| interface.namespaces.get(id.index as usize).cloned()).unwrap_or_default()
    }

    pub(super) fn own_namespace(&self, id: NamespaceId) -> &Namespace {
        &self.own.namespaces[id.index as usize]
    }

    pub fn namespace_mut(&mut self, id: NamespaceId) -> &mut Namespace {
        Arc::make_mut(&mut self.own.namespaces[id.index as usize])
    }

    pub fn new_namespace(&mut self, members: Arc<Namespace>) -> NamespaceId {
        self.own.namespaces.push(members);
        NamespaceId { module: self.id(), index: self.own.namespaces.len() as u32 - 1 }
    }

    pub fn instances_of(&self, module: &ModuleEntry) -> Vec<Ref> {
        let seen = |instance: &Ref| Ref { def: instance.def, route: instance.route.followed_by(&module.member_route) };
        let members = self.namespace(module.members);
        let mut known = FxHashSet::default();
        members.instances.iter().filter(|instance| known.insert(*instance)).map(seen).collect()
    }

    pub fn definition(&self, def: DefId) -> Option<Definition> {
        if def.module == self.id() {
            return self.own.definitions.get(def.index as usize).cloned();
        }
        self.imports.by_id(def.module)?.definitions.get(def.index as usize).cloned()
    }

    pub fn origin(&self, entry: &Entry) -> Option<Origin> {
        let def = entry.target.def;
        Some(Origin { module: def.module, span: self.definition(def)?.span })
    }

    pub fn fresh_section(&mut self) -> SectionId {
        self.own.section_count += 1;
        SectionId { module: self.id(), index: self.own.section_count - 1 }
    }

    pub fn fresh_opaque_block(&mut self) -> OpaqueId {
        self.own.opaque_count += 1;
        OpaqueId { module: self.id(), index: self.own.opaque_count - 1 }
    }

    pub fn fresh_definition(&mut self, name: &Ident, fixity: Option<Fixity>) -> Declared {
        let id = DefId { module: self.id(), index: self.own.definitions.len() as u32 };
        self.own.definitions.push(Definition {
            name: name.name.clone(),
            span: name.span,
            fixity,
            synonym: None,
            constructor: None,
        });
        Declared { id, name: name.name.clone(), span: name.span }
    }

    pub fn define_synonym(&mut self, def: DefId, synonym: Synonym) {
        self.own.definitions[def.index as usize].synonym = Some(Arc::new(synonym));
    }

    pub fn define_constructor(&mut self, record: DefId, constructor: DefId, kind: Kind) {
        self.own.definitions[record.index as usize].constructor = Some((constructor, kind));
    }

    /// The members that the imports of a file have let through so far, if `module` is the top of one.
    pub fn imported_members(&self, module: &ModuleEntry) -> Option<NamespaceId> {
        if module.data_type.is_some() { None } else { self.own.imported.get(&module.section).copied() }
    }

    /// As in Agda, all imports of one file show the same members, by whatever name: those that any lets through.
    pub fn widen_import(&mut self, module: &ModuleEntry) {
        let members = match self.imported_members(module) {
            Some(earlier) if earlier != module.members => self.union(earlier, module.members),
            _ => module.members,
        };
        self.own.imported.insert(module.section, members);
    }

    fn union(&mut self, one: NamespaceId, other: NamespaceId) -> NamespaceId {
        let mut both = [one, other].map(|id| (id, self.namespace(id)));
        both.sort_by_key(|(_, members)| members.names.len() + members.modules.len());
        let [(_, smaller), (id, mut larger)] = both;
        let mut has_grown = false;
        for (name, entry) in smaller.names.iter() {
            if larger.names.get(name).all(|known| known.target != entry.target) {
                Arc::make_mut(&mut larger).add(name.clone(), entry.clone());
                has_grown = true;
            }
        }
        for (name, inner) in smaller.modules.iter() {
            if !larger.modules.get(name).any(|known| known.is_same(inner)) {
                Arc::make_mut(&mut larger).add_module(name.clone(), inner.clone(), self.instances_of(inner));
                has_grown = true;
            }
        }
        if has_grown { self.new_namespace(larger) } else { id }
    }

    pub fn warn_on_usage(&mut self, target: Ref, text: Arc<str>) {
        self.own.usage_warnings.insert(target, text);
    }

    pub fn usage_warning<'w>(&'w self, entry: &'w Entry) -> Option<&'w Arc<str>> {
        let inherited = entry.annotations.as_ref().and_then(|annotations| annotations.warning.as_ref());
        inherited.or_else(|| self.own.usage_warnings.get(&entry.target))
    }

    pub fn warn_on_import(&mut self, text: Arc<str>) {
        self.own.warning_on_import = Some(text);
    }
}
