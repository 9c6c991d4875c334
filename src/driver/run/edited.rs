//! The check of one file that is being edited.

use super::load::Loader;
use super::pipeline::Pipeline;
use super::plan::{Plan, UnitIndex};
use super::{Overlay, Runner, Want, schedule};
use crate::base::ModuleId;
use crate::driver::files::file::Word;
use crate::driver::{File, Footprint, Input, Opened, Snapshot};
use crate::report::{self, Diagnostic};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

pub(crate) struct Edited {
    pub file: Arc<File>,
    /// This one and all that it imports.
    pub files: FxHashMap<ModuleId, Arc<File>>,
    pub diagnostics: Vec<Diagnostic>,
    /// What is wrong with the text of a file that an import or an option keeps from being judged.
    pub withheld: Vec<Diagnostic>,
    /// There is one in spite of almost any error.
    pub opened: Option<Box<Opened>>,
    /// Where imports are looked for.
    pub folders: Vec<PathBuf>,
    footprint: Footprint,
    seen: Snapshot,
}

impl Edited {
    /// Something on disk that the check has looked at has changed since.
    pub fn is_outdated(&self) -> bool {
        self.footprint.snapshot() != self.seen
    }
}

impl Runner {
    /// `None` if the check is cancelled. The input is not a folder.
    pub fn check_edited(&self, input: Input, overlay: &dyn Overlay) -> Option<Edited> {
        let (started, cancellation) = (SystemTime::now(), overlay.cancellation());
        let mut loader = Loader::new(&self.settings, self.cache.as_ref(), &self.pool).for_editor(overlay);
        let given = loader.load(&[input]);
        let (footprint, folders) = (loader.footprint(&[]), loader.folders());
        let seen = footprint.as_read(&Snapshot::default(), started);
        let plan = Plan::new(loader, given);
        let pipeline = Pipeline::new(&self.settings, self.cache.as_ref(), &plan, Want::Contents).for_editor(overlay);
        schedule::run(&plan, &self.pool, &|unit| pipeline.run(unit), |_| {
            if cancellation.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if cancellation.is_cancelled() {
            return None;
        }

        let (name, unit) = &plan.given[0];
        let mut diagnostics = pipeline.outcome(*unit).map(|outcome| outcome.diagnostics.clone()).unwrap_or_default();
        diagnostics.extend(errors_of_imports(&plan, &pipeline, *unit));
        Some(Edited {
            file: plan.units[*unit].file.clone(),
            files: plan.units.iter().map(|unit| (unit.file.id, unit.file.clone())).collect(),
            diagnostics,
            withheld: pipeline.outcome(*unit).map(|outcome| outcome.withheld.clone()).unwrap_or_default(),
            opened: pipeline.verdict(name, *unit).opened,
            folders,
            footprint,
            seen,
        })
    }
}

/// For each import that is refused, the first error that is to blame, moved to the name of the import.
fn errors_of_imports(plan: &Plan, pipeline: &Pipeline, unit: UnitIndex) -> Vec<Diagnostic> {
    let blame = |(name, import): &(Word, UnitIndex)| {
        let culprit = pipeline.outcome(*import)?.blocked_by.unwrap_or(*import);
        let error = pipeline.outcome(culprit)?.diagnostics.iter().find(|diagnostic| diagnostic.is_error())?;
        let file = &plan.units[culprit].file;
        Some(report::editor::in_import(error, name.span, file.id, &file.module_name()))
    };
    plan.units[unit].imports.iter().filter_map(blame).collect()
}
