//! What an editor's runs have beside the disk: its buffers, and the imports of earlier runs.

use crate::base::Cancellation;
use crate::driver::{Conclusion, File, Origin, Overlay, Premises};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The last check of each imported file, so that its size does not depend on the number of runs.
#[derive(Default)]
pub(super) struct Memory(Mutex<FxHashMap<Origin, (Premises, Conclusion)>>);

impl Memory {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<Origin, (Premises, Conclusion)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The overlay of one run.
pub(super) struct Editing<'a> {
    pub buffers: &'a FxHashMap<Origin, Arc<str>>,
    pub memory: &'a Memory,
    pub cancellation: &'a Cancellation,
}

impl Overlay for Editing<'_> {
    fn buffer(&self, origin: &Origin) -> Option<&str> {
        self.buffers.get(origin).map(|text| &**text)
    }

    fn known_file(&self, origin: &Origin) -> Option<Arc<File>> {
        Some(self.memory.entries().get(origin)?.0.file.clone())
    }

    fn conclude(&self, premises: Premises, check: &dyn Fn() -> Conclusion) -> Conclusion {
        let origin = premises.file.origin.clone();
        if let Some((_, known)) = self.memory.entries().get(&origin).filter(|(earlier, _)| *earlier == premises) {
            return known.clone();
        }
        let conclusion = check();
        self.memory.entries().insert(origin, (premises, conclusion.clone()));
        conclusion
    }

    fn cancellation(&self) -> &Cancellation {
        self.cancellation
    }
}
