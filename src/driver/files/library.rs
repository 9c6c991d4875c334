//! `.agda-lib` files, and the libraries that are installed under `AGDA_DIR`.

use super::{paths, text};
use crate::report::driver::LibraryError;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const LARGEST_FILE: u64 = 1 << 20;
const AGDA_VERSION: &str = "2.7.0.1";

#[derive(Debug, Default, PartialEq, Eq)]
pub(in crate::driver) struct Library {
    /// Its file, as messages show it.
    pub file: String,
    pub name: Option<String>,
    pub includes: Vec<PathBuf>,
    pub depends: Vec<String>,
    pub flags: Vec<String>,
}

impl Library {
    pub fn read(path: &Path) -> Result<Library, LibraryError> {
        let file = paths::shown(path);
        match text::read(path, LARGEST_FILE) {
            Ok(text) => Library::parse(&text, file, path.parent().unwrap_or(path)),
            Err(error) => Err(LibraryError::Unreadable { file, error }),
        }
    }

    fn parse(text: &str, file: String, folder: &Path) -> Result<Library, LibraryError> {
        let mut library = Library::default();
        let mut fields: Vec<&str> = Vec::new();
        for (line, content) in (1..).zip(text.lines().map(without_comment)) {
            let value = match content.split_once(':') {
                _ if content.trim().is_empty() => continue,
                _ if content.starts_with(char::is_whitespace) && !fields.is_empty() => content,
                Some((field, _)) if field.trim() != "flags" && fields.contains(&field.trim()) => {
                    return Err(LibraryError::RepeatedField { file, line, field: field.trim().into() });
                }
                Some((field, value)) => {
                    fields.push(field.trim());
                    value
                }
                None => return Err(LibraryError::NoField { file, line }),
            };
            match fields.last().copied() {
                Some("name") if !value.trim().is_empty() => library.name = Some(value.trim().into()),
                Some("include") => library.includes.extend(escaped_words(value).iter().map(|path| folder.join(path))),
                Some("depend") => library.depends.extend(value.replace(',', " ").split_whitespace().map(String::from)),
                Some("flags") => library.flags.extend(value.split_whitespace().map(String::from)),
                _ => {}
            }
        }
        Ok(Library { file, ..library })
    }
}

/// A comment begins with `--` and a space, so that a flag is none.
fn without_comment(line: &str) -> &str {
    let opens = |&(at, _): &(usize, &str)| line[at + 2..].chars().next().is_none_or(char::is_whitespace);
    line.match_indices("--").find(opens).map_or(line, |(at, _)| &line[..at])
}

/// Splits at spaces, except those after a backslash.
fn escaped_words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let escaped = if c == '\\' { chars.next_if(|next| matches!(next, ' ' | '\\')) } else { None };
        match words.last_mut() {
            Some(word) if !c.is_whitespace() => word.push(escaped.unwrap_or(c)),
            _ => words.push(String::new()),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The libraries that the `libraries` file lists, and the names in the `defaults` file.
#[derive(Debug, Default)]
pub(in crate::driver) struct Installed {
    libraries: Vec<Arc<Library>>,
    pub defaults: Vec<String>,
}

impl Installed {
    /// An entry that cannot be read counts as not installed.
    pub fn read(library_file: Option<&Path>) -> Installed {
        let home = agda_folder();
        let in_home = |name: &str| {
            let home = home.as_ref()?;
            lines(&home.join(format!("{name}-{AGDA_VERSION}"))).or_else(|| lines(&home.join(name)))
        };
        let listed = library_file.map_or_else(|| in_home("libraries"), lines).unwrap_or_default();
        let read = |line: &String| Library::read(Path::new(&expand(line, |name| std::env::var(name).ok()))).ok();
        let defaults = in_home("defaults").unwrap_or_default().join(" ").replace(',', " ");
        Installed {
            libraries: listed.iter().filter_map(read).map(Arc::new).collect(),
            defaults: defaults.split_whitespace().map(String::from).collect(),
        }
    }

    /// The library of exactly this name, or else its latest version.
    pub fn find(&self, wanted: &str) -> Option<&Arc<Library>> {
        let version = |library: &Library| -> Option<Vec<u64>> {
            let version = library.name.as_ref()?.strip_prefix(wanted)?.strip_prefix('-')?;
            version.split('.').map(|part| part.parse().ok()).collect()
        };
        let latest = || self.libraries.iter().filter(|library| version(library).is_some()).max_by_key(|it| version(it));
        self.libraries.iter().find(|library| library.name.as_deref() == Some(wanted)).or_else(latest)
    }
}

fn agda_folder() -> Option<PathBuf> {
    let old = || std::env::home_dir().map(|home| home.join(".agda")).filter(|folder| folder.is_dir());
    let usual = || Some(paths::user_folder("XDG_CONFIG_HOME", "APPDATA", ".config")?.join("agda"));
    paths::from_environment("AGDA_DIR").or_else(old).or_else(usual)
}

fn lines(path: &Path) -> Option<Vec<String>> {
    let text = text::read(path, LARGEST_FILE).ok()?;
    Some(
        text.lines()
            .map(|line| without_comment(line).trim())
            .filter(|line| !line.is_empty())
            .map(String::from)
            .collect(),
    )
}

/// Replaces `~` at the start, `$NAME` and `${NAME}`.
fn expand(path: &str, variable: impl Fn(&str) -> Option<String>) -> String {
    let path = path.strip_prefix("~/").map_or_else(|| path.to_owned(), |rest| format!("${{HOME}}/{rest}"));
    let mut pieces = path.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let bare = || piece.split_at(piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(piece.len()));
        let (name, rest) = piece.strip_prefix('{').and_then(|braced| braced.split_once('}')).unwrap_or_else(bare);
        expanded.extend(variable(name));
        expanded.push_str(rest);
    }
    expanded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_continue_on_indented_lines() {
        let text = "-- A note\nname: demo -- its name\ninclude: src\n  my\\ code\ndepend: a, b\n c\nflags: --safe\n";
        let library = Library::parse(text, String::new(), Path::new("top")).unwrap();
        assert_eq!(library.name.as_deref(), Some("demo"));
        assert_eq!(library.includes, [Path::new("top/src"), Path::new("top/my code")]);
        assert_eq!(library.depends, ["a", "b", "c"]);
        assert_eq!(library.flags, ["--safe"]);
    }

    #[test]
    fn a_name_without_a_version_finds_the_latest() {
        let named = |name: &str| Arc::new(Library { name: Some(name.into()), ..Library::default() });
        let installed = Installed { libraries: ["a-1.10", "a-1.9", "a-b"].map(named).into(), defaults: Vec::new() };
        let found = |wanted| installed.find(wanted).and_then(|library| library.name.as_deref());
        assert_eq!([found("a"), found("a-1.9"), found("a-1")], [Some("a-1.10"), Some("a-1.9"), None]);
    }

    #[test]
    fn paths_may_name_variables() {
        assert_eq!(expand("~/$A/${B}c", |name| Some(name.to_lowercase())), "home/a/bc");
    }
}
