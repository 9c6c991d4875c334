//! A run loads the files (`load`), orders them (`plan`), and passes each through the phases (`pipeline`, `phases`) as
//! soon as its imports are done (`schedule`). That of an editor (`edited`) sees the disk through an `overlay`.

mod edited;
mod load;
mod overlay;
mod phases;
mod pipeline;
pub(super) mod plan;
pub(super) mod product;
mod schedule;

pub(crate) use edited::Edited;
pub(crate) use overlay::{Conclusion, Overlay, Premises};

use super::cache::Cache;
use super::files::library::Installed;
use super::{Footprint, Input, Opened, Settings, Status};
use crate::base::stack;
use crate::report::driver::LibraryError;
use crate::report::{Diagnostic, Source, Sources};
use load::Loader;
use pipeline::Pipeline;
use plan::Plan;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// What the caller wants of the files that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    Verdict,
    /// An [`Opened`] for each. They are checked afresh, since the cache does not hold all of that.
    Contents,
}

/// What a run tells its caller. Only the timing of `Progress` depends on the number of jobs.
pub(crate) enum Event<'a> {
    /// Every file has been read, and none is checked yet.
    Loaded(Footprint),
    Progress {
        done: usize,
        total: usize,
        file: &'a str,
    },
    Diagnostic {
        diagnostic: &'a Diagnostic,
        own: &'a Source,
        others: &'a Sources,
    },
    /// One for each file that is named, in order, after the diagnostics that bear on it.
    Verdict(Verdict<'a>),
}

pub(crate) struct Verdict<'a> {
    pub file: &'a str,
    pub status: Status,
    /// Of its own.
    pub has_errors: bool,
    pub hindrance: Option<Hindrance<'a>>,
    pub opened: Option<Box<Opened>>,
}

/// An error in an import, which keeps a file from passing.
#[derive(Clone, Copy)]
pub(crate) struct Hindrance<'a> {
    /// The file that has the error.
    pub root: &'a str,
    /// The file is checked all the same, against the types of the refused definitions.
    pub is_checked: bool,
}

/// Why no file was looked at.
#[derive(Debug)]
pub(crate) enum StartError {
    /// With the reasons why some installed libraries cannot be read.
    LibraryNotInstalled(String, Vec<LibraryError>),
    NoThreads(String),
}

/// What runs with the same settings share.
pub(crate) struct Runner {
    pub settings: Settings,
    pool: rayon::ThreadPool,
    cache: Option<Cache>,
}

impl Runner {
    /// Starts the threads, if the libraries are there.
    pub fn new(settings: Settings) -> Result<Runner, StartError> {
        if !settings.libraries.is_empty() {
            let installed = Installed::read(settings.library_file.as_deref());
            if let Some(missing) = settings.libraries.iter().find(|name| installed.find(name).is_empty()) {
                return Err(StartError::LibraryNotInstalled(missing.clone(), installed.unreadable));
            }
        }
        let build = |jobs| rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(stack::OF_THREAD).build();
        let pool =
            build(settings.jobs).or_else(|_| build(1)).map_err(|error| StartError::NoThreads(error.to_string()))?;
        let cache = settings.cache.as_ref().map(|folder| Cache::new(folder, &settings));
        Ok(Runner { settings, pool, cache })
    }
}

/// Checks files, or the files in folders, with their imports. `listen` may end the run early.
pub(crate) fn check(
    settings: &Settings,
    inputs: &[Input],
    want: Want,
    listen: &mut dyn FnMut(Event) -> ControlFlow<()>,
) -> Result<(), StartError> {
    let Runner { pool, cache, .. } = Runner::new(settings.clone())?;
    let mut loader = Loader::new(settings, cache.as_ref(), &pool);
    let given = loader.load(inputs);
    let _ = listen(Event::Loaded(loader.footprint(inputs)));
    let plan = Plan::new(loader, given);
    let pipeline = Pipeline::new(settings, cache.as_ref(), &plan, want);

    let (mut done, mut told_units, mut told_files) = (0, 0, 0);
    // A warning about a library holds for each of its files, and is told once.
    let mut told_warnings = FxHashSet::default();
    schedule::run(&plan, &pool, &|unit| pipeline.run(unit), |unit| {
        done += 1;
        listen(Event::Progress { done, total: plan.units.len(), file: &plan.units[unit].file.source.name })?;
        while let Some(outcome) = pipeline.outcome(told_units) {
            let unit = &plan.units[told_units];
            for diagnostic in outcome.diagnostics.iter().filter(|diagnostic| unit.is_given || diagnostic.is_error()) {
                if diagnostic.is_error() || diagnostic.primary.is_some() || told_warnings.insert(&diagnostic.message) {
                    listen(Event::Diagnostic { diagnostic, own: &unit.file.source, others: &pipeline.sources })?;
                }
            }
            told_units += 1;
            while let Some((file, unit)) = plan.given.get(told_files).filter(|&&(_, unit)| unit < told_units) {
                listen(Event::Verdict(pipeline.verdict(file, *unit)))?;
                told_files += 1;
            }
        }
        ControlFlow::Continue(())
    });
    Ok(())
}
