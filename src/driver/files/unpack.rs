//! A module of the embedded library as a file, for a program that can open only files.

use super::embedded;
use crate::driver::cache;
use std::path::PathBuf;
use std::{fs, io};

/// The copy is read-only, since a change to it would have no effect.
pub(crate) fn unpack(module: &str, text: &str) -> io::Result<PathBuf> {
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
