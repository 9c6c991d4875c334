//! What an editor's runs have beside the disk: its buffers, and the imports of earlier runs.

use super::file::{File, Unread};
use super::flags::Flags;
use super::product::Product;
use super::search::Origin;
use crate::base::Cancellation;
use crate::report::Diagnostic;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy)]
pub(super) struct Editing<'a> {
    /// These stand in for the files on disk.
    pub buffers: &'a FxHashMap<Origin, Arc<str>>,
    pub memory: &'a Memory,
    /// It stops the check of the given file. That of an import goes on, since the next run can use it.
    pub cancellation: &'a Cancellation,
}

impl<'a> Editing<'a> {
    pub fn buffer(&self, origin: &Origin) -> Option<&'a str> {
        self.buffers.get(origin).map(|text| &**text)
    }
}

/// The last check of each imported file, so that its size does not depend on the number of runs.
#[derive(Default)]
pub(super) struct Memory(Mutex<FxHashMap<Origin, (Premises, Conclusion)>>);

/// All that the check of a module depends on.
pub(super) struct Premises {
    pub file: Arc<File>,
    pub flags: Flags,
    pub imports: Vec<Arc<Product>>,
}

/// A module that is refused has no product.
type Conclusion = (Vec<Diagnostic>, Option<Arc<Product>>);

impl Premises {
    fn is(&self, other: &Premises) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
            && self.flags == other.flags
            && self.imports.iter().map(Arc::as_ptr).eq(other.imports.iter().map(Arc::as_ptr))
    }
}

impl Memory {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<Origin, (Premises, Conclusion)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file as an earlier run has read it, if it still has this text.
    pub fn file(&self, unread: &Unread, text: &str) -> Option<Arc<File>> {
        let file = self.entries().get(&unread.origin)?.0.file.clone();
        (file.id == unread.id && file.source.text == text).then_some(file)
    }

    /// Runs `check` unless it has been run on these very premises.
    pub fn result(&self, premises: Premises, check: impl FnOnce() -> Conclusion) -> Conclusion {
        let origin = premises.file.origin.clone();
        if let Some((_, known)) = self.entries().get(&origin).filter(|(earlier, _)| earlier.is(&premises)) {
            return known.clone();
        }
        let conclusion = check();
        self.entries().insert(origin, (premises, conclusion.clone()));
        conclusion
    }
}
