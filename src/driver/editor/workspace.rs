//! The files that an editor has open, and the check of one of them.

use super::Analysis;
use crate::base::Cancellation;
use crate::driver::cache::Cache;
use crate::driver::load::Loader;
use crate::driver::memory::{Editing, Memory};
use crate::driver::pipeline::Pipeline;
use crate::driver::plan::{Plan, UnitIndex};
use crate::driver::search::Origin;
use crate::driver::{Input, Settings, Snapshot, StartError, Want, schedule, start};
use crate::report::{self, Diagnostic};
use rayon::ThreadPool;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub(crate) struct Workspace {
    settings: Settings,
    pool: ThreadPool,
    cache: Option<Cache>,
    buffers: FxHashMap<Origin, Arc<str>>,
    memory: Memory,
}

/// One version of the text of a file.
#[derive(Clone)]
pub(crate) struct Draft {
    /// Text that is in no file can import only the embedded library.
    pub path: Option<PathBuf>,
    /// Its lines end in `\n`.
    pub text: Arc<str>,
    /// Set once there is a later version.
    pub cancellation: Cancellation,
}

pub(crate) struct Cancelled;

impl Workspace {
    pub fn new(settings: Settings) -> Result<Workspace, StartError> {
        let (pool, cache) = (start(&settings)?, settings.cache.as_ref().map(|folder| Cache::new(folder, &settings)));
        Ok(Workspace { settings, pool, cache, buffers: FxHashMap::default(), memory: Memory::default() })
    }

    /// From now on, files that import this one see this text.
    pub fn open(&mut self, path: &Path, text: Arc<str>) {
        self.buffers.insert(Origin::of_path(path), text);
    }

    pub fn close(&mut self, path: &Path) {
        self.buffers.remove(&Origin::of_path(path));
    }

    /// A file that the editor does not have open.
    pub fn read(&self, path: PathBuf) -> Result<Draft, Box<Diagnostic>> {
        match crate::driver::text::read(&path, self.settings.file_size_limit) {
            Ok(text) => Ok(Draft { path: Some(path), text: text.into(), cancellation: Cancellation::default() }),
            Err(error) => {
                let file = path.display().to_string();
                Err(Box::new(report::driver::diagnostic(&report::driver::Error::Read { file, error })))
            }
        }
    }

    pub fn analyse(&self, draft: &Draft) -> Result<Analysis, Cancelled> {
        let Draft { path, text, cancellation } = draft;
        let go_on = || if cancellation.is_cancelled() { Err(Cancelled) } else { Ok(()) };
        go_on()?;
        let (started, mut buffers) = (SystemTime::now(), self.buffers.clone());
        buffers.extend(path.as_ref().map(|path| (Origin::of_path(path), text.clone())));
        let editing = Editing { buffers: &buffers, memory: &self.memory, cancellation };
        let inputs =
            [path.clone().filter(|path| !path.is_dir()).map_or_else(|| Input::Text(text.to_string()), Input::Path)];

        let mut loader = Loader::new(&self.settings, self.cache.as_ref(), &self.pool).for_editor(editing);
        let given = loader.load(&inputs);
        let (footprint, folders) = (loader.footprint(&[]), loader.folders());
        let seen = footprint.as_read(&Snapshot::default(), started);
        let plan = Plan::new(loader, given);
        let pipeline = Pipeline::new(&self.settings, self.cache.as_ref(), &plan, Want::Contents).for_editor(editing);
        schedule::run(&plan, &self.pool, &|unit| pipeline.run(unit), |_| {
            if go_on().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        go_on()?;

        let (name, unit) = &plan.given[0];
        let mut diagnostics = pipeline.outcome(*unit).map(|outcome| outcome.diagnostics.clone()).unwrap_or_default();
        diagnostics.extend(errors_of_imports(&plan, &pipeline, *unit));
        Ok(Analysis {
            draft: draft.clone(),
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
    let blame = |(name, import): &(crate::driver::file::Word, UnitIndex)| {
        let culprit = pipeline.outcome(*import)?.blocked_by.unwrap_or(*import);
        let error = pipeline.outcome(culprit)?.diagnostics.iter().find(|diagnostic| diagnostic.is_error())?;
        let file = &plan.units[culprit].file;
        Some(report::editor::in_import(error, name.span, file.id, &file.module_name()))
    };
    plan.units[unit].imports.iter().filter_map(blame).collect()
}
