//! All that can be named at one point of a file. Nothing here reports an error.

use super::store::{Store, Tables};
use super::visible::{self, Visible};
use super::{Annotations, Bound, Entries, Entry, Kind, LiteralFunctions, Locals, ModuleEntry, Namespace, NamespaceId};
use crate::base::{Builtin, ModuleId, Name, SectionId, Span};
use crate::scope::tree::{Local, LocalId, Ref};
use crate::scope::{Imports, Interface};
use crate::syntax::tree::QName;
use smallvec::SmallVec;
use std::sync::Arc;

/// No file has a longer name.
const LONGEST_IMPORT: usize = 4096;

type Modules = SmallVec<[ModuleEntry; 1]>;

pub(in crate::scope) struct Scope<'s> {
    pub store: Store<'s>,
    pub visible: Visible,
    pub locals: Locals,
    pub literals: LiteralFunctions,
    /// Within an abstract definition. A signature never is, even in an `abstract` block.
    pub sees_abstract: bool,
    home: Home,
    local_count: u32,
    /// Instances that have come within reach, and are not yet listed in the tree.
    unlisted: Vec<Ref>,
}

/// The module that new names go into.
#[derive(Clone, Copy)]
pub(in crate::scope) struct Home {
    section: SectionId,
    members: NamespaceId,
}

/// A point to which a scope can go back.
pub(in crate::scope) struct Mark(Locals, visible::Mark);

/// The scope at the end of a file's top-level module.
#[derive(Clone)]
pub(crate) struct TopLevel {
    tables: Tables,
    visible: Visible,
    locals: Locals,
    literals: LiteralFunctions,
    home: Home,
    local_count: u32,
}

impl TopLevel {
    pub fn section(&self) -> SectionId {
        self.home.section
    }

    /// The unqualified names in scope, in no order and with repeats.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.visible.names.names().chain(self.locals.names())
    }

    pub(in crate::scope) fn interface(&self, lacks_names: bool) -> Interface {
        self.tables.interface(ModuleEntry::new(self.home.section, self.home.members), &self.literals, lacks_names)
    }
}

impl<'s> Scope<'s> {
    /// The scope before the first line of a file.
    pub fn new(id: ModuleId, imports: &'s dyn Imports) -> Self {
        let home = Home { section: SectionId { module: id, index: 0 }, members: NamespaceId { module: id, index: 0 } };
        let (visible, locals, literals, local_count) = Default::default();
        Scope::resume(TopLevel { tables: Tables::new(id), visible, locals, literals, home, local_count }, imports)
    }

    pub fn resume(top_level: TopLevel, imports: &'s dyn Imports) -> Self {
        let TopLevel { tables, visible, locals, literals, home, local_count } = top_level;
        let store = Store { own: tables, imports };
        Scope { store, visible, locals, literals, sees_abstract: false, home, local_count, unlisted: Vec::new() }
    }

    pub fn finish(self) -> TopLevel {
        let Scope { store: Store { own: mut tables, .. }, visible, locals, literals, home, local_count, .. } = self;
        tables.attach_usage_warnings();
        TopLevel { tables, visible, locals, literals, home, local_count }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.locals.clone(), self.visible.mark())
    }

    /// Ends whatever has been bound or opened since the mark.
    pub fn restore(&mut self, Mark(locals, visible): Mark) {
        self.locals = locals;
        self.visible.restore(visible);
    }

    /// Of the module at hand.
    pub fn section(&self) -> SectionId {
        self.home.section
    }

    pub fn exports(&self) -> &Namespace {
        self.store.own_namespace(self.home.members)
    }

    pub fn exports_mut(&mut self) -> &mut Namespace {
        self.store.namespace_mut(self.home.members)
    }

    pub fn home(&self) -> Home {
        self.home
    }

    pub fn enter_new_module(&mut self) {
        self.home = Home { section: self.store.fresh_section(), members: self.store.new_namespace(Arc::default()) };
    }

    /// Gives the module that is left. What it declares stays visible until the scope is restored.
    pub fn leave_module(&mut self, outer: Home) -> ModuleEntry {
        let Home { section, members } = std::mem::replace(&mut self.home, outer);
        ModuleEntry::new(section, members)
    }

    /// In `A.B.C`, each of `A`, `A.B` and `A.B.C` may be visible, and the rest its submodules.
    pub fn modules_at(&self, path: &[Name]) -> Modules {
        let (mut modules, mut dotted) = (Modules::new(), String::new());
        for (index, part) in path.iter().enumerate() {
            for parent in std::mem::take(&mut modules) {
                for child in self.store.namespace(parent.members).modules.get(part) {
                    add_module(&mut modules, child.through(&parent.member_route));
                }
            }
            if index > 0 && dotted.len() <= LONGEST_IMPORT {
                dotted.push_str(if index == 1 { &path[0] } else { "" });
                dotted.extend([".", part]);
            }
            for module in self.visible.modules.get(if index == 0 { part } else { &dotted }) {
                let members = self.store.imported_members(module).unwrap_or(module.members);
                add_module(&mut modules, ModuleEntry { members, ..module.clone() });
            }
        }
        modules
    }

    /// Every definition of this name, the earliest first. Bound variables do not count.
    pub fn entries(&self, qualifier: &[Name], name: &str) -> Entries {
        let mut entries = Entries::new();
        if qualifier.is_empty() {
            entries.extend(self.visible.names.get(name).cloned());
        } else if name == "constructor" {
            entries.extend(self.record_constructor(qualifier));
        } else {
            for module in self.modules_at(qualifier) {
                for member in self.store.namespace(module.members).names.get(name) {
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

    /// `R.constructor`. It stands beside its record, and so is seen by the same route.
    fn record_constructor(&self, record: &[Name]) -> Option<Entry> {
        let (name, qualifier) = record.split_last()?;
        if qualifier.is_empty() && self.locals.get(name).is_some() {
            return None;
        }
        let [record] = &self.entries(qualifier, name)[..] else { return None };
        let (def, kind) = self.store.definition(record.target.def)?.constructor?;
        let target = Ref { def, route: record.target.route.clone() };
        Some(Entry { target, kind, is_instance: false, annotations: None })
    }

    pub fn local(&self, name: &QName) -> Option<&Bound> {
        if name.qualifier.is_empty() { self.locals.get(&name.name) } else { None }
    }

    pub fn is_in_scope(&self, name: &QName) -> bool {
        self.local(name).is_some()
            || !self.entries(&name.qualifier, &name.name).is_empty()
            || self.numbered_sort(&name.qualifier, &name.name).is_some()
    }

    pub fn numbered_sort(&self, qualifier: &[Name], name: &str) -> Option<(Builtin, u32)> {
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
        (number <= i32::MAX as u32).then_some((sort, number))
    }

    /// The constructors or pattern synonyms of this name, unless a variable hides them.
    pub fn matchable(&self, name: &QName) -> Option<Entries> {
        let mut entries = self.entries(&name.qualifier, &name.name);
        entries.retain(|entry| entry.kind.can_be_matched());
        (!entries.is_empty() && self.local(name).is_none()).then_some(entries)
    }

    /// The fields of this name, unless something else has it too.
    pub fn fields(&self, name: &QName) -> Option<Entries> {
        let entries = self.entries(&name.qualifier, &name.name);
        (entries.iter().any(|entry| entry.kind == Kind::Field) && self.local(name).is_none()).then_some(entries)
    }

    /// Where `old` is the latest meaning of the name, in scope and among the exports.
    pub fn replace(&mut self, name: &Name, old: &Entry, new: Entry) {
        let change = |known: Option<&mut Entry>| {
            if let Some(known) = known.filter(|known| known.target == old.target) {
                *known = new.clone();
            }
        };
        change(self.visible.names.latest_mut(name));
        change(self.exports_mut().names.latest_mut(name));
    }

    /// The number that the next variable gets.
    pub fn local_count(&self) -> u32 {
        self.local_count
    }

    /// A variable that is not bound yet.
    pub fn fresh_local(&mut self, name: &Name, span: Span) -> Local {
        self.local_count += 1;
        Local { id: LocalId(self.local_count - 1), name: name.clone(), span }
    }

    pub fn bind_local(&mut self, local: &Local, annotations: Option<Arc<Annotations>>) {
        if local.name != "_" {
            let definitions_before = self.visible.names.len();
            self.locals.bind(&local.name, Bound { id: local.id, span: local.span, annotations, definitions_before });
        }
    }

    pub fn reach_instances(&mut self, instances: impl IntoIterator<Item = Ref>) {
        self.unlisted.extend(instances.into_iter().filter(|instance| self.visible.add_instance(instance)));
    }

    pub fn unlisted_instances(&self) -> usize {
        self.unlisted.len()
    }

    /// Takes those that have come within reach since there were `earlier` unlisted ones.
    pub fn list_instances(&mut self, earlier: usize) -> Vec<Ref> {
        self.unlisted.split_off(earlier)
    }
}

fn add_module(modules: &mut Modules, module: ModuleEntry) {
    if !modules.iter().any(|known| known.is_same(&module)) {
        modules.push(module);
    }
}
