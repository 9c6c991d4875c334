//! The files under `tests/cases`. Each says in its first comment what it shows.

use crate::support::Project;
use std::path::Path;

/// Checks a folder in one run, and gives the kinds of the errors in each of its files.
fn errors(folder: &str, flags: &[&str]) -> Vec<(String, Vec<String>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let run = Project::new().run(&[&["check", "--format", "json", folder.to_str().unwrap()], flags].concat());
    let diagnostics = run.objects("diagnostic");
    let verdict = |result: serde_json::Value| {
        let own = diagnostics.iter().filter(|it| it["file"] == result["file"] && it["severity"] == "error");
        let kinds: Vec<String> = own.map(|error| error["kind"].as_str().unwrap().to_string()).collect();
        assert_eq!(result["status"] == "ok", kinds.is_empty(), "{result}");
        (result["file"].as_str().unwrap().to_string(), kinds)
    };
    let verdicts: Vec<_> = run.objects("result").into_iter().map(verdict).collect();
    assert!(verdicts.len() >= 25, "{}", run.text());
    verdicts
}

fn is_a_loop(kind: &str) -> bool {
    kind == "productivity" || kind == "termination"
}

#[test]
fn productive_definitions_are_accepted() {
    for (file, kinds) in errors("productivity/Accept", &[]) {
        assert!(kinds.is_empty(), "{file}: {kinds:?}");
    }
}

#[test]
fn agdas_rule_refuses_them_all() {
    for (file, kinds) in errors("productivity/Accept", &["--agda"]) {
        assert!(kinds.first().is_some_and(|kind| is_a_loop(kind)), "{file}: {kinds:?}");
    }
}

#[test]
fn unproductive_definitions_are_refused() {
    for flags in [&[][..], &["--agda"]] {
        for (file, kinds) in errors("productivity/Reject", flags) {
            assert!(!kinds.is_empty() && kinds.iter().all(|kind| is_a_loop(kind)), "{file}: {kinds:?}");
        }
    }
}

#[test]
fn no_proof_of_falsehood_is_accepted() {
    for flags in [&[][..], &["--agda"]] {
        for (file, kinds) in errors("soundness", flags) {
            assert!(kinds.first().is_some_and(|kind| kind != "parse" && kind != "unsupported"), "{file}: {kinds:?}");
        }
    }
}
