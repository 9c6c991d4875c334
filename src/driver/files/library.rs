//! `.agda-lib` files, and the libraries that are installed under `AGDA_DIR`.

use super::{paths, text};
use crate::report::driver::{Irregularity, LibraryError};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const LARGEST_FILE: u64 = 1 << 20;
/// The first of these that exists lists the installed libraries.
const LISTS: [&str; 3] = ["libraries-2.8.0", "libraries", "libraries-2.7.0.1"];

#[derive(Debug, Default)]
pub(in crate::driver) struct Library {
    /// Its file, as messages show it.
    pub file: String,
    pub name: Option<String>,
    pub includes: Vec<PathBuf>,
    pub depends: Vec<String>,
    pub flags: Vec<String>,
    /// What is wrong with it, though it can be read.
    pub faults: Vec<LibraryError>,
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
        for Field { name, line, values } in fields(text, &file, &mut library.faults)? {
            let words = || values.iter().flat_map(|value| value.split_whitespace());
            match name {
                "name" => {
                    library.name = values.iter().map(|value| value.trim()).rfind(|it| !it.is_empty()).map(String::from);
                    if words().count() != 1 {
                        library.faults.push(irregular(&file, line, Irregularity::NameIsNotOneWord));
                    }
                }
                "include" => {
                    library.includes.extend(values.iter().flat_map(|it| escaped_words(it)).map(|it| folder.join(it)))
                }
                "depend" => library.depends.extend(words().flat_map(between_commas)),
                "flags" => library.flags.extend(words().map(String::from)),
                _ if name.split_whitespace().count() != 1 => {
                    library.faults.push(irregular(&file, line, Irregularity::FieldIsNotOneWord))
                }
                _ => library.faults.push(LibraryError::UnknownField { file: file.clone(), line, field: name.into() }),
            }
        }
        Ok(Library { file, ..library })
    }
}

struct Field<'t> {
    name: &'t str,
    line: usize,
    /// One for each of its lines.
    values: Vec<&'t str>,
}

fn fields<'t>(text: &'t str, file: &str, faults: &mut Vec<LibraryError>) -> Result<Vec<Field<'t>>, LibraryError> {
    let (mut fields, mut seen) = (Vec::<Field>::new(), FxHashSet::default());
    for (line, whole) in (1..).zip(text.lines()) {
        let content = without_comment(whole);
        let is_indented = content.starts_with(char::is_whitespace);
        if whole == "--" {
            faults.push(irregular(file, line, Irregularity::BareDashes));
        }
        match (fields.last_mut(), content.split_once(':')) {
            _ if content.trim().is_empty() => {}
            (Some(field), _) if is_indented => field.values.push(content),
            (_, None) => return Err(LibraryError::NoField { file: file.into(), line }),
            (_, Some((name, value))) => {
                let name = name.trim();
                match seen.insert(name) {
                    true if is_indented => faults.push(irregular(file, line, Irregularity::IndentedField)),
                    true => {}
                    false if name == "flags" => faults.push(irregular(file, line, Irregularity::RepeatedFlags)),
                    false => return Err(LibraryError::RepeatedField { file: file.into(), line, field: name.into() }),
                }
                fields.push(Field { name, line, values: vec![value] });
            }
        }
    }
    Ok(fields)
}

fn irregular(file: &str, line: usize, how: Irregularity) -> LibraryError {
    LibraryError::Irregular { file: file.into(), line, how }
}

fn between_commas(word: &str) -> impl Iterator<Item = String> {
    word.split(',').filter(|name| !name.is_empty()).map(String::from)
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
    pub unreadable: Vec<LibraryError>,
    pub defaults: Vec<String>,
}

impl Installed {
    pub fn read(library_file: Option<&Path>) -> Installed {
        let home = agda_folder();
        let in_home = |name: &str| lines(&home.as_ref()?.join(name));
        let listed = library_file.map_or_else(|| LISTS.into_iter().find_map(in_home), lines).unwrap_or_default();
        let defaults = in_home("defaults").unwrap_or_default();
        let defaults = defaults.iter().flat_map(|line| line.split_whitespace()).flat_map(between_commas).collect();
        let (mut installed, mut seen) = (Installed { defaults, ..Installed::default() }, FxHashSet::default());
        for path in listed.iter().map(|line| PathBuf::from(expand(line, |name| std::env::var(name).ok()))) {
            if seen.insert(paths::resolved(&path)) {
                match Library::read(&path) {
                    Ok(library) => installed.libraries.push(Arc::new(library)),
                    Err(error) => installed.unreadable.push(error),
                }
            }
        }
        installed
    }

    /// The libraries of this name and version. With no version, those that have none, or else the latest.
    pub fn find(&self, wanted: &str) -> Vec<&Arc<Library>> {
        let (wanted, wanted_version) = versioned(wanted);
        let ranked = self.libraries.iter().filter_map(|library| {
            let (name, version) = versioned(library.name.as_ref()?);
            let fits = name == wanted && (wanted_version.is_empty() || version == wanted_version);
            fits.then_some(((version.is_empty(), version), library))
        });
        let ranked: Vec<_> = ranked.collect();
        let best = ranked.iter().map(|(rank, _)| rank).max();
        ranked.iter().filter(|(rank, _)| Some(rank) == best).map(|(_, library)| *library).collect()
    }
}

/// `a-1.02` as `a` and the numbers 1 and 2.
fn versioned(name: &str) -> (&str, Vec<u64>) {
    let split = |(stem, version): (_, &str)| {
        Some((stem, version.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?))
    };
    name.rsplit_once('-').and_then(split).unwrap_or((name, Vec::new()))
}

/// Where the lists of libraries are.
pub(crate) fn agda_folder() -> Option<PathBuf> {
    let old = std::env::home_dir().map(|home| home.join(".agda"));
    let usual = || Some(paths::user_folder("XDG_CONFIG_HOME", "APPDATA", ".config")?.join("agda"));
    paths::from_environment("AGDA_DIR").into_iter().chain(old).find(|folder| folder.is_dir()).or_else(usual)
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

/// Replaces `~` at the start, `$NAME` and `${NAME}`. `$$` is a dollar sign, and `\~` at the start a tilde.
fn expand(path: &str, variable: impl Fn(&str) -> Option<String>) -> String {
    let (mut expanded, mut rest) = match path {
        _ if path.starts_with("~/") => (variable("HOME").unwrap_or_default(), &path[1..]),
        _ if path.starts_with("\\~") => (String::new(), &path[1..]),
        _ => (String::new(), path),
    };
    while let Some((before, after)) = rest.split_once('$') {
        expanded.push_str(before);
        let bare = || after.split_at(after.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(after.len()));
        let name;
        (name, rest) = after.strip_prefix('{').and_then(|braced| braced.split_once('}')).unwrap_or_else(bare);
        if name.is_empty() {
            expanded.push('$');
            rest = rest.strip_prefix('$').unwrap_or(rest);
        } else {
            expanded.extend(variable(name));
        }
    }
    expanded + rest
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
        let installed = Installed { libraries: ["a-1.10", "a-1.9", "a-b"].map(named).into(), ..Installed::default() };
        let found = |wanted| installed.find(wanted).pop().and_then(|library| library.name.as_deref());
        assert_eq!([found("a"), found("a-1.9"), found("a-1")], [Some("a-1.10"), Some("a-1.9"), None]);
        assert_eq!(found("a-1.09"), Some("a-1.9"));
    }

    #[test]
    fn paths_may_name_variables() {
        assert_eq!(expand("~/$A/${B}c", |name| Some(name.to_lowercase())), "home/a/bc");
        assert_eq!(expand("\\~/$$A$/b", |name| Some(name.to_lowercase())), "~/$A$/b");
    }
}
