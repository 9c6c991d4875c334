//! `open`, `import` and `module M = …`, which may stand in a `let` as well as in a module.

use super::{ExprScoper, check_attributes};
use crate::base::{Name, Span};
use crate::scope::Scoped;
use crate::scope::group::Access;
use crate::scope::modules::Site;
use crate::scope::tree::{ModuleApplication, ModuleArguments};
use crate::syntax::tree as concrete;

impl ExprScoper<'_, '_> {
    /// `open`, `import` or `module M = …`.
    pub fn opening(&mut self, span: Span, kind: &concrete::DeclKind, site: Site) -> Scoped<Option<ModuleApplication>> {
        let outcome = match kind {
            concrete::DeclKind::Open(open) => self.open_declaration(span, open, site),
            concrete::DeclKind::ModuleMacro(definition) => self.module_macro(span, definition, site).map(Some),
            concrete::DeclKind::Import(import) => self.import_declaration(span, import, site),
            _ => Ok(None),
        };
        outcome.map_err(|reported| self.problems.lose_names(reported))
    }

    fn open_declaration(&mut self, span: Span, open: &concrete::Open, site: Site) -> Scoped<Option<ModuleApplication>> {
        let module = self.resolver().resolve_module(&open.target)?;
        if matches!(&open.arguments, concrete::ModuleArguments::Given(arguments) if arguments.is_empty()) {
            return self.modules().introduce(module, &open.target, None, Some(site), &open.directive).map(|()| None);
        }
        let arguments = self.written_arguments(&open.arguments)?;
        let (application, module) = self.modules().apply_module(span, None, Vec::new(), &module, arguments)?;
        self.modules().introduce(module, &open.target, None, Some(site), &open.directive)?;
        Ok(Some(application))
    }

    fn module_macro(&mut self, span: Span, written: &concrete::ModuleMacro, site: Site) -> Scoped<ModuleApplication> {
        check_attributes(&written.attributes, self.problems);
        self.modules().check_module_name(&written.name)?;
        let name = Some(written.name.name.clone()).filter(|name| name != "_");
        let (application, module) = self.nested(|scoper| {
            let params = scoper.telescope(&written.params);
            let (target, arguments) =
                (scoper.resolver().resolve_module(&written.target), scoper.written_arguments(&written.arguments));
            scoper.modules().apply_module(span, name.clone(), params, &target?, arguments?)
        })?;
        self.surveyor.note_module(written.name.span, &module);
        let access = if let Site::Module(access) = site { access } else { Access::Private };
        let name = name.map(|name| (name, access));
        self.modules().introduce(module, &written.target, name, written.opens.then_some(site), &written.directive)?;
        Ok(application)
    }

    fn import_declaration(
        &mut self,
        span: Span,
        import: &concrete::Import,
        site: Site,
    ) -> Scoped<Option<ModuleApplication>> {
        let dotted = Name::from(import.target.to_string());
        let mut module = self.modules().import(dotted.clone(), import.target.span)?;
        let mut name =
            Some(import.alias.as_ref().map_or(dotted, |alias| alias.name.clone())).filter(|name| name != "_");
        import.alias.iter().for_each(|alias| self.surveyor.note_same(alias.span, import.target.span));
        if import.opens || !import.arguments.is_empty() {
            self.scope.store.widen_import(&module);
        }
        let mut application = None;
        if !import.arguments.is_empty() {
            match &import.alias {
                Some(alias) => self.modules().check_module_name(alias)?,
                None => name = None,
            }
            let arguments = self.given_arguments(&import.arguments)?;
            let applied = self.modules().apply_module(span, name.clone(), Vec::new(), &module, arguments)?;
            (application, module) = (Some(applied.0), applied.1);
        }
        let name = name.map(|name| (name, Access::Private));
        self.modules().introduce(module, &import.target, name, import.opens.then_some(site), &import.directive)?;
        Ok(application)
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
}
