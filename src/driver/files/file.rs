//! One source file: its text, and what the import graph needs to know of it.

use super::search::Origin;
use super::{embedded, text};
use crate::base::{ModuleId, Name, Span};
use crate::driver::cache::{Cache, Entry};
use crate::driver::{Overlay, Settings};
use crate::report::driver::{Error, ReadError};
use crate::report::{self, Diagnostic, Source};
use crate::syntax::{self, Format, Parsed, tree};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};
use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::driver) struct Word {
    pub text: Name,
    pub span: Span,
}

/// The cache keeps this, so that an unchanged file is not parsed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::driver) struct Header {
    /// `None` if the file leaves its module unnamed.
    pub module: Option<Word>,
    /// The words of each pragma.
    pub options: Vec<Vec<Word>>,
    /// The first import of each module.
    pub imports: Vec<Word>,
}

impl Header {
    /// `None` if an error may have hidden the name of the module.
    fn of(Parsed { file, errors, .. }: &Parsed, text: &str) -> Option<Header> {
        let may_be_named = || text.lines().any(|line| line.starts_with("module"));
        if errors.iter().any(|error| matches!(error.kind, syntax::ErrorKind::Limit(_)))
            || (!errors.is_empty() && file.module.name.name == "_" && may_be_named())
        {
            return None;
        }
        let dotted = |name: &tree::QName| Word {
            text: name.parts().map(Name::as_str).collect::<Vec<_>>().join(".").into(),
            span: name.span,
        };
        let word = |word: &tree::Ident| Word { text: word.name.clone(), span: word.span };
        let mut seen = rustc_hash::FxHashSet::default();
        Some(Header {
            module: Some(dotted(&file.module.name)).filter(|name| name.text != "_"),
            options: file.options.iter().map(|pragma| pragma.iter().map(word).collect()).collect(),
            imports: file.imports.iter().map(dotted).filter(|name| seen.insert(name.text.clone())).collect(),
        })
    }
}

/// A file that has a number, and is still to be read.
#[derive(Clone)]
pub(in crate::driver) struct Unread {
    pub id: ModuleId,
    pub origin: Origin,
    /// As messages show it.
    pub name: String,
    /// Plain Agda that stands in for what the origin holds.
    pub unsaved: Option<String>,
}

impl Unread {
    fn text(&mut self, settings: &Settings, overlay: Option<&dyn Overlay>) -> Result<String, Error> {
        let (file, limit) = (|| self.name.clone(), settings.file_size_limit);
        let read = |path| match overlay.and_then(|overlay| overlay.buffer(&self.origin)) {
            Some(text) if text.len() as u64 > limit => Err(ReadError::TooLarge { limit }),
            Some(text) => Ok(text.to_owned()),
            None => text::read(path, limit),
        };
        match (&mut self.unsaved, &self.origin) {
            (Some(text), _) => Ok(std::mem::take(text)),
            (None, Origin::Embedded(module)) => Ok(embedded::text(module).unwrap_or_default().to_owned()),
            (None, Origin::Nowhere) => Ok(String::new()),
            (None, Origin::Disk(path)) => match read(path) {
                Ok(_) if self.origin.stem().is_none() => Err(Error::NotSource { file: file() }),
                text => text.map_err(|error| Error::Read { file: file(), error }),
            },
        }
    }
}

pub(crate) struct File {
    pub id: ModuleId,
    pub origin: Origin,
    pub source: Arc<Source>,
    pub text_hash: u128,
    pub is_saved: bool,
    /// `None` if reading or parsing failed so badly that nothing more can be checked.
    header: Option<Header>,
    /// What reading and parsing found wrong.
    pub errors: Vec<Diagnostic>,
    /// What the cache holds for this very text.
    pub(in crate::driver) entry: Option<Entry>,
    parsed: Mutex<Option<Parsed>>,
}

impl File {
    pub(in crate::driver) fn load(
        mut unread: Unread,
        settings: &Settings,
        cache: Option<&Cache>,
        overlay: Option<&dyn Overlay>,
    ) -> Arc<File> {
        match unread.text(settings, overlay) {
            Ok(text) => overlay
                .and_then(|overlay| overlay.known_file(&unread.origin))
                .filter(|file| file.id == unread.id && file.source.text == text)
                .unwrap_or_else(|| Arc::new(File::with_header(unread, text, settings, cache))),
            Err(error) => Arc::new(File::failed(unread, &error)),
        }
    }

    fn with_header(unread: Unread, text: String, settings: &Settings, cache: Option<&Cache>) -> File {
        let mut file = File::new(unread, text);
        if file.is_saved {
            file.entry = cache.and_then(|cache| cache.read(&file.origin, file.text_hash));
        }
        if let Some(entry) = &file.entry {
            file.header = Some(entry.header().clone());
        } else {
            let parsed = file.parse(settings);
            file.header = Header::of(&parsed, &file.source.text);
            file.errors = parsed.errors.iter().map(report::syntax::diagnostic).collect();
            file.parsed = Mutex::new(Some(parsed));
        }
        file
    }

    pub(in crate::driver) fn failed(unread: Unread, error: &Error) -> File {
        let text = if let Error::Read { error, .. } = error { error.text() } else { "" };
        File { errors: vec![report::driver::diagnostic(error)], ..File::new(unread, text.to_owned()) }
    }

    fn new(Unread { id, origin, name, unsaved }: Unread, text: String) -> File {
        let (text_hash, is_saved) = (xxh3_128(text.as_bytes()), unsaved.is_none());
        let (header, errors, entry, parsed) = Default::default();
        File {
            id,
            origin,
            source: Arc::new(Source::new(name, text)),
            text_hash,
            is_saved,
            header,
            errors,
            entry,
            parsed,
        }
    }

    pub fn format(&self) -> Format {
        match &self.origin {
            Origin::Disk(path) if self.is_saved => {
                Format::of_file_name(&path.to_string_lossy()).unwrap_or(Format::Plain)
            }
            _ => Format::Plain,
        }
    }

    /// The concrete tree, which the file does not keep afterwards.
    pub fn parse(&self, settings: &Settings) -> Parsed {
        let kept = self.parsed.lock().unwrap_or_else(PoisonError::into_inner).take();
        kept.unwrap_or_else(|| syntax::parse(&self.source.text, self.format(), settings.syntax_limits))
    }

    pub fn is_readable(&self) -> bool {
        self.header.is_some()
    }

    pub(in crate::driver) fn header(&self) -> &Header {
        static NONE: Header = Header { module: None, options: Vec::new(), imports: Vec::new() };
        self.header.as_ref().unwrap_or(&NONE)
    }

    /// A module with no name is named after its file.
    pub fn module_name(&self) -> Name {
        let declared = self.header().module.as_ref().map(|name| name.text.clone());
        declared.unwrap_or_else(|| self.origin.stem().unwrap_or_default().into())
    }
}
