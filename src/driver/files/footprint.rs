//! The places on disk that a run has looked at, and whether they have changed since.

use super::search;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::driver) enum Place {
    File(PathBuf),
    /// A folder in which modules or `.agda-lib` files are looked for.
    Folder(PathBuf),
    /// A path that the user names. If it is a folder, it stands for the source files below it.
    Given(PathBuf),
}

#[derive(Default)]
pub(crate) struct Footprint(pub(in crate::driver) Vec<Place>);

/// What each place holds at one moment. `None` differs from anything that can be found.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Snapshot(BTreeMap<Place, Option<State>>);

#[derive(Clone, PartialEq, Eq)]
enum State {
    Absent,
    File { modified: Option<SystemTime>, length: u64, identity: (u64, i64, i64) },
    Names(Vec<PathBuf>),
}

impl State {
    fn of(place: &Place) -> State {
        match place {
            Place::File(path) => path.metadata().map_or(State::Absent, |file| State::File {
                modified: file.modified().ok(),
                length: file.len(),
                identity: identity(&file),
            }),
            Place::Folder(folder) => {
                let entries = folder.read_dir().into_iter().flatten().flatten();
                let mut names: Vec<PathBuf> =
                    entries.map(|it| it.file_name().into()).filter(|it: &PathBuf| matters(it)).collect();
                names.sort();
                State::Names(names)
            }
            Place::Given(path) => search::source_files(path).map_or(State::Absent, State::Names),
        }
    }
}

/// An editor's locks and backups do not.
fn matters(name: &Path) -> bool {
    let is_source = |name: &str| search::file_stem(name).is_some() && !name.starts_with('.');
    name.to_str().is_some_and(|name| is_source(name) || name.ends_with(".agda-lib"))
}

/// Changes when a file is replaced by one of the same age and length, or its permissions change.
#[cfg(unix)]
fn identity(file: &std::fs::Metadata) -> (u64, i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (file.ino(), file.ctime(), file.ctime_nsec())
}

#[cfg(not(unix))]
fn identity(_: &std::fs::Metadata) -> (u64, i64, i64) {
    Default::default()
}

impl Footprint {
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.0.iter().map(|place| (place.clone(), Some(State::of(place)))).collect())
    }

    /// A snapshot no newer than what the run has read. `earlier` was taken before the run, which began at `started`.
    pub fn as_read(&self, earlier: &Snapshot, started: SystemTime) -> Snapshot {
        let first_sight = |place| match State::of(place) {
            State::File { modified: Some(time), .. } if (started..=SystemTime::now()).contains(&time) => None,
            state => Some(state),
        };
        let state = |place| earlier.0.get(place).cloned().unwrap_or_else(|| first_sight(place));
        Snapshot(self.0.iter().map(|place| (place.clone(), state(place))).collect())
    }
}
