//! What a run for an editor has beside the disk.

use super::product::Product;
use crate::base::Cancellation;
use crate::driver::flags::Flags;
use crate::driver::{File, Origin};
use crate::report::Diagnostic;
use std::sync::Arc;

pub(crate) trait Overlay: Sync {
    /// The text that stands in for a file on disk.
    fn buffer(&self, origin: &Origin) -> Option<&str>;

    /// The file as an earlier run has read it. It is used again if it still has that text.
    fn known_file(&self, origin: &Origin) -> Option<Arc<File>>;

    /// The result of `check` for an import, or an earlier one from the same premises.
    fn conclude(&self, premises: Premises, check: &dyn Fn() -> Conclusion) -> Conclusion;

    /// It stops the check of the given file. That of an import goes on, since the next run can use it.
    fn cancellation(&self) -> &Cancellation;
}

/// All that the check of a module depends on.
pub(crate) struct Premises {
    pub file: Arc<File>,
    pub(super) flags: Flags,
    pub(super) imports: Vec<Arc<Product>>,
}

/// Files and imports are compared by identity.
impl PartialEq for Premises {
    fn eq(&self, other: &Premises) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
            && self.flags == other.flags
            && self.imports.iter().map(Arc::as_ptr).eq(other.imports.iter().map(Arc::as_ptr))
    }
}

#[derive(Clone)]
pub(crate) struct Conclusion {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// A module that is refused has none.
    pub(super) product: Option<Arc<Product>>,
}
