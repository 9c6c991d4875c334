//! Where modules are looked for: folders, a file's own root, and libraries.

use super::footprint::Place;
use super::library::{Installed, Library};
use super::{embedded, paths, text};
use crate::base::Name;
use crate::driver::Settings;
use crate::report::driver::{LibraryError, ReadError};
use crate::syntax::Format;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

/// Where the text of a module comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Embedded(Name),
    /// Its folder has its links resolved.
    Disk(PathBuf),
    /// A module that is in no file.
    Nowhere,
}

impl Origin {
    pub fn of_path(path: &Path) -> Origin {
        let folder = paths::resolved(path.parent().unwrap_or(path));
        Origin::Disk(folder.join(path.file_name().unwrap_or_default()))
    }

    /// Tells origins apart, since a path on disk is absolute and a module name is not.
    pub fn identity(&self) -> &[u8] {
        match self {
            Origin::Embedded(module) => module.as_bytes(),
            Origin::Disk(path) => path.as_os_str().as_encoded_bytes(),
            Origin::Nowhere => b"",
        }
    }

    pub fn shown(&self) -> String {
        match self {
            Origin::Embedded(module) => format!("<library>/{}", embedded::file_name(module)),
            Origin::Disk(path) => paths::shown(path),
            Origin::Nowhere => "<text>".to_owned(),
        }
    }

    /// `None` unless it is named as a source file.
    pub fn stem(&self) -> Option<&str> {
        match self {
            Origin::Embedded(module) => Some(module),
            Origin::Disk(path) => file_stem(path.file_name()?.to_str()?),
            Origin::Nowhere => Some("Main"),
        }
    }
}

/// The folders in which the imports of one given file, and theirs in turn, are found.
#[derive(Clone, Debug, Default)]
pub(in crate::driver) struct SearchPath {
    pub folders: Vec<PathBuf>,
    /// Libraries that are asked for and not installed.
    pub missing: Vec<String>,
    /// Why some installed libraries cannot be read.
    pub unreadable: Vec<LibraryError>,
    /// Names that several installed libraries have.
    pub ambiguities: Vec<LibraryError>,
    /// The working folder, outside a project. It serves a module that is found nowhere else.
    pub last_resort: Option<PathBuf>,
}

type Project = Result<Arc<[Arc<Library>]>, LibraryError>;

/// Looks at each folder and library once.
pub(in crate::driver) struct Finder<'a> {
    settings: &'a Settings,
    listings: FxHashMap<PathBuf, BTreeSet<String>>,
    resolved: FxHashMap<PathBuf, PathBuf>,
    projects: FxHashMap<PathBuf, Project>,
    installed: OnceCell<Installed>,
}

impl<'a> Finder<'a> {
    pub fn new(settings: &'a Settings) -> Finder<'a> {
        let (listings, resolved, projects) = Default::default();
        Finder { settings, listings, resolved, projects, installed: OnceCell::new() }
    }

    /// Comparing names with a listing keeps module names case-sensitive on every file system.
    fn listing(&mut self, folder: &Path) -> &BTreeSet<String> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
        })
    }

    /// The folders that have been listed, and the `.agda-lib` files in them.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.listings.iter().flat_map(|(folder, names)| {
            let libraries = names.iter().filter(|name| name.ends_with(".agda-lib"));
            libraries.map(|name| Place::File(folder.join(name))).chain([Place::Folder(folder.clone())])
        })
    }

    fn resolved(&mut self, folder: &Path) -> &Path {
        self.resolved.entry(folder.to_owned()).or_insert_with(|| paths::resolved(folder))
    }

    /// Every file that bears the name, with the root that it is under.
    pub fn find(&mut self, roots: &[PathBuf], module: &Name) -> Vec<(Origin, PathBuf)> {
        let mut found: Vec<(Origin, PathBuf)> = Vec::new();
        let (parents, stem) = split(module);
        for root in roots {
            let folder = root.join(&parents);
            for (extension, _) in Format::EXTENSIONS {
                let file = format!("{stem}{extension}");
                if self.listing(&folder).contains(&file) && folder.join(&file).is_file() {
                    let origin = Origin::Disk(self.resolved(&folder).join(&file));
                    if found.iter().all(|(known, _)| *known != origin) {
                        found.push((origin, root.clone()));
                    }
                }
            }
        }
        found
    }

    /// A module whose name differs from this one by a slip in its last part.
    pub fn nearest(&mut self, search: &SearchPath, module: &Name) -> Option<String> {
        let (parents, stem) = split(module);
        let mut files: Vec<String> = embedded::siblings(&parents).collect();
        for root in &search.folders {
            files.extend(self.listing(&root.join(&parents)).iter().cloned());
        }
        let others = files.iter().filter_map(|file| file_stem(file)).filter(|&other| other != stem);
        let (_, nearest) = others.filter_map(|other| Some((slips(stem, other)?, other))).min()?;
        Some(format!("{}{nearest}", &module[..module.len() - stem.len()]))
    }

    /// The `.agda-lib` files in the nearest folder that has any, from `root` upwards.
    pub fn project(&mut self, root: &Path) -> Project {
        if self.settings.no_libraries {
            return Ok(Arc::default());
        }
        if let Some(known) = self.projects.get(root) {
            return known.clone();
        }
        let files = root
            .ancestors()
            .map(|folder| self.library_files(folder))
            .find(|files| !files.is_empty())
            .unwrap_or_default();
        let project: Project = files.iter().map(|file| Library::read(file).map(Arc::new)).collect();
        self.projects.insert(root.to_owned(), project.clone());
        project
    }

    fn library_files(&mut self, folder: &Path) -> Vec<PathBuf> {
        let files = self.listing(folder).iter().filter(|file| file.ends_with(".agda-lib"));
        files.map(|file| folder.join(file)).filter(|path| path.is_file()).collect()
    }

    /// What is wrong with the `.agda-lib` files around a module, though they can be read.
    pub fn project_faults(&mut self, root: &Path, module: &Name) -> Vec<LibraryError> {
        let project = self.project(root).unwrap_or_default();
        let mut faults: Vec<_> = project.iter().flat_map(|library| library.faults.clone()).collect();
        if project.len() > 1 {
            faults.push(LibraryError::Several { files: project.iter().map(|library| library.file.clone()).collect() });
        }
        if !self.settings.no_libraries {
            let folder = root.join(split(module).0);
            let files = folder.ancestors().take(module.matches('.').count()).flat_map(|it| self.library_files(it));
            faults.extend(files.map(|file| {
                let has_flags = !Library::read(&file).is_ok_and(|library| library.flags.is_empty());
                LibraryError::TooFarDown { file: paths::shown(&file), module: module.clone(), has_flags }
            }));
        }
        faults
    }

    /// As in Agda, libraries named on the command line replace the project's, which replace the default ones.
    pub fn search_path(&mut self, root: &Path) -> SearchPath {
        let settings = self.settings;
        let project = self.project(root).unwrap_or_default();
        let installed = || self.installed.get_or_init(|| Installed::read(settings.library_file.as_deref()));
        let (mut search, mut folders) = (SearchPath::default(), vec![root.to_owned()]);
        folders.extend(settings.include.iter().cloned());
        let mut wanted = settings.libraries.clone();
        if wanted.is_empty() {
            folders.extend(project.iter().flat_map(|library| library.includes.clone()));
            wanted.extend(project.iter().flat_map(|library| library.depends.clone()));
            if project.is_empty() && !settings.no_libraries && !settings.no_default_libraries {
                wanted.clone_from(&installed().defaults);
                search.last_resort = Some(paths::resolved(Path::new(".")));
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(name) = wanted.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            let found = installed().find(&name);
            let Some(library) = found.first() else {
                search.missing.push(name);
                search.unreadable.clone_from(&installed().unreadable);
                continue;
            };
            folders.extend(library.includes.iter().cloned());
            wanted.extend(library.depends.iter().cloned());
            if found.len() > 1 {
                let files = found.iter().map(|library| library.file.clone()).collect();
                search.ambiguities.push(LibraryError::Ambiguous { name, files });
            }
        }
        for folder in folders {
            let folder = self.resolved(&folder);
            if !search.folders.iter().any(|known| known == folder) {
                search.folders.push(folder.to_owned());
            }
        }
        search
    }
}

/// How many slips of the finger lead from one name to the other, if they are few.
fn slips(typed: &str, other: &str) -> Option<usize> {
    let [typed, other] = [typed, other].map(|name| name.to_lowercase().nfc().collect::<String>());
    let distance = || strsim::damerau_levenshtein(&typed, &other);
    (other.len().abs_diff(typed.len()) <= 4).then(distance).filter(|&distance| distance <= typed.chars().count() / 4)
}

/// A program beside a path that does not exist, whose name differs by a slip or in its extension.
pub(in crate::driver) fn nearest_file(path: &Path) -> Option<String> {
    let stem = |name: &str| name.split('.').next().unwrap_or(name).to_owned();
    let typed = path.file_name()?.to_str()?;
    let names =
        paths::resolved(path.parent()?).read_dir().ok()?.flatten().filter_map(|it| it.file_name().into_string().ok());
    let programs = names.filter(|name| name != typed && (file_stem(name).is_some() || name.ends_with(".lam")));
    let (_, nearest) = programs.filter_map(|name| Some((slips(&stem(typed), &stem(&name))?, name))).min()?;
    Some(paths::shown(&path.with_file_name(nearest)))
}

/// `A.B.C` as `A/B` and `C`.
fn split(module: &str) -> (String, &str) {
    let (parents, stem) = module.rsplit_once('.').unwrap_or(("", module));
    (parents.replace('.', "/"), stem)
}

/// The name of a source file without its extension.
pub(in crate::driver) fn file_stem(file: &str) -> Option<&str> {
    Format::EXTENSIONS.iter().filter_map(|(extension, _)| file.strip_suffix(extension)).min_by_key(|stem| stem.len())
}

/// The folder from which `module` leads to `file`, if it does.
pub(in crate::driver) fn root_of(file: &Path, module: &str) -> Option<PathBuf> {
    let (parents, stem) = split(module);
    let folder = file.parent().filter(|folder| folder.ends_with(&parents))?;
    let root = folder.ancestors().nth(module.matches('.').count())?;
    (file_stem(file.file_name()?.to_str()?) == Some(stem)).then(|| paths::resolved(root))
}

pub(super) fn is_searched(entry: &OsStr) -> bool {
    !entry.as_encoded_bytes().starts_with(b".") && entry != "_build"
}

/// The source files below a folder, in order. Hidden entries, `_build` and links to folders are passed over.
pub(in crate::driver) fn source_files(top: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    let mut folders = vec![top.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().map_err(text::io_error)? {
            let entry = entry.map_err(text::io_error)?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if !is_searched(&entry.file_name()) {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if file_stem(&name).is_some() {
                files.push(entry.path().strip_prefix(".").map_or_else(|_| entry.path(), Path::to_owned));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The folders and the stems of the source files in `folder`, under each root and in the embedded library.
pub(crate) fn module_parts(roots: &[PathBuf], folder: &str) -> Vec<String> {
    let entries = roots.iter().filter_map(|root| root.join(folder).read_dir().ok()).flatten().flatten();
    let on_disk = entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path().is_dir())));
    let built_in = embedded::siblings(folder).map(|file| (file, false));
    let all = on_disk.chain(built_in).chain(embedded::subfolders(folder).map(|inner| (inner, true)));
    all.filter_map(|(name, is_folder)| if is_folder { Some(name) } else { file_stem(&name).map(String::from) })
        .collect()
}
