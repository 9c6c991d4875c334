//! The folders of `src/` keep to the order of `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_product = |path: &PathBuf| !path.file_stem().unwrap().to_string_lossy().ends_with("tests");
    entries.filter(is_product).flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn each_folder_uses_only_what_its_row_allows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| `src/`")).skip(2);
    let rows = table.take_while(|line| line.starts_with('|')).map(|line| line.split('|').map(str::trim).collect());
    let rows: Vec<Vec<&str>> = rows.collect();
    let folders: Vec<&str> = rows.iter().map(|row| row[1].trim_matches('`')).collect();
    for entry in fs::read_dir(root.join("src")).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir())
    {
        let name = entry.file_name().unwrap().to_str().unwrap();
        let own = folders.iter().position(|folder| *folder == name).unwrap_or_else(|| panic!("{name} has no row"));
        let allowed = rows[own][3];
        for file in sources(&entry) {
            let text = fs::read_to_string(&file).unwrap();
            for (position, other) in
                folders.iter().enumerate().filter(|(_, other)| text.contains(&format!("crate::{other}")))
            {
                let may_use = allowed.contains(&format!("`{other}`")) || (allowed.starts_with("all") && position < own);
                assert!(position == own || may_use, "{} uses {other}", file.display());
            }
        }
    }
}
