//! The result of checking one draft, and the places that it can point to.

use super::Draft;
use crate::base::{ModuleId, Span};
use crate::driver::{Edited, Opened, Origin, unpack};
use crate::report::{Diagnostic, Source};
use crate::scope::{Survey, Viewpoint};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct Analysis {
    pub(super) draft: Draft,
    pub(super) checked: Edited,
}

pub(crate) struct Location {
    /// `None` for the analysed file.
    pub path: Option<PathBuf>,
    pub source: Arc<Source>,
    pub span: Span,
}

/// The analysed file with what scoping knows of it, as seen from one offset.
pub(super) struct Sight<'a> {
    pub analysis: &'a Analysis,
    pub opened: &'a Opened,
    pub survey: Survey,
    pub scope: Viewpoint<'a>,
}

impl Analysis {
    pub fn source(&self) -> &Source {
        &self.checked.file.source
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.checked.diagnostics
    }

    pub(super) fn imports(&self, path: &Path) -> bool {
        let origin = Origin::of_path(path);
        origin != self.checked.file.origin && self.checked.files.values().any(|file| file.origin == origin)
    }

    /// Something on disk that the check has looked at has changed since.
    pub(super) fn is_outdated(&self) -> bool {
        self.checked.is_outdated()
    }

    /// An editor can open only files, so a module of the embedded library is written to one.
    pub fn locate(&self, module: Option<ModuleId>, span: Span) -> Option<Location> {
        let file = module.map_or(Some(&self.checked.file), |module| self.checked.files.get(&module))?;
        let path = match &file.origin {
            _ if file.id == self.checked.file.id => None,
            Origin::Disk(path) => Some(path.clone()),
            Origin::Embedded(module) => Some(unpack(module, &file.source.text).ok()?),
            Origin::Nowhere => return None,
        };
        Some(Location { path, source: file.source.clone(), span })
    }

    pub(super) fn sight(&self, offset: u32) -> Option<Sight<'_>> {
        let opened = self.checked.opened.as_deref()?;
        let (survey, scope) = opened.survey(&opened.concrete, offset);
        Some(Sight { analysis: self, opened, survey, scope })
    }
}
