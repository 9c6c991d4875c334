//! The folders of `src/` keep to `docs/architecture.md`.

use crate::support::{files_under, in_repository};
use std::fs;
use std::path::PathBuf;

struct Row {
    folder: String,
    may_use: String,
}

fn rows() -> Vec<Row> {
    let page = fs::read_to_string(in_repository("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| `src/`")).skip(2);
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        Row { folder: cells[1].trim_matches('`').into(), may_use: cells[3].into() }
    };
    table.take_while(|line| line.starts_with('|')).map(row).collect()
}

/// The code of a folder, without its tests.
fn sources(folder: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let top = in_repository("src").join(folder);
    let is_test = |part: &std::ffi::OsStr| part.to_string_lossy().trim_end_matches(".rs").ends_with("tests");
    let is_product = |path: &PathBuf| !path.strip_prefix(&top).unwrap().iter().any(is_test);
    let files: Vec<PathBuf> = files_under(&top).into_iter().filter(is_product).collect();
    files.into_iter().map(|path| {
        let text = fs::read_to_string(&path).unwrap();
        (path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    })
}

/// The first word of each path that begins with `crate::`, also in a group such as `crate::{a, b::c}`.
fn folders_named(text: &str) -> Vec<&str> {
    let paths = text.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn the_table_has_a_row_for_each_folder() {
    let entries = fs::read_dir(in_repository("src")).unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<PathBuf> = entries.filter(|path| path.is_dir()).collect();
    let mut listed: Vec<PathBuf> = rows().iter().map(|row| in_repository("src").join(&row.folder)).collect();
    found.sort();
    listed.sort();
    assert_eq!(found, listed);
}

#[test]
fn each_folder_uses_only_what_its_row_allows() {
    let rows = rows();
    for (own, Row { folder, may_use }) in rows.iter().enumerate() {
        for (file, text) in sources(folder) {
            for other in folders_named(&text) {
                let Some(position) = rows.iter().position(|row| row.folder == other) else { continue };
                let is_allowed = may_use.starts_with("all") || may_use.contains(&format!("`{other}`"));
                assert!(position == own || (position < own && is_allowed), "{} uses {other}", file.display());
            }
        }
    }
}

#[test]
fn only_the_driver_and_the_front_ends_do_io() {
    for Row { folder, .. } in rows().iter().filter(|row| !["driver", "lsp", "cli"].contains(&&*row.folder)) {
        for (file, text) in sources(folder) {
            for mark in ["std::fs", "std::env", "std::process", "std::net", "stdout()", "stderr()", "println!"] {
                assert!(!text.contains(mark), "{} has `{mark}`", file.display());
            }
        }
    }
}

#[test]
fn the_kernel_uses_only_base_and_is_small() {
    let mut lines = 0;
    for (file, text) in sources("kernel") {
        let outside = folders_named(&text).into_iter().find(|folder| !["base", "kernel"].contains(folder));
        assert_eq!(outside, None, "{}", file.display());
        assert!(!text.contains("super::super") && !text.contains("unsafe {"), "{}", file.display());
        lines += text.lines().count();
    }
    assert!(lines <= 7000, "{lines} lines");
}
