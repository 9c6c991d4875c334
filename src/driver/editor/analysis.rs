//! The result of checking one draft, and the places that it can point to.

use super::Draft;
use crate::base::{ModuleId, Span};
use crate::driver::file::File;
use crate::driver::search::Origin;
use crate::driver::{Footprint, Opened, Snapshot, cache, embedded};
use crate::report::{Diagnostic, Source};
use crate::scope::{self, Survey, Viewpoint};
use crate::syntax::{self, Token};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

pub(crate) struct Analysis {
    pub diagnostics: Vec<Diagnostic>,
    /// What is wrong with the text of a file that an import or an option keeps from being judged.
    pub(super) withheld: Vec<Diagnostic>,
    pub(super) draft: Draft,
    pub(super) file: Arc<File>,
    /// This one and all that it imports.
    pub(super) files: FxHashMap<ModuleId, Arc<File>>,
    /// There is one in spite of almost any error.
    pub(super) opened: Option<Box<Opened>>,
    /// Where imports are looked for.
    pub(super) folders: Vec<PathBuf>,
    pub(super) footprint: Footprint,
    pub(super) seen: Snapshot,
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
        &self.file.source
    }

    pub fn imports(&self, path: &Path) -> bool {
        let origin = Origin::of_path(path);
        origin != self.file.origin && self.files.values().any(|file| file.origin == origin)
    }

    /// Something on disk that the check has looked at has changed since.
    pub fn is_outdated(&self) -> bool {
        self.footprint.snapshot() != self.seen
    }

    /// An editor can open only files, so a module of the embedded library is written to one.
    pub fn locate(&self, module: Option<ModuleId>, span: Span) -> Option<Location> {
        let file = module.map_or(Some(&self.file), |module| self.files.get(&module))?;
        let path = match &file.origin {
            _ if file.id == self.file.id => None,
            Origin::Disk(path) => Some(path.clone()),
            Origin::Embedded(module) => Some(unpack(module, &file.source.text).ok()?),
            Origin::Nowhere => return None,
        };
        Some(Location { path, source: file.source.clone(), span })
    }

    pub(super) fn sight(&self, offset: u32) -> Option<Sight<'_>> {
        let opened = self.opened.as_deref()?;
        let (survey, scope) = opened.survey(&opened.concrete, offset);
        Some(Sight { analysis: self, opened, survey, scope })
    }
}

impl Opened {
    fn survey(&self, file: &syntax::tree::File, cursor: u32) -> (Survey, Viewpoint<'_>) {
        scope::survey(file, self.signature.own.id, &self.name, &self.options, &self.imports, cursor)
    }

    pub(super) fn text_with(&self, replaced: Span, replacement: &str) -> String {
        let mut text = self.source.text.clone();
        text.replace_range(replaced.range(), replacement);
        text
    }

    pub(super) fn survey_with(&self, replaced: Span, replacement: &str) -> Survey {
        self.survey(&syntax::parse(&self.text_with(replaced, replacement), self.format, self.limits).file, 0).0
    }

    pub(super) fn tokens(&self) -> Vec<Token> {
        syntax::tokens(&self.source.text, self.format, self.limits)
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.source.text.get(span.range()).unwrap_or_default()
    }
}

/// The copy is read-only, since a change to it would have no effect.
fn unpack(module: &str, text: &str) -> io::Result<PathBuf> {
    let top = cache::default_folder().ok_or(io::ErrorKind::NotFound)?;
    let path = cache::folder_of_build(&top).join("library").join(embedded::file_name(module));
    if fs::read_to_string(&path).is_ok_and(|found| found == text) {
        return Ok(path);
    }
    let draft = path.with_extension(format!("{}.draft", std::process::id()));
    path.parent().map(fs::create_dir_all).transpose()?;
    fs::write(&draft, text)?;
    let mut permissions = draft.metadata()?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&draft, permissions)?;
    fs::rename(&draft, &path).map(|()| path)
}
