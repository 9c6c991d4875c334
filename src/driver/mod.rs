//! Files, include paths, the import graph, the cache and threads.
//!
//! May use every phase and `report`.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `files` | Finding and reading source files and libraries |
//! | `flags` | Agda's options |
//! | `cache` | Checked modules on disk |
//! | `run` | Planning a run, and passing each module through the phases |
//! | `opened` | Questions about a checked file |

pub(crate) mod cache;
mod files;
pub(crate) mod flags;
mod opened;
mod run;
mod status;
#[cfg(test)]
mod tests;

pub(crate) use files::file::File;
pub(crate) use files::footprint::{Footprint, Snapshot};
pub(crate) use files::library::agda_folder;
pub(crate) use files::project::project_inputs;
pub(crate) use files::search::{Origin, module_parts};
pub(crate) use files::text;
pub(crate) use files::unpack::unpack;
pub(crate) use opened::{Entry, Opened, comments};
pub(crate) use run::{
    Conclusion, Edited, Event, Hindrance, Overlay, Premises, Runner, StartError, Verdict, Want, check,
};
pub use status::Status;

use crate::report::driver::Error;
use crate::syntax;
use flags::Flags;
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

/// Turns a panic into an error about `file`, so that the other files are still checked.
pub(crate) fn guarded<T>(file: &str, work: impl FnOnce() -> T) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        Error::Internal { file: file.to_owned(), cause: cause.unwrap_or("a panic").to_owned() }
    })
}
