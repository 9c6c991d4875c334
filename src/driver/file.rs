//! One source file: its text, and what the import graph needs to know of it.

use super::cache::{Cache, Entry};
use super::search::Origin;
use super::{Settings, embedded, text};
use crate::base::{ModuleId, Name, Span};
use crate::report::driver::Error;
use crate::report::{self, Diagnostic, Source};
use crate::syntax::{self, Format, Parsed, tree};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};
use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Word {
    pub text: Name,
    pub span: Span,
}

/// The cache keeps this, so that an unchanged file is not parsed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Header {
    /// `None` if the file leaves its module unnamed.
    pub module: Option<Word>,
    pub options: Vec<Word>,
    /// The first import of each module.
    pub imports: Vec<Word>,
}

impl Header {
    fn of(file: &tree::File) -> Header {
        let dotted = |name: &tree::QName| Word {
            text: name.parts().map(Name::as_str).collect::<Vec<_>>().join(".").into(),
            span: name.span,
        };
        let mut seen = rustc_hash::FxHashSet::default();
        Header {
            module: Some(dotted(&file.module.name)).filter(|name| name.text != "_"),
            options: file.options.iter().map(|word| Word { text: word.name.clone(), span: word.span }).collect(),
            imports: file.imports.iter().map(dotted).filter(|name| seen.insert(name.text.clone())).collect(),
        }
    }
}

pub(super) struct File {
    pub id: ModuleId,
    pub origin: Origin,
    pub source: Arc<Source>,
    pub text_hash: u128,
    pub header: Header,
    /// What reading and parsing found wrong.
    pub errors: Vec<Diagnostic>,
    /// What the cache holds for this very text.
    pub entry: Option<Entry>,
    parsed: Mutex<Option<Parsed>>,
}

impl File {
    pub fn load(id: ModuleId, origin: Origin, name: String, settings: &Settings, cache: Option<&Cache>) -> File {
        let text = match &origin {
            Origin::Embedded(module) => Ok(embedded::text(module).unwrap_or_default().to_owned()),
            Origin::Text(text) => Ok(text.to_string()),
            Origin::Disk(path) => match text::read(path, settings.file_size_limit) {
                Ok(_) if origin.stem().is_none() => Err(Error::NotSource { file: name.clone() }),
                text => text.map_err(|error| Error::Read { file: name.clone(), error }),
            },
        };
        let mut file = match text {
            Ok(text) => File::new(id, origin, Source::new(name, text)),
            Err(error) => return File::failed(id, origin, name, &error),
        };
        file.entry = cache.and_then(|cache| cache.read(&file.origin, file.text_hash));
        if let Some(entry) = &file.entry {
            file.header = entry.header().clone();
        } else {
            let parsed = file.parse(settings);
            file.header = Header::of(&parsed.file);
            file.errors = parsed.errors.iter().map(report::syntax::diagnostic).collect();
            file.parsed = Mutex::new(Some(parsed));
        }
        file
    }

    pub fn failed(id: ModuleId, origin: Origin, name: String, error: &Error) -> File {
        File { errors: vec![report::driver::diagnostic(error)], ..File::new(id, origin, Source::new(name, "")) }
    }

    fn new(id: ModuleId, origin: Origin, source: Source) -> File {
        let text_hash = xxh3_128(source.text.as_bytes());
        let (header, errors, entry, parsed) = Default::default();
        File { id, origin, source: Arc::new(source), text_hash, header, errors, entry, parsed }
    }

    /// The concrete tree, which the file does not keep afterwards.
    pub fn parse(&self, settings: &Settings) -> Parsed {
        let kept = self.parsed.lock().unwrap_or_else(PoisonError::into_inner).take();
        let format = match &self.origin {
            Origin::Disk(path) => Format::of_file_name(&path.to_string_lossy()),
            Origin::Embedded(_) | Origin::Text(_) => None,
        };
        kept.unwrap_or_else(|| {
            syntax::parse(&self.source.text, format.unwrap_or(Format::Plain), settings.syntax_limits)
        })
    }

    pub fn is_readable(&self) -> bool {
        self.errors.is_empty()
    }

    /// A module with no name is named after its file.
    pub fn module_name(&self) -> Name {
        let declared = self.header.module.as_ref().map(|name| name.text.clone());
        declared.unwrap_or_else(|| self.origin.stem().unwrap_or_default().into())
    }
}
