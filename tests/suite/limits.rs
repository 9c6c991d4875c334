//! Past a limit there is a refusal with status 4, which names the option that raises it.

use crate::support::Project;

const PRELUDE: &str = "
open import Agda.Builtin.Equality
open import Agda.Builtin.List
open import Agda.Builtin.Nat
open import Agda.Builtin.String
square : Nat → Nat → Nat
square zero x = x
square (suc n) x = square n (x * x)
";

/// A file whose type checking runs `call`, in which `f` has this type and these clauses.
fn looping(ty: &str, clauses: &str, call: &str) -> Project {
    Project::of(&format!("{PRELUDE}{{-# TERMINATING #-}}\nf : {ty}\n{clauses}\np : {call} ≡ 0\np = refl"))
}

/// It holds one more long number at each step.
fn hoarding() -> Project {
    looping("Nat → List Nat → Nat", "f zero xs = 0\nf (suc n) xs = f n (n ∷ xs)", "f (square 18 2) []")
}

/// The first error names `option`, and there is no other.
#[track_caller]
fn passes(option: &str, project: &Project, arguments: &[&str]) {
    let run = project.run(arguments);
    let help = run.stderr.lines().find(|line| line.contains("help:")).unwrap_or_default();
    assert!(run.status == 4 && run.codes().len() == 1 && help.contains(option), "{}", run.text());
}

#[test]
fn each_limit_on_reading_is_named_and_can_be_raised() {
    let project = Project::of("A : Set₁\nA = (((Set)))").file("a.lam", "(((1)))");
    for (command, option) in [
        (&["check", "Test.agda"][..], "--max-file-size"),
        (&["check", "Test.agda"], "--max-tokens"),
        (&["check", "Test.agda"], "--max-nesting"),
        (&["compare", "--dot", "a.lam"], "--max-file-size"),
        (&["compare", "--dot", "a.lam"], "--max-nesting"),
    ] {
        let run = |limit| project.run(&[command, &[option, limit]].concat());
        assert!(run("2").status == 4 && run("2").stderr.contains(option), "{}", run("2").text());
        assert_eq!(run("1000").status, 0);
    }
}

#[test]
fn a_hundred_thousand_levels_are_refused() {
    for opening in ["(", "λ x → ", "let x = Set in ", "x where x = ", "record { x = ", "f {", "λ { x → "] {
        passes("--max-nesting", &Project::of(&format!("f = {}", opening.repeat(100_000))), &["check", "Test.agda"]);
    }
}

#[test]
fn a_loop_in_a_type_runs_out_of_steps() {
    let check = ["check", "Test.agda", "--max-steps=100000"];
    passes("--max-steps", &looping("Nat → Nat", "f n = f n", "f 0"), &check);
    passes("--max-steps", &looping("Nat → Nat", "f zero = 0\nf (suc n) = f n", "f (square 16 2)"), &check);
    let endless_type = "{-# TERMINATING #-}\nA : Set\nA = Nat → A\npostulate instance a : A";
    passes("--max-steps", &Project::of(&format!("{PRELUDE}{endless_type}")), &check);
}

#[test]
fn whatever_a_loop_holds_counts_as_memory() {
    for project in [
        looping("List Nat → Nat", "f xs = f (1 ∷ xs)", "f []"),
        looping("Nat → Nat", "f n = 1 + f n", "f 0"),
        looping("(Nat → Nat) → Nat", "f k = f (λ x → k (k x))", "f suc"),
        hoarding(),
    ] {
        passes("--max-memory", &project, &["check", "Test.agda", "--max-memory=2", "--max-steps=1000000"]);
    }
    let doubling = format!("id : {{A : Set}} → A → A\nid x = x\nn = {}0", "id ".repeat(40));
    passes("--max-memory", &Project::of(&format!("{PRELUDE}{doubling}")), &["check", "Test.agda", "--max-memory=2"]);
}

#[test]
fn quick_declarations_are_still_checked_after_a_limit() {
    let slow = "{-# TERMINATING #-}\nT : Set\nT = T\nx y : T\nx = 0\n";
    let project = Project::of(&format!("{PRELUDE}{slow}y = 0\nz : T\nz = 0\nn : Nat\nn = Set"));
    assert_eq!(project.check(&["--max-steps=20000"]).codes(), ["checking-limit", "type-mismatch"]);
}

#[test]
fn a_huge_literal_is_no_burden() {
    let status = |source: &str| Project::of(&format!("{PRELUDE}{source}")).check(&[]).status;
    assert_eq!(status("open import Agda.Builtin.Float\np : 1e999999999 ≡ 2e999999999\np = refl"), 0);
    assert_eq!(status(&format!("n = {}", "9".repeat(1_000_000))), 4);
    assert_eq!(status("p : square 100 2 ≡ 0\np = refl"), 4);
    assert_eq!(status("f : Nat → Nat\nf 1000000000000 = 0\nf _ = 1"), 1);
    assert_eq!(status("A = Set99999999999999999999"), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_is_a_limit_too() {
    let project = hoarding();
    let capped = |arguments: &[&str]| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -d 200000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_rondeau")]).args(arguments);
        let output = shell.args(["--no-cache", "-j1"]).current_dir(project.path("")).output().unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
    };
    let (status, message) = capped(&["check", "Test.agda"]);
    assert!(status == Some(4) && message.starts_with("memory allocation of"), "{status:?}: {message}");

    project.write("Deep.agda", format!("{PRELUDE}{{-# TERMINATING #-}}\nf : Nat → Nat\nf n = 1 + f n"));
    let (status, message) = capped(&["eval", "Deep.agda", "f 0"]);
    assert!(status == Some(4) && message.starts_with("error[out-of-memory]"), "{status:?}: {message}");
}
