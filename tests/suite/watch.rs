//! `rondeau check --watch`.

use crate::support::Project;
use serde_json::Value;
use std::fs;
use std::io::BufRead;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

const GOOD: &str = "data T : Set where";
const BAD: &str = "T = Absent";
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Watcher {
    child: Child,
    /// The status of each check, and the codes of its messages.
    rounds: Receiver<(u64, Vec<String>)>,
}

impl Watcher {
    fn start(project: &Project, path: &str) -> Watcher {
        let (child, output) = project.start(&["check", "--watch", "--format", "json", path]);
        let (sender, rounds) = mpsc::channel();
        std::thread::spawn(move || {
            let mut codes = Vec::new();
            for line in output.lines().map_while(Result::ok).map(|line| serde_json::from_str::<Value>(&line).unwrap()) {
                codes.extend(line["code"].as_str().map(String::from));
                if line["type"] == "waiting" {
                    let _ = sender.send((line["exit"].as_u64().unwrap(), std::mem::take(&mut codes)));
                }
            }
        });
        Watcher { child, rounds }
    }

    /// A check may come between the steps of a change, so others are passed over.
    #[track_caller]
    fn reaches(&self, status: u64, codes: &[&str]) {
        let mut rounds = std::iter::from_fn(|| self.rounds.recv_timeout(PATIENCE).ok());
        assert!(rounds.any(|round| round.0 == status && round.1 == codes), "no check ends with {status} and {codes:?}");
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_change_to_an_import_is_checked_however_it_is_saved() {
    let project = Project::of("import A").file("A.agda", "import Deep.B").file("Deep/B.agda", "module Deep.B where");
    let watcher = Watcher::start(&project, "Test.agda");
    watcher.reaches(0, &[]);
    project.write("Deep/B.agda", format!("module Deep.B where\n{BAD}"));
    watcher.reaches(1, &["unknown-name"]);
    project.write("Deep/B.tmp", "module Deep.B where");
    fs::rename(project.path("Deep/B.tmp"), project.path("Deep/B.agda")).unwrap();
    watcher.reaches(0, &[]);
    fs::remove_dir_all(project.path("Deep")).unwrap();
    watcher.reaches(1, &["module-not-found"]);
    project.write("Deep/B.agda", "module Deep.B where");
    watcher.reaches(0, &[]);
}

#[test]
fn the_file_may_vanish_and_come_back_with_other_imports() {
    let project = Project::of(GOOD).file("Other.agda", BAD);
    let watcher = Watcher::start(&project, "Test.agda");
    watcher.reaches(0, &[]);
    fs::remove_file(project.path("Test.agda")).unwrap();
    watcher.reaches(2, &["unreadable-file"]);
    project.write("Test.agda", "import Other");
    watcher.reaches(1, &["unknown-name"]);
    project.write("Other.agda", GOOD);
    watcher.reaches(0, &[]);
}

#[test]
fn new_files_in_a_folder_and_the_library_file_count() {
    let project = Project::new().file("src/A.agda", "postulate T : Set");
    let watcher = Watcher::start(&project, "src");
    watcher.reaches(0, &[]);
    project.write("my.agda-lib", "flags: --safe");
    watcher.reaches(1, &["unsafe-declaration"]);
    project.write("my.agda-lib", "flags: --without-K");
    watcher.reaches(0, &[]);
    project.write("src/more/B.agda", BAD);
    watcher.reaches(1, &["unknown-name"]);
}
