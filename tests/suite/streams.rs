//! Users' text stays text wherever it is written, and a run that is cut short does no harm.

use crate::support::Project;
use std::io::Read;
use std::process::Stdio;

/// An escape sequence in each of its two forms, a bell, and marks of direction.
const STEERING: &str = "\x1b[2J\u{9b}2J\x07\u{202e}\u{200f}";

fn is_inert(text: &str) -> bool {
    !text.contains(['\x1b', '\u{9b}', '\x07', '\u{202e}', '\u{200f}'])
}

#[test]
#[cfg(unix)]
fn controls_in_sources_paths_and_arguments_reach_no_terminal() {
    let source = format!(
        "open import Agda.Builtin.String\n-- {STEERING}\ns = \"{STEERING}\"\npostulate T : Set\n\
         {{-# WARNING_ON_USAGE T \"{STEERING}\" #-}}\nU = T"
    );
    let (good, bad) = (format!("{STEERING}\n/Good.agda"), format!("{STEERING}\n/Bad.agda"));
    let project = Project::new().file(&good, &source).file(&bad, &format!("a{STEERING} = b"));
    let commands: [&[&str]; 7] = [
        &["check", "--profile", &good, &bad, STEERING],
        &["eval", &good, "s"],
        &["eval", &good, "s", "--dot"],
        &["eval", &good, STEERING],
        &["trust", &good],
        &["doc", &good],
        &["explain", STEERING],
    ];
    for command in commands {
        let (human, json) = (project.run(command).text(), project.run(&[command, &["--format=json"]].concat()));
        assert!(is_inert(&human) && is_inert(&json.text()), "{human:?}\n{:?}", json.text());
        assert!(!human.contains("\n/Bad.agda"), "a path starts a line in {human:?}");
        assert!(json.stdout.lines().all(|line| serde_json::from_str::<serde_json::Value>(line).is_ok()));
    }
    assert!(is_inert(&project.run(&["check", &format!("--{STEERING}")]).text()));
    assert!(is_inert(&std::fs::read_to_string(project.path("html/Good.module.html")).unwrap()));
    assert_eq!(project.run(&["check", "--format=json", &bad]).objects("result")[0]["file"], bad);
}

#[test]
fn a_drawing_quotes_what_graphviz_would_read() {
    let run = Project::of("open import Agda.Builtin.String").run(&["eval", "Test.agda", r#""\"\\N&lt;""#, "--dot"]);
    assert!(run.stdout.contains(r#"[label="\"\\\"\\\\N&amp;lt;\"","#), "{}", run.stdout);
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let source = "open import Agda.Builtin.Nat\nopen import Rondeau.Search\npostulate T : Set";
    let project = Project::of(source).file("a.lam", "1").file("entries", "1\n2\n");
    let commands: [&[&str]; 12] = [
        &["check", "--format=json", "Test.agda"],
        &["check", "--format=json", "--watch", "Test.agda"],
        &["eval", "Test.agda", "1"],
        &["solve", "Test.agda", "free {Nat} + 0"],
        &["compare", "--dot", "a.lam"],
        &["trust", "Test.agda"],
        &["repl", "Test.agda"],
        &["doc", "--format=json", "Test.agda"],
        &["explain"],
        &["cache"],
        &["completions", "bash"],
        &["--help"],
    ];
    for command in commands {
        let ((reader, writer), entries) = (std::io::pipe().unwrap(), std::fs::File::open(project.path("entries")));
        drop(reader);
        let output = project.command(command).stdin(entries.unwrap()).stdout(writer).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{command:?}");
        let expected = if command.contains(&"--format=json") { 2 } else { 0 };
        assert_eq!(output.status.code(), Some(expected), "{command:?}");
    }
}

/// Ctrl-C ends `check` in the same way, since it has no handler.
#[test]
fn a_check_that_is_killed_leaves_the_cache_whole() {
    let endless = "open import Agda.Builtin.Nat\n{-# TERMINATING #-}\nT : Set\nT = T\nx : T\nx = 0";
    let project = Project::of("import Agda.Builtin.Nat").file("Endless.agda", endless).with_own_cache();
    let mut command = project.command(&["check", "--format=json", "-j1", "Test.agda", "Endless.agda"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child.kill().unwrap();
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
    assert_eq!(project.run(&["cache", "--format=json"]).objects("cache")[0]["modules"], 4);
    assert_eq!(project.run(&["check", "Test.agda"]).status, 0);
}
