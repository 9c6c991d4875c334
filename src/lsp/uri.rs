//! `file:` addresses and paths.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// `None` unless it is a file of this machine.
pub(super) fn to_path(uri: &Uri) -> Option<PathBuf> {
    let is_local = uri.authority().is_none_or(|authority| matches!(authority.as_str(), "" | "localhost"));
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file") && is_local)?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    Some(if cfg!(windows) { path.trim_start_matches('/') } else { &path }.into())
}

pub(super) fn of_path(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?;
    let path = match path.to_str()? {
        path if cfg!(windows) => format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/")),
        path => path.to_owned(),
    };
    format!("file://{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
}
