//! Modules: their declaration, application, import and opening.

use super::{Home, Scoper};
use crate::base::{Name, SectionId, Span};
use crate::scope::group::Access;
use crate::scope::names::{ModuleEntry, Namespace, NamespaceId};
use crate::scope::tree::{Binding, Decl, DeclKind, ModuleApplication, ModuleArguments, Ref, Route, Section};
use crate::scope::{DeclarationFault, ErrorKind, Ignored, Limit, PRIMITIVE_MODULE, Scoped, WarningKind};
use crate::syntax::tree::{self as concrete, Ident, ImportDirective, QName};
use rustc_hash::FxHashSet;
use std::sync::Arc;

const LONGEST_ROUTE: usize = 256;
const MOST_INSTANCES: usize = 100_000;

/// Where a module is opened or named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Module(Access),
    Let,
}

impl Scoper<'_> {
    /// Leaves the scope as it is at the end of the top-level module.
    pub(super) fn top_level(&mut self, file: &concrete::File, name: &str) -> Vec<Decl> {
        let mut decls = Vec::new();
        if !self.options.no_import_sorts
            && let Ok(primitive) = self.import(PRIMITIVE_MODULE.into(), Span::default())
        {
            let set = Name::from("Set");
            self.namespace(primitive.members).names.get(&set).for_each(|entry| self.visible.add(&set, entry.clone()));
            self.visible.add_module(&PRIMITIVE_MODULE.into(), primitive);
        }
        self.check_header(file, name);
        decls.append(&mut self.declarations(&file.preamble, false));
        self.attributes(&file.module.attributes);
        let section = self.section(&file.module, Some(name.into()));
        decls.push(Decl { span: file.module_span, kind: DeclKind::Section(section) });
        decls
    }

    /// A file with no header whose first module has the file's name has put something before its header.
    fn check_header(&mut self, file: &concrete::File, name: &str) {
        let first_module = file.module.body.iter().find_map(|decl| match &decl.kind {
            concrete::DeclKind::Module(module) => Some(module.name.to_string()),
            _ => None,
        });
        if let Some(first) = file.module.body.first()
            && file.module.name.name == "_"
            && file.module.name.span.range().is_empty()
            && first_module.is_some_and(|module| module == name)
        {
            self.error(first.span, ErrorKind::Declaration(DeclarationFault::BeforeTopLevelModule));
        }
    }

    fn fresh_section(&mut self) -> SectionId {
        self.tables.section_count += 1;
        SectionId { module: self.id, index: self.tables.section_count - 1 }
    }

    pub(super) fn new_namespace(&mut self, members: Arc<Namespace>) -> NamespaceId {
        self.tables.namespaces.push(members);
        NamespaceId { module: self.id, index: self.tables.namespaces.len() as u32 - 1 }
    }

    fn enter_new_module(&mut self) {
        self.home = Home { section: self.fresh_section(), members: self.new_namespace(Arc::default()) };
    }

    /// What `work` declares is visible until the caller's `nested` ends.
    pub(super) fn in_new_module<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (ModuleEntry, T) {
        let outer = self.home;
        self.enter_new_module();
        let result = work(self);
        let Home { section, members } = std::mem::replace(&mut self.home, outer);
        (ModuleEntry::new(section, members), result)
    }

    /// Enters the module, and stays there.
    fn section(&mut self, module: &concrete::Module, name: Option<Name>) -> Section {
        let first_written = self.tables.local_count;
        let (mentions, params) = self.generalizing(|scoper| scoper.telescope(&module.params));
        let generalized = self.bind_mentions(&mentions, first_written);
        self.enter_new_module();
        let body = self.within(|scoper| {
            scoper.around.opaque = None;
            scoper.declarations(&module.body, false)
        });
        Section { id: self.home.section, name, generalized, params, body }
    }

    pub(super) fn local_module(&mut self, module: &concrete::Module, access: Access) -> Scoped<Section> {
        self.attributes(&module.attributes);
        let Some(name) = module.name.unqualified() else {
            let reported = self.error(module.name.span, ErrorKind::Declaration(DeclarationFault::QualifiedLocalModule));
            return Err(*self.lost_names.insert(reported));
        };
        let has_own_name = self.check_module_name(&name);
        let outer = self.home;
        let section = self.nested(|scoper| scoper.section(module, Some(name.name.clone()).filter(|name| name != "_")));
        let inner = std::mem::replace(&mut self.home, outer);
        match has_own_name {
            Ok(()) => self.finish_module(&name, ModuleEntry::new(inner.section, inner.members), access),
            Err(reported) => self.lost_names = Some(reported),
        }
        Ok(section)
    }

    /// A module named `_` is opened.
    pub(super) fn finish_module(&mut self, name: &Ident, module: ModuleEntry, access: Access) {
        self.note_module(name.span, &module);
        if name.name == "_" {
            let members = self.namespace(module.members);
            let opened = self.open(&members, &module.member_route, name.span, access, Site::Module(access));
            self.lost_names = self.lost_names.or(opened.err());
        } else {
            self.bind_module(&name.name, module, access);
        }
    }

    /// A new module may hide no other.
    pub(super) fn check_module_name(&mut self, name: &Ident) -> Scoped<()> {
        if self.visible.modules.contains(&name.name) {
            return self.fail(name.span, ErrorKind::ModuleClash { name: name.name.clone() });
        }
        Ok(())
    }

    pub(super) fn bind_module(&mut self, name: &Name, module: ModuleEntry, access: Access) {
        if name == "_" {
            return;
        }
        self.reach_instances_of(&module);
        if access == Access::Public {
            let instances = self.instances_of(&module);
            self.namespace_mut(self.home.members).add_module(name.clone(), module.clone(), instances);
        }
        self.visible.add_module(name, module);
    }

    pub(super) fn instances_of(&self, module: &ModuleEntry) -> Vec<Ref> {
        let seen = |instance: &Ref| Ref { def: instance.def, route: instance.route.followed_by(&module.member_route) };
        let members = self.namespace(module.members);
        let mut known = FxHashSet::default();
        members.instances.iter().filter(|instance| known.insert(*instance)).map(seen).collect()
    }

    fn reach_instances_of(&mut self, module: &ModuleEntry) {
        if !self.options.no_qualified_instances {
            self.reach_instances(self.instances_of(module));
        }
    }

    /// `open`, `import` or `module M = …`.
    pub(super) fn opening(
        &mut self,
        span: Span,
        kind: &concrete::DeclKind,
        site: Site,
    ) -> Scoped<Option<ModuleApplication>> {
        let outcome = match kind {
            concrete::DeclKind::Open(open) => self.open_declaration(span, open, site),
            concrete::DeclKind::ModuleMacro(definition) => self.module_macro(span, definition, site).map(Some),
            concrete::DeclKind::Import(import) => self.import_declaration(span, import, site),
            _ => Ok(None),
        };
        outcome.inspect_err(|reported| self.lost_names = Some(*reported))
    }

    fn open_declaration(&mut self, span: Span, open: &concrete::Open, site: Site) -> Scoped<Option<ModuleApplication>> {
        let module = self.resolve_module(&open.target)?;
        if matches!(&open.arguments, concrete::ModuleArguments::Given(arguments) if arguments.is_empty()) {
            return self.introduce(module, &open.target, None, Some(site), &open.directive).map(|()| None);
        }
        let arguments = self.written_arguments(&open.arguments)?;
        let (application, module) = self.apply_module(span, None, Vec::new(), &module, arguments)?;
        self.introduce(module, &open.target, None, Some(site), &open.directive)?;
        Ok(Some(application))
    }

    fn module_macro(&mut self, span: Span, written: &concrete::ModuleMacro, site: Site) -> Scoped<ModuleApplication> {
        self.attributes(&written.attributes);
        self.check_module_name(&written.name)?;
        let name = Some(written.name.name.clone()).filter(|name| name != "_");
        let (application, module) = self.nested(|scoper| {
            let params = scoper.telescope(&written.params);
            let (target, arguments) =
                (scoper.resolve_module(&written.target), scoper.written_arguments(&written.arguments));
            scoper.apply_module(span, name.clone(), params, &target?, arguments?)
        })?;
        self.note_module(written.name.span, &module);
        let access = if let Site::Module(access) = site { access } else { Access::Private };
        let name = name.map(|name| (name, access));
        self.introduce(module, &written.target, name, written.opens.then_some(site), &written.directive)?;
        Ok(application)
    }

    fn import_declaration(
        &mut self,
        span: Span,
        import: &concrete::Import,
        site: Site,
    ) -> Scoped<Option<ModuleApplication>> {
        let dotted = Name::from(import.target.to_string());
        let mut module = self.import(dotted.clone(), import.target.span)?;
        let mut name =
            Some(import.alias.as_ref().map_or(dotted, |alias| alias.name.clone())).filter(|name| name != "_");
        import.alias.iter().for_each(|alias| self.note_same(alias.span, import.target.span));
        let mut application = None;
        if !import.arguments.is_empty() {
            import.alias.iter().try_for_each(|alias| self.check_module_name(alias))?;
            name = name.filter(|_| import.alias.is_some());
            let arguments = self.given_arguments(&import.arguments)?;
            let applied = self.apply_module(span, name.clone(), Vec::new(), &module, arguments)?;
            (application, module) = (Some(applied.0), applied.1);
        }
        let name = name.map(|name| (name, Access::Private));
        self.introduce(module, &import.target, name, import.opens.then_some(site), &import.directive)?;
        Ok(application)
    }

    fn import(&mut self, name: Name, span: Span) -> Scoped<ModuleEntry> {
        let Some(interface) = self.imports.by_name(&name) else {
            return self.fail(span, ErrorKind::UnknownModule { name, similar: Vec::new() });
        };
        if let Some(text) = &interface.warning_on_import {
            self.problems.warn(span, WarningKind::FromLibrary(text.clone()));
        }
        for (role, function) in &interface.literal_functions {
            if self.tables.literal_functions.iter().all(|(known, _)| known != role) {
                self.tables.literal_functions.push((*role, function.clone()));
            }
        }
        self.note_module(span, &interface.top);
        Ok(interface.top.clone())
    }

    /// Names the module, opens it, or both. The directive belongs to the opening if there is one.
    fn introduce(
        &mut self,
        module: ModuleEntry,
        written: &QName,
        name: Option<(Name, Access)>,
        opens: Option<Site>,
        directive: &ImportDirective,
    ) -> Scoped<()> {
        let members = self.select(&module, written, directive)?;
        let is_in_module = matches!(opens, Some(Site::Module(_))) && self.home.section.index > 0;
        if let Some(span) = directive.public.filter(|_| !is_in_module && opens != Some(Site::Let)) {
            self.problems.ignore(span, Ignored::Public);
        }
        let Some(site) = opens else {
            if let Some((name, access)) = name {
                let restricted = self.with_members(module, members);
                let named = self.with_earlier_import(&name, restricted);
                self.bind_module(&name, named, access);
            }
            return Ok(());
        };
        let members = members.unwrap_or_else(|| self.namespace(module.members));
        let access = if directive.public.is_some() && is_in_module { Access::Public } else { Access::Private };
        let route = module.member_route.clone();
        if let Some((name, access)) = name {
            self.bind_module(&name, module, access);
        }
        self.open(&members, &route, written.span, access, site)
    }

    pub(super) fn with_members(&mut self, module: ModuleEntry, members: Option<Arc<Namespace>>) -> ModuleEntry {
        ModuleEntry { members: members.map_or(module.members, |members| self.new_namespace(members)), ..module }
    }

    /// A second import of a module adds to what the first one shows.
    fn with_earlier_import(&mut self, name: &Name, module: ModuleEntry) -> ModuleEntry {
        let earlier = self.visible.modules.get(name).find(|earlier| earlier.is_same(&module));
        let Some(earlier) = earlier.filter(|earlier| earlier.members != module.members) else { return module };
        let (mut both, later) = (Namespace::clone(&self.namespace(earlier.members)), self.namespace(module.members));
        later.names.iter().for_each(|(name, entry)| both.add(name.clone(), entry.clone()));
        later
            .modules
            .iter()
            .for_each(|(name, inner)| both.add_module(name.clone(), inner.clone(), self.instances_of(inner)));
        ModuleEntry { members: self.new_namespace(Arc::new(both)), ..module }
    }

    pub(super) fn given_arguments(&mut self, items: &[concrete::Expr]) -> Scoped<ModuleArguments> {
        self.module_arguments(items).map(ModuleArguments::Given)
    }

    fn written_arguments(&mut self, written: &concrete::ModuleArguments) -> Scoped<ModuleArguments> {
        match written {
            concrete::ModuleArguments::Given(items) => self.given_arguments(items),
            concrete::ModuleArguments::Instance => Ok(ModuleArguments::Instance),
        }
    }

    pub(super) fn apply_module(
        &mut self,
        span: Span,
        name: Option<Name>,
        params: Vec<Binding>,
        target: &ModuleEntry,
        arguments: ModuleArguments,
    ) -> Scoped<(ModuleApplication, ModuleEntry)> {
        self.check_route(&target.member_route, span)?;
        if self.namespace(target.members).instances.len() > MOST_INSTANCES {
            return self.fail(span, ErrorKind::Limit(Limit::Instances));
        }
        let id = self.fresh_section();
        let module = ModuleEntry { member_route: target.member_route.then(id), ..ModuleEntry::new(id, target.members) };
        let route = target.route.clone();
        Ok((ModuleApplication { id, name, span, params, target: target.section, route, arguments }, module))
    }

    pub(super) fn check_route(&mut self, route: &Route, span: Span) -> Scoped<()> {
        let mut steps = std::iter::successors(route.split_last(), |(earlier, _)| earlier.split_last());
        if steps.nth(LONGEST_ROUTE).is_some() { self.fail(span, ErrorKind::Limit(Limit::Applications)) } else { Ok(()) }
    }
}
