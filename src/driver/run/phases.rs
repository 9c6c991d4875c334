//! One module through parsing, scoping and elaboration.

use super::pipeline::{Outcome, Pipeline};
use super::plan::UnitIndex;
use super::product::{Imports, Product};
use crate::core::{Module, Signature};
use crate::driver::cache::Key;
use crate::driver::opened::{ModuleTrust, Provenance};
use crate::driver::{Opened, Status};
use crate::kernel::{Environment, ModuleError, Rules};
use crate::report::driver::Error;
use crate::report::{self, Diagnostic};
use crate::{elab, scope};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock};

fn not_admitted(error: &ModuleError, signature: &Signature) -> Error {
    let def = if let ModuleError::Assumed(id, _) = error { signature.def(*id) } else { None };
    Error::NotAdmitted {
        span: def.map(|def| def.span).unwrap_or_default(),
        reason: report::kernel::module_error(error, signature),
    }
}

impl Pipeline<'_> {
    /// A signature with every module that the unit reaches, and those modules.
    fn imports(&self, index: UnitIndex) -> Result<(Signature, Imports), Error> {
        let unit = &self.plan.units[index];
        let mut signature = Signature::new(Module::new(unit.file.id, 0));
        let mut imports = Imports::default();
        for (reached, through) in self.plan.reach(index) {
            let Some(product) = self.product_or_remains(reached) else { continue };
            if let Err(clash) = signature.import(product.module.clone()) {
                let first = (clash.first.module, signature.def(clash.first).map(|def| def.span).unwrap_or_default());
                return Err(Error::BuiltinClash { span: through.span, role: clash.role, first });
            }
            imports.all.insert(product.module.id, product.clone());
        }
        let direct = unit
            .imports
            .iter()
            .filter_map(|(name, it)| Some((name.text.clone(), self.product_or_remains(*it)?.clone())));
        imports.direct.extend(direct);
        let environment = Environment::new(unit.file.id, Rules::of(&unit.flags.options), self.admitted_imports(index));
        signature.kernel = environment.map_err(|error| not_admitted(&error, &signature))?;
        Ok((signature, imports))
    }

    /// The module is stored under `key`, if there is one and it is accepted.
    pub(super) fn check(&self, index: UnitIndex, key: Option<Key>, is_opened: bool) -> Result<Outcome, Error> {
        let unit = &self.plan.units[index];
        let (file, options) = (&unit.file, &unit.flags.options);
        let (mut signature, imports) = self.imports(index)?;

        let parsed = file.parse(self.settings);
        let scoped = scope::check_file(&parsed.file, file.id, &file.module_name(), options, &imports);
        let mut diagnostics: Vec<Diagnostic> = parsed.errors.iter().map(report::syntax::diagnostic).collect();
        diagnostics.extend(parsed.warnings.iter().map(report::syntax::warning));
        let concrete = is_opened.then_some(parsed.file);
        diagnostics.extend(scoped.errors.iter().map(report::scope::diagnostic));
        diagnostics.extend(scoped.warnings.iter().map(report::scope::warning));

        signature.own = Module::new(file.id, scoped.file.def_count);
        signature.own.fixities.extend(scoped.interface.fixities().map(|(def, fixity)| (def.index, fixity)));
        let rests_on_error =
            unit.imports.iter().any(|&(_, import)| self.outcome(import).is_some_and(|it| it.remains.is_some()));
        let is_damaged = rests_on_error || diagnostics.iter().any(Diagnostic::is_error);
        let input = if is_damaged { elab::Input::Damaged } else { elab::Input::Whole };
        let edited = if unit.is_given { self.overlay } else { None };
        let checked = match edited {
            Some(overlay) => elab::check_for_editor(&scoped.file, input, signature, options, overlay.cancellation()),
            None => elab::check_file(&scoped.file, input, signature, options),
        };
        // An error of typing around a name that is not in scope only follows from that.
        let unknown = scoped.errors.iter().filter(|it| matches!(it.kind, scope::ErrorKind::UnknownName { .. }));
        let unknown: BTreeSet<u32> = unknown.map(|error| error.span.start).collect();
        let is_news =
            |error: &&elab::Error| unknown.range(error.span.start..).next().is_none_or(|&at| at >= error.span.end);
        diagnostics.extend(
            checked.errors.iter().filter(is_news).map(|error| report::elab::diagnostic(error, &checked.signature)),
        );
        report::spelling::explain(&mut diagnostics, &file.source.text);
        let mut outcome =
            Outcome::of(diagnostics.into_iter().filter_map(|it| unit.flags.warnings.filter(it)).collect());

        if rests_on_error || (outcome.status == Status::Rejected && self.overlay.is_none()) {
            let (module, interface) =
                (Arc::new(checked.signature.own.clone()), Some(Arc::new(scoped.interface)).into());
            let admitted = Arc::new(checked.signature.kernel.abandon());
            outcome.remains = Some(Arc::new(Product { file: file.clone(), module, admitted, interface, stamp: None }));
        } else if outcome.status == Status::Ok && edited.is_none() {
            // Nothing imports the edited file in this run, and its check may have been cancelled.
            let admitted = checked.signature.admitted().map_err(|error| not_admitted(&error, &checked.signature))?;
            let (module, interface) = (Arc::new(checked.signature.own.clone()), Arc::new(scoped.interface));
            let store = if file.is_saved { self.cache.zip(key) } else { None };
            let stamp = store.and_then(|(cache, key)| {
                cache.write(file, key, &outcome.diagnostics, &interface, (&module, &admitted))
            });
            let interface = OnceLock::from(Some(interface));
            outcome.product =
                Some(Arc::new(Product { file: file.clone(), module, admitted: Arc::new(admitted), interface, stamp }));
        }
        if let Some(concrete) = concrete {
            let mut reached: Vec<UnitIndex> = self.plan.reach(index).into_iter().map(|(reached, _)| reached).collect();
            reached.sort_unstable();
            let reached = reached.into_iter().chain([index]).map(|reached| &self.plan.units[reached]);
            outcome.opened = Mutex::new(Some(Box::new(Opened {
                signature: checked.signature,
                source: file.source.clone(),
                sources: self.sources.clone(),
                timings: checked.timings,
                notes: checked.notes,
                options: options.clone(),
                flags: unit.flags.clone(),
                limits: self.settings.syntax_limits,
                name: file.module_name(),
                format: file.format(),
                concrete,
                top_level: scoped.top_level,
                imports,
                provenance: reached.clone().map(|unit| Provenance::of(self.plan, unit)).collect(),
                module_trust: reached.map(|unit| (unit.file.id, ModuleTrust::of(unit))).collect(),
            })));
        }
        Ok(outcome)
    }
}
