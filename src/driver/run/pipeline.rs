//! The outcome of each module of a plan: it is blocked by an import, rests on an error in one, or is remembered,
//! cached or checked.

use super::overlay::{Conclusion, Overlay, Premises};
use super::plan::{Plan, UnitIndex};
use super::product::Product;
use crate::driver::cache::{Cache, Key, Stamp};
use crate::driver::{Hindrance, Opened, Settings, Status, Verdict, Want, guarded};
use crate::kernel;
use crate::report::driver::Error;
use crate::report::{self, Diagnostic, Sources};
use std::sync::{Arc, Mutex, OnceLock};

pub(super) struct Outcome {
    pub status: Status,
    pub diagnostics: Vec<Diagnostic>,
    /// What the editor's check of a blocked file has found. It is not shown, since it may only follow from the block.
    pub withheld: Vec<Diagnostic>,
    /// The imported unit whose errors keep this one from passing.
    pub blocked_by: Option<UnitIndex>,
    /// There is one if the status is `Ok`, unless the file is being edited.
    pub product: Option<Arc<Product>>,
    /// What the check has left of a module that is rejected, or rests on one that is. It is never cached.
    pub remains: Option<Arc<Product>>,
    pub opened: Mutex<Option<Box<Opened>>>,
}

impl Outcome {
    pub fn of(diagnostics: Vec<Diagnostic>) -> Outcome {
        let (status, diagnostics) = (Status::of_file(&diagnostics), report::abridged(diagnostics));
        Outcome {
            status,
            diagnostics,
            withheld: Vec::new(),
            blocked_by: None,
            product: None,
            remains: None,
            opened: Mutex::default(),
        }
    }

    fn failed(error: &Error) -> Outcome {
        Outcome::of(vec![report::driver::diagnostic(error)])
    }
}

pub(super) struct Pipeline<'a> {
    pub settings: &'a Settings,
    pub cache: Option<&'a Cache>,
    pub plan: &'a Plan,
    want: Want,
    pub overlay: Option<&'a dyn Overlay>,
    outcomes: Vec<OnceLock<Outcome>>,
    pub sources: Arc<Sources>,
}

impl<'a> Pipeline<'a> {
    pub fn new(settings: &'a Settings, cache: Option<&'a Cache>, plan: &'a Plan, want: Want) -> Pipeline<'a> {
        let outcomes = plan.units.iter().map(|_| OnceLock::new()).collect();
        let sources = Arc::new(plan.units.iter().map(|unit| (unit.file.id, unit.file.source.clone())).collect());
        Pipeline { settings, cache, plan, want, overlay: None, outcomes, sources }
    }

    pub fn for_editor(self, overlay: &'a dyn Overlay) -> Pipeline<'a> {
        Pipeline { overlay: Some(overlay), ..self }
    }

    /// `None` until the unit has run.
    pub fn outcome(&self, unit: UnitIndex) -> Option<&Outcome> {
        self.outcomes.get(unit)?.get()
    }

    pub fn product(&self, unit: UnitIndex) -> Option<&Arc<Product>> {
        self.outcome(unit)?.product.as_ref()
    }

    /// What those that import the unit are checked against.
    pub fn product_or_remains(&self, unit: UnitIndex) -> Option<&Arc<Product>> {
        self.product(unit).or_else(|| self.outcome(unit)?.remains.as_ref())
    }

    pub fn admitted_imports(&self, unit: UnitIndex) -> Vec<Arc<kernel::Module>> {
        self.plan.units[unit]
            .imports
            .iter()
            .filter_map(|&(_, import)| Some(self.product_or_remains(import)?.admitted.clone()))
            .collect()
    }

    pub fn verdict(&self, file: &'a str, unit: UnitIndex) -> Verdict<'a> {
        let outcome = self.outcome(unit);
        Verdict {
            file,
            status: outcome.map_or(Status::Internal, |outcome| outcome.status),
            has_errors: outcome.is_none_or(|outcome| outcome.diagnostics.iter().any(Diagnostic::is_error)),
            hindrance: outcome.and_then(|outcome| {
                let root = &self.plan.units[outcome.blocked_by?].file.source.name;
                Some(Hindrance { root, is_checked: outcome.remains.is_some() })
            }),
            opened: outcome.and_then(|outcome| outcome.opened.lock().ok()?.take()),
        }
    }

    /// Its imports have run.
    pub fn run(&self, index: UnitIndex) {
        let outcome = guarded(&self.plan.units[index].file.source.name, || self.decide(index));
        let _ = self.outcomes[index].set(outcome.unwrap_or_else(|error| Outcome::failed(&error)));
    }

    fn decide(&self, index: UnitIndex) -> Outcome {
        let unit = &self.plan.units[index];
        let imported = unit.imports.iter().filter_map(|&(_, import)| Some((import, self.outcome(import)?)));
        let worst = imported.rev().max_by_key(|(_, outcome)| outcome.status).filter(|(_, it)| it.status != Status::Ok);
        let blocked_by = worst.map(|(import, outcome)| outcome.blocked_by.unwrap_or(import));
        let lacks_import = unit.imports.iter().any(|&(_, import)| self.product_or_remains(import).is_none());
        if lacks_import || unit.faults.iter().any(Diagnostic::is_error) || !unit.file.is_readable() {
            let own = Outcome::of(unit.file.errors.iter().chain(&unit.faults).cloned().collect());
            let partial =
                if self.overlay.is_some() && unit.is_given { self.check(index, None, true).ok() } else { None };
            let (withheld, opened) = partial.map(|it| (it.diagnostics, it.opened)).unwrap_or_default();
            return Outcome {
                status: worst.map_or(own.status, |(_, it)| it.status.max(own.status)),
                blocked_by,
                withheld,
                opened,
                ..own
            };
        }
        let mut outcome = match self.overlay {
            _ if blocked_by.is_some() => {
                let own = self.check(index, None, false).unwrap_or_else(|error| Outcome::failed(&error));
                Outcome { status: own.status.max(Status::Rejected), blocked_by, ..own }
            }
            Some(overlay) if !unit.is_given => self.remembered(index, overlay),
            _ => self.cached_or_checked(index),
        };
        // These are not cached, since they depend on more than the module's text and options.
        outcome.diagnostics.splice(0..0, unit.faults.iter().cloned());
        outcome
    }

    fn remembered(&self, index: UnitIndex, overlay: &dyn Overlay) -> Outcome {
        let unit = &self.plan.units[index];
        let imports = unit.imports.iter().filter_map(|&(_, import)| self.product(import).cloned()).collect();
        let premises = Premises { file: unit.file.clone(), flags: unit.flags.clone(), imports };
        let Conclusion { diagnostics, product } = overlay.conclude(premises, &|| {
            let outcome = self.cached_or_checked(index);
            Conclusion { diagnostics: outcome.diagnostics, product: outcome.product }
        });
        Outcome { product, ..Outcome::of(diagnostics) }
    }

    fn cached_or_checked(&self, index: UnitIndex) -> Outcome {
        let unit = &self.plan.units[index];
        let stamps: Option<Vec<Stamp>> = unit.imports.iter().map(|&(_, import)| self.product(import)?.stamp).collect();
        let key = stamps.map(|stamps| Key::of((unit.file.id, unit.file.text_hash, &unit.flags, stamps)));
        let is_opened = unit.is_given && self.want == Want::Contents;
        let cached = if is_opened { None } else { key.and_then(|key| self.cached(index, key)) };
        cached.unwrap_or_else(|| self.check(index, key, is_opened).unwrap_or_else(|error| Outcome::failed(&error)))
    }

    fn cached(&self, index: UnitIndex, key: Key) -> Option<Outcome> {
        let file = &self.plan.units[index].file;
        let entry = file.entry.as_ref().filter(|entry| entry.key() == key)?;
        let (module, admitted) = entry.module(self.admitted_imports(index))?;
        let (module, admitted) = (Arc::new(module), Arc::new(admitted));
        let product =
            Product { file: file.clone(), module, admitted, interface: OnceLock::new(), stamp: Some(entry.stamp()) };
        Some(Outcome { product: Some(Arc::new(product)), ..Outcome::of(entry.warnings().to_vec()) })
    }
}
