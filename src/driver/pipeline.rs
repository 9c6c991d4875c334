//! One module, from the cache or through the phases.

use super::cache::{Cache, Key, Stamp};
use super::memory::{Editing, Premises};
use super::plan::{Plan, UnitIndex};
use super::product::{Imports, Product};
use super::trust::Standing;
use super::{Opened, Settings, Status, Verdict, Want, guarded};
use crate::core::{Module, Signature};
use crate::report::driver::Error;
use crate::report::{self, Diagnostic, Sources};
use crate::{elab, scope};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock};

/// Nobody reads more about one file.
const MOST_DIAGNOSTICS: usize = 500;

pub(super) struct Outcome {
    pub status: Status,
    pub diagnostics: Vec<Diagnostic>,
    /// The unit with the errors that kept this one from being checked.
    pub blocked_by: Option<UnitIndex>,
    /// There is one if the status is `Ok`, unless the file is being edited.
    product: Option<Arc<Product>>,
    opened: Mutex<Option<Box<Opened>>>,
}

impl Outcome {
    fn of(mut diagnostics: Vec<Diagnostic>) -> Outcome {
        let status = Status::of_file(&diagnostics);
        if diagnostics.len() > MOST_DIAGNOSTICS {
            let more = format!("{} more messages about this file are left out", diagnostics.len() - MOST_DIAGNOSTICS);
            diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
            diagnostics.truncate(MOST_DIAGNOSTICS);
            diagnostics[MOST_DIAGNOSTICS - 1].notes.push(more);
        }
        Outcome { status, diagnostics, blocked_by: None, product: None, opened: Mutex::default() }
    }

    fn failed(error: &Error) -> Outcome {
        Outcome::of(vec![report::driver::diagnostic(error)])
    }
}

pub(super) struct Pipeline<'a> {
    settings: &'a Settings,
    cache: Option<&'a Cache>,
    plan: &'a Plan,
    want: Want,
    editing: Option<Editing<'a>>,
    outcomes: Vec<OnceLock<Outcome>>,
    pub sources: Arc<Sources>,
}

impl<'a> Pipeline<'a> {
    pub fn new(settings: &'a Settings, cache: Option<&'a Cache>, plan: &'a Plan, want: Want) -> Pipeline<'a> {
        let outcomes = plan.units.iter().map(|_| OnceLock::new()).collect();
        let sources = Arc::new(plan.units.iter().map(|unit| (unit.file.id, unit.file.source.clone())).collect());
        Pipeline { settings, cache, plan, want, editing: None, outcomes, sources }
    }

    pub fn for_editor(self, editing: Editing<'a>) -> Pipeline<'a> {
        Pipeline { editing: Some(editing), ..self }
    }

    /// `None` until the unit has run.
    pub fn outcome(&self, unit: UnitIndex) -> Option<&Outcome> {
        self.outcomes.get(unit)?.get()
    }

    fn product(&self, unit: UnitIndex) -> Option<&Arc<Product>> {
        self.outcome(unit)?.product.as_ref()
    }

    pub fn verdict(&self, file: &'a str, unit: UnitIndex) -> Verdict<'a> {
        let outcome = self.outcome(unit);
        Verdict {
            file,
            status: outcome.map_or(Status::Internal, |outcome| outcome.status),
            blocked_by: outcome.and_then(|it| it.blocked_by).map(|unit| &*self.plan.units[unit].file.source.name),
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
        if worst.is_some() || !unit.errors.is_empty() || !unit.file.is_readable() {
            let errors = unit.errors.iter().map(report::driver::diagnostic);
            let own = Outcome::of(unit.file.errors.iter().cloned().chain(errors).collect());
            let blocked_by = worst.map(|(import, outcome)| outcome.blocked_by.unwrap_or(import));
            // An editor still asks about the file. What this check finds wrong may only follow from the rest.
            let partial = self.editing.filter(|_| unit.is_given).and_then(|_| self.check(index, None, true).ok());
            return Outcome {
                status: worst.map_or(own.status, |(_, it)| it.status.max(own.status)),
                blocked_by,
                opened: partial.map(|partial| partial.opened).unwrap_or_default(),
                ..own
            };
        }
        match self.editing.filter(|_| !unit.is_given) {
            Some(editing) => self.remembered(index, editing),
            None => self.cached_or_checked(index),
        }
    }

    fn remembered(&self, index: UnitIndex, Editing { memory, .. }: Editing) -> Outcome {
        let unit = &self.plan.units[index];
        let imports = unit.imports.iter().filter_map(|&(_, import)| self.product(import).cloned()).collect();
        let premises = Premises { file: unit.file.clone(), flags: unit.flags.clone(), imports };
        let (diagnostics, product) = memory.result(premises, || {
            let outcome = self.cached_or_checked(index);
            (outcome.diagnostics, outcome.product)
        });
        Outcome { product, ..Outcome::of(diagnostics) }
    }

    fn cached_or_checked(&self, index: UnitIndex) -> Outcome {
        let unit = &self.plan.units[index];
        let stamps: Option<Vec<Stamp>> = unit.imports.iter().map(|&(_, import)| self.product(import)?.stamp).collect();
        let key = stamps.map(|stamps| Key::of((unit.file.id, unit.file.text_hash, &unit.flags, stamps)));
        let is_opened = unit.is_given && self.want == Want::Contents;
        let cached = key.filter(|_| !is_opened).and_then(|key| self.cached(index, key));
        cached.unwrap_or_else(|| self.check(index, key, is_opened).unwrap_or_else(|error| Outcome::failed(&error)))
    }

    fn cached(&self, index: UnitIndex, key: Key) -> Option<Outcome> {
        let file = &self.plan.units[index].file;
        let entry = file.entry.as_ref().filter(|entry| entry.key() == key)?;
        let module = Arc::new(entry.module()?);
        let product = Product { file: file.clone(), module, interface: OnceLock::new(), stamp: Some(entry.stamp()) };
        Some(Outcome { product: Some(Arc::new(product)), ..Outcome::of(entry.warnings().to_vec()) })
    }

    /// A signature with every module that the unit reaches, and those modules.
    fn imports(&self, index: UnitIndex) -> Result<(Signature, Imports), Error> {
        let unit = &self.plan.units[index];
        let mut signature = Signature::new(Module::new(unit.file.id, 0));
        let mut imports = Imports::default();
        for (reached, through) in self.plan.reach(index) {
            let Some(product) = self.product(reached) else { continue };
            if let Err(clash) = signature.import(product.module.clone()) {
                let first = (clash.first.module, signature.def(clash.first).map(|def| def.span).unwrap_or_default());
                return Err(Error::BuiltinClash { span: through.span, role: clash.role, first });
            }
            imports.all.insert(product.module.id, product.clone());
        }
        let direct = unit.imports.iter().filter_map(|(name, it)| Some((name.text.clone(), self.product(*it)?.clone())));
        imports.direct.extend(direct);
        Ok((signature, imports))
    }

    fn check(&self, index: UnitIndex, key: Option<Key>, is_opened: bool) -> Result<Outcome, Error> {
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
        let input =
            if diagnostics.iter().any(Diagnostic::is_error) { elab::Input::Damaged } else { elab::Input::Whole };
        let edited = self.editing.filter(|_| unit.is_given);
        let checked = match edited {
            Some(editing) => elab::check_for_editor(&scoped.file, input, signature, options, editing.cancellation),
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
        let mut outcome =
            Outcome::of(diagnostics.into_iter().filter_map(|it| unit.flags.warnings.filter(it)).collect());

        // Nothing imports the edited file in this run, and its check may have been cancelled.
        if outcome.status == Status::Ok && edited.is_none() {
            let (module, interface) = (Arc::new(checked.signature.own.clone()), Arc::new(scoped.interface));
            let store = self.cache.zip(key).filter(|_| file.is_saved);
            let stamp =
                store.and_then(|(cache, key)| cache.write(file, key, &outcome.diagnostics, &interface, &module));
            let interface = OnceLock::from(Some(interface));
            outcome.product = Some(Arc::new(Product { file: file.clone(), module, interface, stamp }));
        }
        if let Some(concrete) = concrete {
            let reached = self.plan.reach(index).into_iter().map(|(reached, _)| &self.plan.units[reached]);
            outcome.opened = Mutex::new(Some(Box::new(Opened {
                signature: checked.signature,
                source: file.source.clone(),
                sources: self.sources.clone(),
                timings: checked.timings,
                notes: checked.notes,
                options: options.clone(),
                limits: self.settings.syntax_limits,
                name: file.module_name(),
                format: file.format(),
                concrete,
                top_level: scoped.top_level,
                imports,
                standings: reached.chain([unit]).map(|unit| (unit.file.id, Standing::of(unit))).collect(),
            })));
        }
        Ok(outcome)
    }
}
