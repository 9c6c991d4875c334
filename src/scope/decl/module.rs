//! The top-level module, and the modules declared in it.

use super::DeclScoper;
use crate::base::Name;
use crate::scope::expr::check_attributes;
use crate::scope::group::Access;
use crate::scope::names::ModuleEntry;
use crate::scope::tree::{Decl, DeclKind, Section};
use crate::scope::{DeclarationFault, ErrorKind, Scoped};
use crate::syntax::tree as concrete;

impl DeclScoper<'_, '_> {
    pub(super) fn top_level(&mut self, file: &concrete::File, name: &str) -> Vec<Decl> {
        if !self.options.no_import_sorts {
            self.modules().import_sorts();
        }
        self.check_header(file, name);
        let mut decls = self.declarations(&file.preamble, false);
        check_attributes(&file.module.attributes, self.problems);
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
            self.problems.error(first.span, ErrorKind::Declaration(DeclarationFault::BeforeTopLevelModule));
        }
    }

    /// What `work` declares is visible until the caller's `nested` ends.
    pub(super) fn in_new_module<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (ModuleEntry, T) {
        let outer = self.scope.home();
        self.scope.enter_new_module();
        let result = work(self);
        (self.scope.leave_module(outer), result)
    }

    /// Enters the module, and stays there.
    fn section(&mut self, module: &concrete::Module, name: Option<Name>) -> Section {
        let first_written = self.scope.local_count();
        let (mentions, params) = self.exprs().generalizing(|exprs| exprs.telescope(&module.params));
        let generalized = self.exprs().bind_mentions(&mentions, first_written);
        self.scope.enter_new_module();
        let body = self.within(|scoper| {
            scoper.around.opaque = None;
            scoper.declarations(&module.body, false)
        });
        Section { id: self.scope.section(), name, generalized, params, body }
    }

    pub(super) fn local_module(&mut self, module: &concrete::Module, access: Access) -> Scoped<Section> {
        check_attributes(&module.attributes, self.problems);
        let Some(name) = module.name.unqualified() else {
            let reported =
                self.problems.error(module.name.span, ErrorKind::Declaration(DeclarationFault::QualifiedLocalModule));
            return Err(self.problems.lose_names(reported));
        };
        let has_own_name = self.modules().check_module_name(&name);
        let outer = self.scope.home();
        let section = self.nested(|scoper| scoper.section(module, Some(name.name.clone()).filter(|name| name != "_")));
        let inner = self.scope.leave_module(outer);
        match has_own_name {
            Ok(()) => self.modules().finish_module(&name, inner, access),
            Err(reported) => _ = self.problems.lose_names(reported),
        }
        Ok(section)
    }
}
