//! `rondeau repl`, fed through a pipe.

use crate::support::Project;
use expect_test::expect;
use std::io::{BufRead, Read, Write};
use std::process::Child;

fn send(child: &mut Child, lines: &[&str]) {
    writeln!(child.stdin.as_ref().unwrap(), "{}", lines.join("\n")).unwrap();
}

fn finish(mut child: Child, mut output: impl Read) -> String {
    drop(child.stdin.take());
    let mut text = String::new();
    output.read_to_string(&mut text).unwrap();
    assert!(child.wait().unwrap().success(), "{text}");
    text
}

fn session(project: &Project, arguments: &[&str], lines: &[&str]) -> String {
    let (mut child, output) = project.start(&[&["repl"], arguments].concat());
    send(&mut child, lines);
    finish(child, output)
}

#[test]
fn definitions_are_kept_and_a_refused_one_is_dropped() {
    let lines = [
        "open import Agda.Builtin.Nat",
        "double : Nat → Nat",
        "double zero = zero",
        "double (suc n) = suc (suc (double n))",
        "",
        "-- A comment.",
        "six = double three",
        "six = double 3",
        "six + 1",
        ":t double",
        ":normalise λ n → double (suc n) + 1",
        "postulate k : Nat",
        ":trust k",
        ":nope",
        ":quit",
        "six",
    ];
    expect![[r#"
        error[unknown-name]: `three` is not in scope
          ┌─ <input>:1:14
          │
        1 │ six = double three
          │              ^^^^^

        7
        Nat → Nat
        λ n → suc (suc (double n + 1))
        postulate Prompt.k  Prompt.agda:10:11
        there is no command `:nope`; `:help` lists them
    "#]]
    .assert_eq(&session(&Project::new(), &[], &lines));
}

#[test]
fn a_loaded_file_gives_its_scope() {
    let book =
        "Prose.\n```agda\nmodule Book where\n  open import Agda.Builtin.Nat\n  private secret = 2\n```\nMore prose.";
    let project = Project::new().file("Book.lagda.md", book);
    assert_eq!(session(&project, &[], &[":load Book.lagda.md", "more = secret + 1", "more"]), "3\n");
}

#[test]
fn reloading_keeps_the_definitions() {
    let project = Project::of("open import Agda.Builtin.Nat\nbase = 1");
    let (mut child, mut output) = project.start(&["repl", "Test.agda"]);
    send(&mut child, &["more = base + 1", "more"]);
    let mut first = String::new();
    output.read_line(&mut first).unwrap();
    project.write("Test.agda", "open import Agda.Builtin.Nat\nbase = 10");
    send(&mut child, &[":reload", "more"]);
    assert_eq!(first + &finish(child, output), "2\n11\n");
}

const LOOP: &str = "open import Agda.Builtin.Nat\n{-# TERMINATING #-}\nspin : Nat → Nat\nspin n = spin n";

#[test]
fn a_run_ends_with_its_fuel() {
    let text = session(&Project::of(LOOP), &["Test.agda"], &[":fuel 500", ":fuel", "spin 0", "1 + 1"]);
    assert!(text.starts_with("500\nerror[") && text.ends_with("\n2\n"), "{text}");
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_the_run_and_keeps_the_definitions() {
    interrupt("spin 0");
    interrupt(":normalise spin 0");
}

#[cfg(unix)]
fn interrupt(entry: &str) {
    let (project, endless) = (Project::of(LOOP), u64::MAX.to_string());
    let (mut child, mut output) = project.start(&["repl", "Test.agda", "--fuel", &endless, "--max-steps", &endless]);
    send(&mut child, &["kept = 7", "kept"]);
    output.read_line(&mut String::new()).unwrap();
    send(&mut child, &[entry]);
    // A signal that comes before the run starts is forgotten, so it is sent until one is answered.
    let mut answer = String::new();
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| output.read_line(&mut answer).unwrap());
        while !reader.is_finished() {
            std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
    });
    send(&mut child, &[":type kept"]);
    assert_eq!(answer + &finish(child, output), "interrupted\nNat\n");
}

#[test]
fn a_stuck_with_is_shown_as_its_clause() {
    let source = "
        open import Agda.Builtin.Bool
        open import Agda.Builtin.Nat
        f : Nat → Nat → Nat
        f zero k = k
        f (suc n) k with n == k
        ... | true = 0
        ... | false = n
    ";
    expect![[r#"
        λ m → f (suc m) (m + 1) | m == m + 1
    "#]]
    .assert_eq(&session(&Project::of(source), &["Test.agda"], &[":n λ m → f (suc m) (m + 1)"]));
}

#[test]
fn solving_prints_every_answer() {
    let lines = ["open import Agda.Builtin.Nat", "open import Rondeau.Search", ":solve (1 ⁇ 2) + 10"];
    assert_eq!(session(&Project::new(), &[], &lines), "11\n12\n");
}

#[test]
fn a_name_with_hidden_arguments_has_its_declared_type() {
    let lines = ["open import Rondeau.Prelude", ":type id", ":type []", ":type Set", ":normalize id 1"];
    expect![[r#"
        {a : Level} {A : Set a} → A → A
        {a : Level} {A : Set a} → List A
        Set₁
        1
    "#]]
    .assert_eq(&session(&Project::new(), &[], &lines));
}

#[test]
fn corecursion_needs_no_file() {
    let lines =
        ["open import Rondeau.Prelude", "open import Rondeau.Stream", "s : Stream Nat", "s .head = 1", "s .tail = s"];
    assert_eq!(session(&Project::new(), &[], &[&lines[..], &["", "lookup s 5"]].concat()), "1\n");
}
