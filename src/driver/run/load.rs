//! Reads the given files and all that they import, a wave of files at a time.

use super::overlay::Overlay;
use crate::base::{ModuleId, Name, Options, Span};
use crate::driver::cache::Cache;
use crate::driver::files::file::{File, Unread, Word};
use crate::driver::files::footprint::{Footprint, Place};
use crate::driver::files::search::{self, Finder, Origin, SearchPath};
use crate::driver::files::{embedded, paths};
use crate::driver::flags::Flags;
use crate::driver::{Input, Settings, guarded};
use crate::report::driver::{Error, FlagError, LibraryError};
use crate::scope::PRIMITIVE_MODULE;
use crate::syntax;
use rayon::ThreadPool;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FileIndex(pub usize);

/// A file, as reached along one search path. Its imports depend on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Visit {
    pub file: FileIndex,
    search: usize,
}

#[derive(Clone)]
pub(super) struct Import {
    pub name: Word,
    pub target: Result<Visit, Error>,
}

/// A file that the user names.
pub(super) struct Given {
    pub name: String,
    pub file: FileIndex,
    /// Fails if the file is not named after its module.
    pub visit: Result<Visit, Error>,
    /// If that fails, an editor still has the imports looked for, from the file's own folder.
    pub makeshift: Option<Visit>,
}

/// A file of the input, before it is read.
struct Named {
    path: PathBuf,
    origin: Origin,
    unsaved: Option<String>,
    error: Option<Error>,
}

impl Named {
    fn expand(input: &Input) -> Vec<Named> {
        let on_disk = |path: PathBuf, error| Named { origin: Origin::of_path(&path), path, unsaved: None, error };
        match input {
            Input::Text(text) => {
                let origin = Origin::Nowhere;
                vec![Named { path: origin.shown().into(), origin, unsaved: Some(text.clone()), error: None }]
            }
            Input::Unsaved(path, text) => vec![Named { unsaved: Some(text.clone()), ..on_disk(path.clone(), None) }],
            Input::Path(path) if path.is_dir() => {
                let folder = path.display().to_string();
                match search::source_files(path) {
                    Ok(files) if files.is_empty() => vec![on_disk(path.clone(), Some(Error::EmptyFolder { folder }))],
                    Ok(files) => files.into_iter().map(|file| on_disk(file, None)).collect(),
                    Err(error) => vec![on_disk(path.clone(), Some(Error::Read { file: folder, error }))],
                }
            }
            Input::Path(path) => vec![on_disk(path.clone(), None)],
        }
    }
}

pub(super) struct Loader<'a> {
    settings: &'a Settings,
    cache: Option<&'a Cache>,
    pool: &'a ThreadPool,
    overlay: Option<&'a dyn Overlay>,
    finder: Finder<'a>,
    pub files: Vec<Arc<File>>,
    /// The files that are numbered and not yet read.
    unread: Vec<Unread>,
    numbers: FxHashMap<Origin, FileIndex>,
    ids: FxHashSet<ModuleId>,
    /// The folder of the search path that a file lies under.
    roots: FxHashMap<FileIndex, PathBuf>,
    /// The first has no folders, and is that of the embedded modules.
    searches: Vec<SearchPath>,
    search_of_root: FxHashMap<PathBuf, usize>,
    found: FxHashMap<(usize, Name), Visit>,
    pub imports: FxHashMap<Visit, Vec<Import>>,
}

impl<'a> Loader<'a> {
    pub fn new(settings: &'a Settings, cache: Option<&'a Cache>, pool: &'a ThreadPool) -> Loader<'a> {
        let (files, unread, numbers, ids, roots, search_of_root, found, imports) = Default::default();
        let (finder, searches) = (Finder::new(settings), vec![SearchPath::default()]);
        Loader {
            settings,
            cache,
            pool,
            overlay: None,
            finder,
            files,
            unread,
            numbers,
            ids,
            roots,
            searches,
            search_of_root,
            found,
            imports,
        }
    }

    pub fn for_editor(self, overlay: &'a dyn Overlay) -> Loader<'a> {
        Loader { overlay: Some(overlay), ..self }
    }

    pub fn load(&mut self, inputs: &[Input]) -> Vec<Given> {
        let named: Vec<Named> = inputs.iter().flat_map(Named::expand).collect();
        let number = |named: &Named| self.number(named.origin.clone(), Some(named));
        let files: Vec<FileIndex> = named.iter().map(number).collect();
        self.read_unread();
        let give = |(Named { path, error, .. }, file)| {
            let visit = error.map_or_else(|| self.place(&path, file), Err);
            let folder = if visit.is_err() && self.is_for_editor() { path.parent() } else { None };
            let makeshift = folder.map(|folder| self.visit_from(paths::resolved(folder), file));
            Given { name: path.display().to_string(), file, visit, makeshift }
        };
        let given: Vec<Given> = named.into_iter().zip(files).map(give).collect();

        let mut wave: Vec<Visit> =
            given.iter().filter_map(|given| given.visit.clone().ok().or(given.makeshift)).collect();
        while !wave.is_empty() {
            self.read_unread();
            for visit in std::mem::take(&mut wave) {
                if !self.imports.contains_key(&visit) {
                    let imports = self.resolve_imports(visit);
                    wave.extend(imports.iter().filter_map(|import| import.target.as_ref().ok()));
                    self.imports.insert(visit, imports);
                }
            }
        }
        given
    }

    pub fn footprint(&self, inputs: &[Input]) -> Footprint {
        let given = inputs.iter().filter_map(|input| if let Input::Path(path) = input { Some(path) } else { None });
        let read =
            self.files.iter().filter_map(|it| if let Origin::Disk(path) = &it.origin { Some(path) } else { None });
        let places = given.cloned().map(Place::Given).chain(read.cloned().map(Place::File));
        Footprint(places.chain(self.finder.places()).collect())
    }

    /// Those of the search paths of all the given files.
    pub fn folders(&self) -> Vec<PathBuf> {
        self.searches.iter().flat_map(|search| search.folders.clone()).collect()
    }

    fn number(&mut self, origin: Origin, named: Option<&Named>) -> FileIndex {
        *self.numbers.entry(origin).or_insert_with_key(|origin| {
            let mut id = xxh3_64(origin.identity()) as u32;
            while !self.ids.insert(ModuleId(id)) {
                id = id.wrapping_add(1);
            }
            let name = named.map_or_else(|| origin.shown(), |named| named.path.display().to_string());
            let unsaved = named.and_then(|named| named.unsaved.clone());
            self.unread.push(Unread { id: ModuleId(id), origin: origin.clone(), name, unsaved });
            FileIndex(self.files.len() + self.unread.len() - 1)
        })
    }

    fn read_unread(&mut self) {
        let (settings, cache, overlay) = (self.settings, self.cache, self.overlay);
        let unread = std::mem::take(&mut self.unread);
        let read = |unread: Unread| {
            let loaded = guarded(&unread.name, || File::load(unread.clone(), settings, cache, overlay));
            loaded.unwrap_or_else(|error| Arc::new(File::failed(unread, &error)))
        };
        self.pool.install(|| self.files.par_extend(unread.into_par_iter().map(read)));
    }

    /// Finds the root of a given file from the name of its module, and its search path from that.
    fn place(&mut self, path: &Path, index: FileIndex) -> Result<Visit, Error> {
        let file = self.files[index.0].clone();
        let (Origin::Disk(resolved), true) = (&file.origin, file.is_readable()) else {
            return Ok(Visit { file: index, search: 0 });
        };
        let module = file.module_name();
        let span = file.header().module.as_ref().map(|name| name.span);
        if span.is_none() && !self.is_plain_name(&module) {
            return Err(Error::InvalidFileName { stem: module.into() });
        }
        let span = span.unwrap_or_default();
        let as_given = || search::root_of(&std::path::absolute(path).ok()?, &module);
        let root = search::root_of(resolved, &module).or_else(as_given);
        let root = root.ok_or_else(|| Error::WrongFileName { span, module: module.clone() })?;
        // A copy of a built-in module is that module, unless that would pass an unsafe one under `--safe`.
        let is_safe =
            || module == PRIMITIVE_MODULE || file.header().options.iter().flatten().any(|word| word.text == "--safe");
        let is_copy = embedded::is_builtin(&module) && embedded::text(&module) == Some(&file.source.text);
        if is_copy && (!self.settings.flags.options.safe || is_safe()) {
            return Ok(self.embedded(&module));
        }
        let visit = self.visit_from(root, index);
        match &self.finder.find(&self.searches[visit.search].folders, &module)[..] {
            found @ [_, _, ..] => Err(ambiguous(&Word { text: module, span }, found)),
            _ => Ok(visit),
        }
    }

    fn visit_from(&mut self, root: PathBuf, index: FileIndex) -> Visit {
        let search = *self.search_of_root.entry(root.clone()).or_insert_with_key(|root| {
            self.searches.push(self.finder.search_path(root));
            self.searches.len() - 1
        });
        self.roots.entry(index).or_insert(root);
        Visit { file: index, search }
    }

    pub fn is_for_editor(&self) -> bool {
        self.overlay.is_some()
    }

    fn is_plain_name(&self, text: &str) -> bool {
        let parsed = syntax::parse(&format!("module {text} where"), syntax::Format::Plain, self.settings.syntax_limits);
        let name = &parsed.file.module.name;
        parsed.errors.is_empty() && name.qualifier.is_empty() && name.name == text && text != "_"
    }

    fn resolve_imports(&mut self, visit: Visit) -> Vec<Import> {
        let file = self.files[visit.file.0].clone();
        if !file.is_readable() {
            return Vec::new();
        }
        let is_primitive = |name: &str| name == PRIMITIVE_MODULE;
        let needs_primitive =
            !is_primitive(&file.module_name()) && !file.header().imports.iter().any(|name| is_primitive(&name.text));
        let primitive = needs_primitive.then(|| Word { text: PRIMITIVE_MODULE.into(), span: Span::default() });
        let names = primitive.into_iter().chain(file.header().imports.iter().cloned());
        names.map(|name| Import { target: self.resolve(visit.search, &name), name }).collect()
    }

    fn resolve(&mut self, search: usize, name: &Word) -> Result<Visit, Error> {
        let module = &name.text;
        if let Some(&visit) = self.found.get(&(search, module.clone())) {
            return Ok(visit);
        }
        let path = &self.searches[search];
        let mut found = if embedded::is_builtin(module) { Vec::new() } else { self.finder.find(&path.folders, module) };
        if found.is_empty() && embedded::text(module).is_none() {
            found = self.finder.find(path.last_resort.as_slice(), module);
        }
        let visit = match &found[..] {
            [] if embedded::text(module).is_some() => self.embedded(module),
            [] => return Err(self.not_found(search, name)),
            [(origin, root)] => {
                let file = self.number(origin.clone(), None);
                self.roots.entry(file).or_insert_with(|| root.clone());
                Visit { file, search }
            }
            several => return Err(ambiguous(name, several)),
        };
        self.found.insert((search, module.clone()), visit);
        Ok(visit)
    }

    fn embedded(&mut self, module: &Name) -> Visit {
        Visit { file: self.number(Origin::Embedded(module.clone()), None), search: 0 }
    }

    fn not_found(&mut self, search: usize, name: &Word) -> Error {
        let (span, module, search) = (name.span, name.text.clone(), &self.searches[search]);
        let last_resort = search.last_resort.iter().filter(|folder| !search.folders.contains(folder));
        match embedded::unsupported_feature(&module) {
            Some(feature) => Error::UnsupportedModule { span, module, feature },
            None => Error::NotFound {
                span,
                folders: search.folders.iter().chain(last_resort).map(|folder| paths::shown(folder)).collect(),
                missing_libraries: search.missing[..].into(),
                unreadable_libraries: search.unreadable[..].into(),
                nearest: self.finder.nearest(search, &module),
                module,
            },
        }
    }

    /// What is wrong with the libraries that a given file asks for.
    pub fn search_faults(&self, visit: Visit) -> Vec<Error> {
        self.searches[visit.search].ambiguities.iter().cloned().map(Error::Library).collect()
    }

    /// The options of a file. Those of the command line do not reach the embedded modules.
    pub fn flags(&mut self, index: FileIndex) -> (Flags, Vec<Error>) {
        let file = &self.files[index.0];
        let mut flags = self.settings.flags.clone();
        if let Origin::Embedded(module) = &file.origin {
            let Options { dialect, recheck, exports, .. } = flags.options;
            let builtin_module = embedded::is_builtin(module);
            flags = Flags::new(Options { dialect, recheck, exports, builtin_module, ..Options::default() });
        }
        let mut errors = Vec::new();
        match self.roots.get(&index).map(|root| self.finder.project(root)) {
            None => {}
            Some(Err(error)) => errors.push(Error::Library(error)),
            Some(Ok(project)) => {
                for library in project.iter() {
                    let wrap = |(_, error)| Error::Library(LibraryError::Flag { file: library.file.clone(), error });
                    errors.extend(flags.apply(library.flags.iter().map(String::as_str)).into_iter().map(wrap));
                }
            }
        }
        if let Some(root) = self.roots.get(&index) {
            errors.extend(self.finder.project_faults(root, &file.module_name()).into_iter().map(Error::Library));
        }
        let mut wrong = Vec::new();
        for words in &file.header().options {
            let found = flags.apply(words.iter().map(|word| word.text.as_str()));
            wrong.extend(found.into_iter().map(|(position, error)| (words[position].span, error)));
        }
        let ends_safe = flags.all_unsafe_flags().next().is_none();
        errors.extend(wrong.into_iter().map(|(span, error)| match error {
            FlagError::Unsafe(which) if ends_safe => Error::Flag { span, error: FlagError::UnsafeForAWhile(which) },
            error => Error::Flag { span, error },
        }));
        (flags, errors)
    }
}

fn ambiguous(name: &Word, found: &[(Origin, PathBuf)]) -> Error {
    let files = found.iter().map(|(origin, _)| origin.shown()).collect();
    Error::Ambiguous { span: name.span, module: name.text.clone(), files }
}
