//! The cache of checked modules never changes a result.

use crate::support::Project;
use std::path::PathBuf;
use std::time::SystemTime;

fn project() -> Project {
    Project::of("open import Lib\nx : T\nx = c").file("Lib.agda", "data T : Set where\n  c : T").with_own_cache()
}

/// Each entry with the time of its writing.
fn entries(project: &Project) -> Vec<(PathBuf, SystemTime)> {
    let builds = project.path(".cache").read_dir().into_iter().flatten().flatten();
    let entries = builds.filter_map(|build| build.path().read_dir().ok()).flatten().flatten();
    let mut entries: Vec<_> =
        entries.map(|entry| (entry.path(), entry.metadata().unwrap().modified().unwrap())).collect();
    entries.sort();
    entries
}

#[test]
fn unchanged_text_is_not_checked_again() {
    let project = project();
    assert_eq!(project.check(&[]).status, 0);
    let first = entries(&project);
    assert_eq!(first.len(), 3);
    let project = project.file("Lib.agda", "data T : Set where\n  c : T");
    assert_eq!(project.check(&[]).status, 0);
    assert_eq!(entries(&project), first);
}

#[test]
fn an_importer_is_checked_against_a_cached_module() {
    let project = project();
    assert_eq!(project.check(&[]).status, 0);
    let project = project.file("Test.agda", "open import Lib\nf : T → T\nf c = c");
    assert_eq!(project.check(&[]).status, 0);
}

#[test]
fn a_change_to_an_import_is_seen() {
    let project = project();
    assert_eq!(project.check(&[]).status, 0);
    assert_eq!(project.file("Lib.agda", "data T : Set where\n  d : T").check(&[]).status, 1);
}

#[test]
fn a_change_to_the_options_is_seen() {
    let project = project().file("Lib.agda", "postulate\n  T : Set\n  c : T");
    assert_eq!(project.check(&[]).status, 0);
    assert_eq!(project.check(&["--safe"]).status, 1);
    assert_eq!(project.file("a.agda-lib", "flags: --safe").check(&[]).status, 1);
}

#[test]
fn warnings_are_repeated_from_the_cache() {
    let project = project().file("Lib.agda", "data T : Set where\n  c : T\n{-# WARNING_ON_USAGE T \"T is old.\" #-}");
    let first = project.check(&[]).text();
    assert!(first.contains("T is old."), "{first}");
    assert_eq!(project.check(&[]).text(), first);
}

#[test]
fn a_damaged_entry_is_rebuilt() {
    let project = project();
    project.check(&[]);
    let paths: Vec<PathBuf> = entries(&project).into_iter().map(|(path, _)| path).collect();
    let read_all = || paths.iter().map(|path| std::fs::read(path).unwrap()).collect::<Vec<_>>();
    let sound = read_all();
    let damages: [&dyn Fn(usize) -> Vec<u8>; 4] = [
        &|_| Vec::new(),
        &|entry| sound[entry][..sound[entry].len() / 2].to_vec(),
        &|entry| sound[entry].iter().enumerate().map(|(at, byte)| byte ^ u8::from(at == 70)).collect(),
        &|entry| sound[(entry + 1) % sound.len()].clone(),
    ];
    for damage in damages {
        let damaged: Vec<Vec<u8>> = (0..paths.len()).map(damage).collect();
        paths.iter().zip(&damaged).for_each(|(path, bytes)| std::fs::write(path, bytes).unwrap());
        assert_eq!(project.check(&[]).text(), "");
        assert!(read_all().iter().zip(&damaged).all(|(now, before)| now != before));
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_time() {
    let project = project().file(".cache", "a file, where a folder should be");
    let run = project.check(&[]);
    assert_eq!((run.status, run.text()), (0, String::new()));
}

#[test]
fn processes_can_share_a_cache() {
    let project = project();
    let children: Vec<_> = (0..4).map(|_| project.command(&["check", "-q", "Test.agda"]).spawn().unwrap()).collect();
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
    assert_eq!(entries(&project).len(), 3);
}

#[test]
fn the_cache_can_be_shown_cleared_and_left_out() {
    let project = project().file(".cache/mine/notes.txt", "not rondeau's");
    let modules = |arguments: &[&str]| project.run(arguments).objects("cache")[0]["modules"].clone();
    project.check(&["--no-cache"]);
    assert_eq!(modules(&["cache", "--format", "json"]), 0);
    project.check(&[]);
    assert_eq!(modules(&["cache", "--format", "json"]), 3);
    assert_eq!(modules(&["cache", "clear", "--format", "json"]), 0);
    assert!(project.path(".cache/mine/notes.txt").exists());
}
