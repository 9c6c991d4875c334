//! The files that an editor has open, and the check of one of them.

use super::Analysis;
use super::memory::{Editing, Memory};
use crate::base::Cancellation;
use crate::driver::{Input, Origin, Runner, Settings, StartError};
use crate::report::{self, Diagnostic};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct Workspace {
    runner: Runner,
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
        Ok(Workspace { runner: Runner::new(settings)?, buffers: FxHashMap::default(), memory: Memory::default() })
    }

    /// From now on, files that import this one see this text.
    pub(super) fn open(&mut self, path: &Path, text: Arc<str>) {
        self.buffers.insert(Origin::of_path(path), text);
    }

    pub(super) fn close(&mut self, path: &Path) {
        self.buffers.remove(&Origin::of_path(path));
    }

    /// A file that the editor does not have open.
    pub fn read(&self, path: PathBuf) -> Result<Draft, Box<Diagnostic>> {
        match crate::driver::text::read(&path, self.runner.settings.file_size_limit) {
            Ok(text) => Ok(Draft { path: Some(path), text: text.into(), cancellation: Cancellation::default() }),
            Err(error) => {
                let file = path.display().to_string();
                Err(Box::new(report::driver::diagnostic(&report::driver::Error::Read { file, error })))
            }
        }
    }

    pub fn analyse(&self, draft: &Draft) -> Result<Analysis, Cancelled> {
        let Draft { path, text, cancellation } = draft;
        if cancellation.is_cancelled() {
            return Err(Cancelled);
        }
        let mut buffers = self.buffers.clone();
        buffers.extend(path.as_ref().map(|path| (Origin::of_path(path), text.clone())));
        let editing = Editing { buffers: &buffers, memory: &self.memory, cancellation };
        let input =
            path.clone().filter(|path| !path.is_dir()).map_or_else(|| Input::Text(text.to_string()), Input::Path);
        let checked = self.runner.check_edited(input, &editing).ok_or(Cancelled)?;
        Ok(Analysis { draft: draft.clone(), checked })
    }
}
