//! Checked modules on disk. A cache that is damaged, foreign or read-only costs only time.
//!
//! Each build of `rondeau` has a folder, with one entry for each source file and set of command-line
//! options. An entry is a checksum, a [`Preamble`], the module's interface and then its definitions,
//! as the elaborator and as the kernel have them.

#[cfg(test)]
mod tests;

use crate::core::Module;
use crate::driver::Settings;
use crate::driver::files::file::{File, Header};
use crate::driver::files::paths;
use crate::driver::files::search::Origin;
use crate::kernel;
use crate::report::Diagnostic;
use crate::scope::Interface;
use serde::{Deserialize, Serialize};
use std::fs;
use std::hash::Hash;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use std::time::{Duration, SystemTime};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

/// A hash of the sources of this build, from `build.rs`.
const BUILD: &str = env!("RONDEAU_BUILD");
const BUILD_PREFIX: &str = "build-";
/// The folders of older builds are removed, once nothing has been written to them for a while.
const BUILDS_KEPT: usize = 3;
const IDLE_BUILD: Duration = Duration::from_secs(600);
const CHECKSUM_SIZE: usize = 16;
const LARGEST_ENTRY: usize = 256 << 20;

/// A hash of everything that the check of a module depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Key(u128);

/// The checksum of an entry. The keys of its importers are made from it.
#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Stamp(u128);

impl Key {
    pub fn of(inputs: impl Hash) -> Key {
        let mut hasher = Xxh3::new();
        (BUILD, inputs).hash(&mut hasher);
        Key(hasher.digest128())
    }
}

#[derive(Serialize, Deserialize)]
struct Preamble {
    /// Of the build, the file and its text. That settles the header.
    source: Key,
    key: Key,
    header: Header,
    warnings: Vec<Diagnostic>,
    interface_size: usize,
}

pub(super) struct Entry {
    preamble: Preamble,
    stamp: Stamp,
    bytes: Arc<Vec<u8>>,
    interface_start: usize,
}

impl Entry {
    fn decode(bytes: Vec<u8>) -> Option<Entry> {
        let (checksum, content) = bytes.split_first_chunk::<CHECKSUM_SIZE>()?;
        let checksum = Some(u128::from_le_bytes(*checksum)).filter(|&checksum| checksum == xxh3_128(content))?;
        let (preamble, rest) = postcard::take_from_bytes(content).ok()?;
        let interface_start = bytes.len() - rest.len();
        Some(Entry { preamble, stamp: Stamp(checksum), bytes: Arc::new(bytes), interface_start })
    }

    pub fn header(&self) -> &Header {
        &self.preamble.header
    }

    pub fn key(&self) -> Key {
        self.preamble.key
    }

    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        &self.preamble.warnings
    }

    pub fn interface(&self) -> Option<Interface> {
        postcard::from_bytes(&self.bytes[self.interface_start..]).ok()
    }

    /// The module as the elaborator has it, and as the kernel has admitted it on top of `imports`.
    pub fn module(&self, imports: Vec<Arc<kernel::Module>>) -> Option<(Module, kernel::Module)> {
        let position = &mut self.interface_start.checked_add(self.preamble.interface_size)?;
        let both = (Module::restore(&self.bytes, position)?, kernel::Module::restore(&self.bytes, position, imports)?);
        (*position == self.bytes.len()).then_some(both)
    }
}

pub(super) struct Cache {
    folder: PathBuf,
    /// Of the options on the command line.
    settings: Key,
    prepared: Once,
}

impl Cache {
    pub fn new(top: &Path, settings: &Settings) -> Cache {
        let settings = Key::of((&settings.flags, settings.syntax_limits));
        Cache { folder: folder_of_build(top), settings, prepared: Once::new() }
    }

    fn path(&self, origin: &Origin) -> PathBuf {
        self.folder.join(format!("{:032x}", Key::of((origin.identity(), self.settings.0)).0))
    }

    fn source_key(&self, origin: &Origin, text_hash: u128) -> Key {
        Key::of((origin.identity(), self.settings.0, text_hash))
    }

    /// The entry for this text of this file, if there is a sound one.
    pub fn read(&self, origin: &Origin, text_hash: u128) -> Option<Entry> {
        let path = self.path(origin);
        fs::metadata(&path).ok().filter(|found| found.is_file() && found.len() <= LARGEST_ENTRY as u64)?;
        Entry::decode(fs::read(path).ok()?).filter(|entry| entry.preamble.source == self.source_key(origin, text_hash))
    }

    /// `None` if the module is not stored.
    pub fn write(
        &self,
        file: &File,
        key: Key,
        warnings: &[Diagnostic],
        interface: &Interface,
        (module, admitted): (&Module, &kernel::Module),
    ) -> Option<Stamp> {
        let (mut definitions, limit) = (Vec::new(), ((32 << 20) + 1000 * file.source.text.len()).min(LARGEST_ENTRY));
        module.store(&mut definitions, limit)?;
        admitted.store(&mut definitions, limit)?;
        let interface = postcard::to_stdvec(interface).ok()?;
        let preamble = postcard::to_stdvec(&Preamble {
            source: self.source_key(&file.origin, file.text_hash),
            key,
            header: file.header().clone(),
            warnings: warnings.to_vec(),
            interface_size: interface.len(),
        });
        let content = [preamble.ok()?, interface, definitions];
        let mut hasher = Xxh3::new();
        content.iter().for_each(|part| hasher.update(part));
        let checksum = hasher.digest128();
        self.prepared.call_once(|| self.prepare());
        replace(&self.path(&file.origin), checksum, &content).ok().map(|()| Stamp(checksum))
    }

    fn prepare(&self) {
        let is_new = !self.folder.is_dir();
        if let (true, Ok(()), Some(top)) = (is_new, fs::create_dir_all(&self.folder), self.folder.parent()) {
            let dated = |folder: PathBuf| Some((folder.metadata().ok()?.modified().ok()?, folder));
            let mut builds: Vec<(SystemTime, PathBuf)> = build_folders(top).filter_map(dated).collect();
            builds.sort();
            for (written, folder) in builds.into_iter().rev().skip(BUILDS_KEPT) {
                if written.elapsed().is_ok_and(|idle| idle > IDLE_BUILD) {
                    let _ = fs::remove_dir_all(folder);
                }
            }
        }
    }
}

/// Writes beside `path` and then renames, so that a reader sees a whole entry or none.
fn replace(path: &Path, checksum: u128, content: &[Vec<u8>]) -> io::Result<()> {
    let draft = path.with_extension(format!("{}-{:x}.draft", std::process::id(), checksum as u32));
    let mut file = fs::File::create(&draft)?;
    let written = file.write_all(&checksum.to_le_bytes());
    let written = written.and_then(|()| content.iter().try_for_each(|part| file.write_all(part)));
    drop(file);
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

pub(super) fn folder_of_build(top: &Path) -> PathBuf {
    top.join(format!("{BUILD_PREFIX}{BUILD}"))
}

/// Only these are ever measured or removed, whatever else lies in the cache's folder.
fn build_folders(top: &Path) -> impl Iterator<Item = PathBuf> {
    let is_hash = |text: &str| text.len() == BUILD.len() && text.chars().all(|c| c.is_ascii_hexdigit());
    let is_build = move |entry: &fs::DirEntry| {
        entry.file_name().to_str().and_then(|name| name.strip_prefix(BUILD_PREFIX)).is_some_and(is_hash)
    };
    top.read_dir().into_iter().flatten().flatten().filter(is_build).map(|entry| entry.path())
}

pub(crate) fn default_folder() -> Option<PathBuf> {
    let usual = || Some(paths::user_folder("XDG_CACHE_HOME", "LOCALAPPDATA", ".cache")?.join("rondeau"));
    paths::from_environment("RONDEAU_CACHE_DIR").or_else(usual)
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub entries: u64,
    pub bytes: u64,
}

pub(crate) fn usage(top: &Path) -> Usage {
    let entries = build_folders(top).filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let sizes = entries.filter_map(|entry| entry.metadata().ok()).map(|found| found.len());
    sizes.fold(Usage::default(), |usage, size| Usage { entries: usage.entries + 1, bytes: usage.bytes + size })
}

pub(crate) fn clear(top: &Path) -> io::Result<()> {
    build_folders(top).try_for_each(fs::remove_dir_all)
}
