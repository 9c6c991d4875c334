//! Brings modules into scope: names, imports, applies and opens them. Their arguments are scoped already.

mod directive;

use super::group::Access;
use super::names::{ModuleEntry, Namespace, Scope};
use super::survey::Surveyor;
use super::tree::{Binding, ModuleApplication, ModuleArguments, Route};
use super::{ErrorKind, Ignored, Limit, PRIMITIVE_MODULE, Problems, Reported, Scoped, WarningKind};
use crate::base::{Name, Options, Span};
use crate::syntax::tree::{Ident, ImportDirective, QName};
use std::sync::Arc;

const LONGEST_ROUTE: usize = 256;
const MOST_INSTANCES: usize = 100_000;

/// Where a module is opened or named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Module(Access),
    Let,
}

pub(super) struct ModuleBinder<'m, 's> {
    pub options: &'m Options,
    pub scope: &'m mut Scope<'s>,
    pub problems: &'m mut Problems,
    pub surveyor: &'m mut Surveyor,
}

impl ModuleBinder<'_, '_> {
    /// Imports `PRIMITIVE_MODULE`, and opens it for `Set`.
    pub fn import_sorts(&mut self) {
        let Ok(primitive) = self.import(PRIMITIVE_MODULE.into(), Span::default()) else { return };
        let (set, members) = (Name::from("Set"), self.scope.store.namespace(primitive.members));
        members.names.get(&set).for_each(|entry| self.scope.visible.add(&set, entry.clone()));
        self.scope.store.widen_import(&primitive);
        self.scope.visible.add_module(&PRIMITIVE_MODULE.into(), primitive);
    }

    /// A module named `_` is opened.
    pub fn finish_module(&mut self, name: &Ident, module: ModuleEntry, access: Access) {
        self.surveyor.note_module(name.span, &module);
        if name.name == "_" {
            let members = self.scope.store.namespace(module.members);
            if let Err(reported) = self.open(&members, &module.member_route, name.span, access, Site::Module(access)) {
                self.problems.lose_names(reported);
            }
        } else {
            self.bind_module(&name.name, module, access);
        }
    }

    /// A new module may hide no other.
    pub fn check_module_name(&mut self, name: &Ident) -> Scoped<()> {
        if self.scope.visible.modules.contains(&name.name) {
            return self.problems.fail(name.span, ErrorKind::ModuleClash { name: name.name.clone() });
        }
        Ok(())
    }

    pub fn bind_module(&mut self, name: &Name, module: ModuleEntry, access: Access) {
        if name == "_" {
            return;
        }
        self.reach_instances_of(&module);
        if access == Access::Public {
            let instances = self.scope.store.instances_of(&module);
            self.scope.exports_mut().add_module(name.clone(), module.clone(), instances);
        }
        self.scope.visible.add_module(name, module);
    }

    fn reach_instances_of(&mut self, module: &ModuleEntry) {
        if !self.options.no_qualified_instances {
            self.scope.reach_instances(self.scope.store.instances_of(module));
        }
    }

    pub fn import(&mut self, name: Name, span: Span) -> Scoped<ModuleEntry> {
        let Some(interface) = self.scope.store.imports.by_name(&name) else {
            return self.problems.fail(span, ErrorKind::UnknownModule { name, similar: Vec::new() });
        };
        if let Some(text) = &interface.warning_on_import {
            self.problems.warn(span, WarningKind::FromLibrary(text.clone()));
        }
        if interface.lacks_names {
            self.problems.lose_names(Reported::EARLIER);
        }
        self.scope.literals.inherit(&interface.literal_functions);
        self.surveyor.note_module(span, &interface.top);
        Ok(interface.top.clone())
    }

    /// Names the module, opens it, or both. The directive belongs to the opening if there is one.
    pub fn introduce(
        &mut self,
        module: ModuleEntry,
        written: &QName,
        name: Option<(Name, Access)>,
        opens: Option<Site>,
        directive: &ImportDirective,
    ) -> Scoped<()> {
        let members = self.select(&module, written, directive)?;
        let is_in_module = matches!(opens, Some(Site::Module(_))) && self.scope.section().index > 0;
        if let Some(span) = directive.public
            && !is_in_module
            && opens != Some(Site::Let)
        {
            self.problems.ignore(span, Ignored::Public);
        }
        let Some(site) = opens else {
            let restricted = self.with_members(module, members);
            if restricted.section.module != self.scope.store.id() {
                self.scope.store.widen_import(&restricted);
            }
            if let Some((name, access)) = name {
                self.bind_module(&name, restricted, access);
            }
            return Ok(());
        };
        let members = members.unwrap_or_else(|| self.scope.store.namespace(module.members));
        let access = if directive.public.is_some() && is_in_module { Access::Public } else { Access::Private };
        let route = module.member_route.clone();
        if let Some((name, access)) = name {
            self.bind_module(&name, module, access);
        }
        self.open(&members, &route, written.span, access, site)
    }

    fn with_members(&mut self, module: ModuleEntry, members: Option<Arc<Namespace>>) -> ModuleEntry {
        ModuleEntry {
            members: members.map_or(module.members, |members| self.scope.store.new_namespace(members)),
            ..module
        }
    }

    pub fn apply_module(
        &mut self,
        span: Span,
        name: Option<Name>,
        params: Vec<Binding>,
        target: &ModuleEntry,
        arguments: ModuleArguments,
    ) -> Scoped<(ModuleApplication, ModuleEntry)> {
        self.check_route(&target.member_route, span)?;
        if self.scope.store.namespace(target.members).instances.len() > MOST_INSTANCES {
            return self.problems.fail(span, ErrorKind::Limit(Limit::Instances));
        }
        let id = self.scope.store.fresh_section();
        let module = ModuleEntry { member_route: target.member_route.then(id), ..ModuleEntry::new(id, target.members) };
        let route = target.route.clone();
        Ok((ModuleApplication { id, name, span, params, target: target.section, route, arguments }, module))
    }

    fn check_route(&mut self, route: &Route, span: Span) -> Scoped<()> {
        let mut steps = std::iter::successors(route.split_last(), |(earlier, _)| earlier.split_last());
        if steps.nth(LONGEST_ROUTE).is_some() {
            self.problems.fail(span, ErrorKind::Limit(Limit::Applications))
        } else {
            Ok(())
        }
    }
}
