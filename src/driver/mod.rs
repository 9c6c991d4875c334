//! Files, include paths, the import graph, the cache and threads.
//!
//! May use every phase and `report`. A run loads the files (`load`), orders them (`plan`), and
//! passes each through the phases (`pipeline`) as soon as its imports are done (`schedule`). A file whose contents
//! are wanted comes back `opened`, and `outline`, `prompt`, `trust` and `editor` answer questions about it.

pub(crate) mod cache;
mod comments;
pub(crate) mod editor;
mod embedded;
mod file;
pub(crate) mod flags;
mod footprint;
mod library;
mod load;
mod memory;
mod opened;
mod outline;
mod paths;
mod pipeline;
mod plan;
mod product;
mod prompt;
mod schedule;
mod search;
mod status;
pub(crate) mod text;
mod trust;
mod uses;

pub(crate) use footprint::{Footprint, Snapshot};
pub(crate) use opened::Opened;
pub(crate) use prompt::Entry;
pub use status::Status;

use crate::base::stack;
use crate::report::driver::Error;
use crate::report::{Diagnostic, Source, Sources};
use crate::syntax;
use cache::Cache;
use flags::Flags;
use load::Loader;
use pipeline::Pipeline;
use plan::Plan;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub include: Vec<PathBuf>,
    pub libraries: Vec<String>,
    pub library_file: Option<PathBuf>,
    pub no_libraries: bool,
    pub no_default_libraries: bool,
    /// Every module on disk starts from these.
    pub flags: Flags,
    pub file_size_limit: u64,
    pub syntax_limits: syntax::Limits,
    pub cache: Option<PathBuf>,
    pub jobs: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Input {
    /// A source file, or a folder of them.
    Path(PathBuf),
    /// A source file, with plain Agda in place of what it holds on disk.
    Unsaved(PathBuf, String),
    /// A module that is in no file. It can import only the embedded library.
    Text(String),
}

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
    /// The imported file whose errors kept this one from being checked.
    pub blocked_by: Option<&'a str>,
    pub opened: Option<Box<Opened>>,
}

/// Why no file was looked at.
#[derive(Debug)]
pub(crate) enum StartError {
    LibraryNotInstalled(String),
    NoThreads(String),
}

/// The threads of a run, if its libraries are there.
fn start(settings: &Settings) -> Result<rayon::ThreadPool, StartError> {
    if !settings.libraries.is_empty() {
        let installed = library::Installed::read(settings.library_file.as_deref());
        if let Some(missing) = settings.libraries.iter().find(|name| installed.find(name).is_none()) {
            return Err(StartError::LibraryNotInstalled(missing.clone()));
        }
    }
    let build = |jobs| rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(stack::OF_THREAD).build();
    build(settings.jobs).or_else(|_| build(1)).map_err(|error| StartError::NoThreads(error.to_string()))
}

/// Checks files, or the files in folders, with their imports. `listen` may end the run early.
pub(crate) fn check(
    settings: &Settings,
    inputs: &[Input],
    want: Want,
    listen: &mut dyn FnMut(Event) -> ControlFlow<()>,
) -> Result<(), StartError> {
    let pool = start(settings)?;
    let cache = settings.cache.as_ref().map(|folder| Cache::new(folder, settings));
    let mut loader = Loader::new(settings, cache.as_ref(), &pool);
    let given = loader.load(inputs);
    let _ = listen(Event::Loaded(loader.footprint(inputs)));
    let plan = Plan::new(loader, given);
    let pipeline = Pipeline::new(settings, cache.as_ref(), &plan, want);

    let (mut done, mut told_units, mut told_files) = (0, 0, 0);
    schedule::run(&plan, &pool, &|unit| pipeline.run(unit), |unit| {
        done += 1;
        listen(Event::Progress { done, total: plan.units.len(), file: &plan.units[unit].file.source.name })?;
        while let Some(outcome) = pipeline.outcome(told_units) {
            let unit = &plan.units[told_units];
            for diagnostic in outcome.diagnostics.iter().filter(|diagnostic| unit.is_given || diagnostic.is_error()) {
                listen(Event::Diagnostic { diagnostic, own: &unit.file.source, others: &pipeline.sources })?;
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

/// Turns a panic into an error about `file`, so that the other files are still checked.
pub(crate) fn guarded<T>(file: &str, work: impl FnOnce() -> T) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        Error::Internal { file: file.to_owned(), cause: cause.unwrap_or("a panic").to_owned() }
    })
}
