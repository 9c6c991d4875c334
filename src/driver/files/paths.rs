//! Paths as the environment gives them and as messages show them.

use std::path::{Path, PathBuf};

/// Relative to the working folder, if it lies below it.
pub(in crate::driver) fn shown(path: &Path) -> String {
    let relative = std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path);
    if relative.as_os_str().is_empty() { ".".to_owned() } else { relative.display().to_string() }
}

/// With links resolved, if it exists.
pub(in crate::driver) fn resolved(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

pub(in crate::driver) fn from_environment(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// One of the user's standard folders: by its XDG variable, by its Windows variable, or under the home folder.
pub(in crate::driver) fn user_folder(xdg: &str, windows: &str, under_home: &str) -> Option<PathBuf> {
    let native =
        || if cfg!(windows) { from_environment(windows) } else { Some(std::env::home_dir()?.join(under_home)) };
    from_environment(xdg).filter(|folder| folder.is_absolute()).or_else(native)
}
