//! Exit statuses and output formats.

use crate::support::{Project, check_with, eval};
use expect_test::expect;

fn mixed() -> Project {
    Project::new()
        .file("Good.agda", "")
        .file("Bad.agda", "import Absent")
        .file("Blocked.agda", "import Bad")
        .file("Cubical.agda", "{-# OPTIONS --cubical #-}")
        .file("notes.txt", "")
}

#[test]
fn the_status_is_that_of_the_worst_file() {
    let project = mixed();
    let status = |files: &[&str]| project.run(&[&["check"], files].concat()).status;
    assert_eq!(status(&["Good.agda"]), 0);
    assert_eq!(status(&["Good.agda", "Cubical.agda"]), 3);
    assert_eq!(status(&["Cubical.agda", "Blocked.agda", "Good.agda"]), 1);
    assert_eq!(status(&["Good.agda", "Absent.agda"]), 2);
    assert_eq!(status(&["notes.txt"]), 2);
    assert_eq!(status(&["Cubical.agda", "--max-file-size", "5"]), 4);
    assert_eq!(status(&["Good.agda", "--no-such-flag"]), 2);
    assert_eq!(status(&[]), 2);
}

#[test]
fn json_has_a_result_for_each_file_and_nothing_else() {
    let run = mixed().run(&["check", "--format", "json", "."]);
    assert_eq!(run.stderr, "");
    expect![[r#"
        {"type":"diagnostic","severity":"error","kind":"scope","code":"module-not-found","message":"cannot find the module `Absent`","file":"Bad.agda","line":1,"column":8,"end_line":1,"end_column":14,"labels":[],"notes":["there is no `Absent.agda` in:\n  .","help: add the folder that holds it with `-i`"]}
        {"type":"result","file":"Bad.agda","status":"rejected","exit":1}
        {"type":"result","file":"Blocked.agda","status":"rejected","exit":1,"blocked_by":"Bad.agda"}
        {"type":"diagnostic","severity":"error","kind":"unsupported","code":"unsupported","message":"not supported: cubical features (`--cubical`)","file":"Cubical.agda","line":1,"column":13,"end_line":1,"end_column":22,"labels":[],"notes":[]}
        {"type":"result","file":"Cubical.agda","status":"unsupported","exit":3}
        {"type":"result","file":"Good.agda","status":"ok","exit":0}
    "#]].assert_eq(&run.stdout);
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    let module = |n: usize| match n % 5 {
        0 => format!("T = Absent{n}"),
        1 => "data T : Set where".to_owned(),
        _ => format!("import M{}\nimport M{}", n - 1, n / 2),
    };
    let project = (0..40).fold(Project::new(), |project, n| project.file(&format!("M{n}.agda"), &module(n)));
    let output = |jobs| project.run(&["check", "--no-cache", "--jobs", jobs, "."]).text();
    let alone = output("1");
    assert_eq!(alone.matches("error[").count(), 8);
    assert_eq!(output("7"), alone);
}

#[test]
fn a_command_line_written_for_agda_works() {
    let project = Project::new().file("A.agda", "import B").file("lib/B.agda", "{-# OPTIONS --guardedness #-}");
    let flags = ["--include-path=lib", "--termination-depth", "2", "--without-K", "-v0", "--no-libraries", "A.agda"];
    assert_eq!(project.run(&flags).codes(), ["infective-option"]);
    assert_eq!(project.run(&[&["--guardedness"], &flags[..]].concat()).text(), "A.agda: ok\n");
}

#[test]
fn options_may_stand_before_the_command_and_those_for_agdas_runtime_are_dropped() {
    let project = Project::new().file("A.agda", "import B").file("doc/B.agda", "");
    for line in [
        "-i doc A.agda",
        "--safe -i doc check A.agda",
        "check -i doc --fuel 10 -- A.agda",
        "+RTS -M4G -s -RTS --local-interfaces --trace-imports=0 --include-path doc A.agda +RTS -K1G",
    ] {
        assert_eq!(project.run(&line.split(' ').collect::<Vec<_>>()).text(), "A.agda: ok\n", "{line}");
    }
}

#[test]
fn colour_is_for_terminals_unless_it_is_asked_for() {
    assert!(!mixed().run(&["check", "Bad.agda"]).stderr.contains('\x1b'));
    assert!(mixed().run(&["check", "Bad.agda", "--color=always"]).stderr.contains('\x1b'));
}

#[test]
fn an_expression_is_read_in_the_scope_at_the_end_of_the_file() {
    let source = "open import Agda.Builtin.Nat\nprivate two = 2";
    eval(source, "two * 21", expect!["42"]);
    eval(
        source,
        "two * twoo",
        expect![[r#"
        error[unknown-name]: `twoo` is not in scope
          ┌─ <expression>:1:7
          │
        1 │ two * twoo
          │       ^^^^
          │
          = help: did you mean `two`?"#]],
    );
}

#[test]
fn checking_goes_on_after_a_parse_error() {
    let run = Project::of("data T : Set where\nA = (T\nB : T\nB = Set").check(&["--format", "json"]);
    let kinds: Vec<_> = run.objects("diagnostic").iter().map(|error| error["kind"].clone()).collect();
    assert_eq!(kinds, ["parse", "type"]);
}

#[test]
fn a_profile_names_the_definitions() {
    let run = Project::of("data T : Set where\n\nf : T → T\nf x = x").check(&["--profile", "--format", "json"]);
    assert!(run.objects("timing").iter().any(|line| line["name"] == "f" && line["line"] == 3), "{}", run.stdout);
}

#[test]
fn depth_signatures_are_printed_on_request() {
    let source = "
        {-# OPTIONS --guardedness #-}
        record Stream (A : Set) : Set where
          coinductive
          field head : A
                tail : Stream A
        open Stream
        drop : {A : Set} → Stream A → Stream A
        drop s = s .tail
    ";
    check_with(
        &["--explain-productivity"],
        source,
        expect![[r#"
        drop s: depth ≥ s − 1; needs s ≥ 1
    "#]],
    );
}
