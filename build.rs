//! Generates the parser, and gives the build an identity for the module cache.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

const SOURCES: [&str; 3] = ["src", "library", "Cargo.lock"];

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> std::io::Result<()> {
    path.hash(hasher);
    if path.is_dir() {
        let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>()?;
        entries.sort();
        entries.iter().try_for_each(|entry| hash_tree(entry, hasher))
    } else {
        // A file that cannot be read, such as an editor's lock, is no part of the build.
        std::fs::read(path).ok().hash(hasher);
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut hasher = DefaultHasher::new();
    std::env::var("TARGET")?.hash(&mut hasher);
    for source in SOURCES {
        println!("cargo::rerun-if-changed={source}");
        hash_tree(Path::new(source), &mut hasher)?;
    }
    println!("cargo::rustc-env=RONDEAU_BUILD={:016x}", hasher.finish());
    lalrpop::Configuration::new().emit_rerun_directives(true).process_dir("src")
}
