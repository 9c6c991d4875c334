//! The library that the nearest `.agda-lib` file describes.

use super::paths;
use super::search::{Finder, is_searched, source_files};
use crate::driver::{Input, Settings};
use crate::report::driver::{Error, LibraryError};
use std::path::{Path, PathBuf};

/// The `include:` folders of the project around the working folder, so that each source file is in one.
pub(crate) fn project_inputs(settings: &Settings) -> Result<Vec<Input>, Error> {
    let here = paths::resolved(Path::new("."));
    let project = Finder::new(settings).project(&here).map_err(Error::Library)?;
    let Some(first) = project.first() else {
        return Err(Error::Library(LibraryError::NoProject { folder: here.display().to_string() }));
    };
    let includes = project.iter().flat_map(|library| &library.includes);
    let mut folders: Vec<PathBuf> = includes.map(|folder| paths::resolved(folder)).collect();
    folders.retain(|folder| !source_files(folder).is_ok_and(|files| files.is_empty()));
    folders.sort();
    folders.dedup_by(|inner, outer| inner.strip_prefix(outer).is_ok_and(|way| way.iter().all(is_searched)));
    if folders.is_empty() {
        return Err(Error::Library(LibraryError::NoIncludes { file: first.file.clone() }));
    }
    Ok(folders.iter().map(|folder| Input::Path(paths::shown(folder).into())).collect())
}
