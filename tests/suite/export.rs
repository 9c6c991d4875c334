//! `export` and `verify`.

use crate::support::{Project, Run, in_repository};
use expect_test::expect;
use std::fs;

const SOURCE: &str = "
    open import Agda.Builtin.Equality
    open import Agda.Builtin.Nat
    double : Nat → Nat
    double zero    = zero
    double (suc n) = suc (suc (double n))
    four : double 2 ≡ 4
    four = refl";

fn exported(source: &str) -> (Project, String) {
    let project = Project::of(source);
    let run = project.run(&["export", "Test.agda", "-o", "proof.jsonl"]);
    assert_eq!((run.status, run.text().as_str()), (0, ""));
    let text = fs::read_to_string(project.path("proof.jsonl")).unwrap();
    (project, text)
}

fn verify(text: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let project = Project::new();
    project.write("proof.jsonl", text);
    project.run(&[&["verify", "proof.jsonl"], flags].concat())
}

/// The status, and the code and message of the error.
fn refusal(text: impl AsRef<[u8]>) -> String {
    let run = verify(text, &["--format", "json"]);
    let error = run.objects("diagnostic").remove(0);
    format!("{} {}: {}", run.status, error["code"].as_str().unwrap(), error["message"].as_str().unwrap())
}

/// As a forger would, who knows how the checksum is made.
fn with_right_checksum(text: &str) -> String {
    let body = &text[..text.trim_end().rfind('\n').unwrap() + 1];
    format!("{body}{{\"end\":{{\"checksum\":\"{:016x}\"}}}}\n", xxhash_rust::xxh3::xxh3_64(body.as_bytes()))
}

#[test]
fn an_export_is_verified_without_its_sources() {
    let run = verify(exported(SOURCE).1, &["--safe"]);
    assert_eq!(run.status, 0);
    expect![[r#"
        the kernel has admitted 5 modules, on no assumption
        module Agda.Primitive: 5 declarations
        module Agda.Builtin.Equality: 2 declarations
        module Agda.Builtin.Bool: 3 declarations
        module Agda.Builtin.Nat: 10 declarations
        module Test: 2 declarations
          Test.double : (x₀ : Agda.Builtin.Nat.Nat) → Agda.Builtin.Nat.Nat  -- recursion: structural
          Test.four : Agda.Builtin.Equality._≡_ 0 Agda.Builtin.Nat.Nat (Test.double 2) 4
    "#]]
    .assert_eq(&run.text());
}

#[test]
fn assumptions_are_listed_and_refused_under_safe() {
    let (_, text) = exported(
        "
        {-# OPTIONS --type-in-type #-}
        postulate A : Set
        {-# TERMINATING #-}
        loop : A
        loop = loop",
    );
    let run = verify(&text, &["--format", "json"]);
    let assumptions: Vec<String> =
        run.objects("assumption").iter().map(|it| format!("{} {}", it["what"], it["name"])).collect();
    assert_eq!(assumptions, [r#""--type-in-type" "Test""#, r#""postulate" "Test.A""#, r#""TERMINATING" "Test.loop""#]);
    assert_eq!((run.status, verify(&text, &["--safe"]).status), (0, 1));
}

#[test]
fn a_file_with_an_error_is_not_exported() {
    let project = Project::of("wrong : Set\nwrong = Set");
    assert_eq!(project.run(&["export", "Test.agda", "-o", "proof.jsonl"]).status, 1);
    assert!(!project.path("proof.jsonl").exists());
}

#[test]
fn an_export_does_not_replace_its_source() {
    let (project, _) = exported(SOURCE);
    assert_eq!(project.run(&["export", "Test.agda", "-o", "./Test.agda"]).status, 2);
    assert_eq!(project.check(&[]).status, 0);
}

#[test]
fn damage_is_refused_as_damage() {
    let (_, text) = exported(SOURCE);
    let newer = text.replacen("\"version\":1", "\"version\":2", 1);
    let edited = text.replace("{\"nat\":\"4\"}", "{\"nat\":\"5\"}");
    let without_a_line = with_right_checksum(&text.replacen("{\"admit\":{}}", "{\"admit\":7}", 1));
    let cases: [&[u8]; 6] = [
        b"",
        b"\xff\x00",
        &text.as_bytes()[..text.len() / 2],
        newer.as_bytes(),
        edited.as_bytes(),
        without_a_line.as_bytes(),
    ];
    expect![[r#"
        1 damaged-export: this is no exported proof
        1 damaged-export: this is no exported proof
        1 damaged-export: the export is cut short: its last line is not its end
        3 unsupported: not supported: version 2 of exported proofs
        1 damaged-export: the export has been damaged or edited: its checksum is wrong
        1 damaged-export: this is no line of an export"#]]
    .assert_eq(&cases.map(refusal).join("\n"));
}

#[test]
fn line_ends_of_windows_are_no_damage() {
    assert_eq!(verify(format!("\u{feff}{}", exported(SOURCE).1.replace('\n', "\r\n")), &[]).status, 0);
}

#[test]
fn a_forged_proof_is_refused_by_the_kernel() {
    let forged = with_right_checksum(&exported(SOURCE).1.replace("{\"nat\":\"4\"}", "{\"nat\":\"5\"}"));
    assert_eq!(refusal(forged), "1 export-refused: the kernel refuses `Test.four`");
}

#[test]
fn a_module_that_says_safe_cannot_hold_a_postulate() {
    let (_, text) = exported("postulate A : Set");
    let forged = with_right_checksum(&text.replace("\"safe\":false", "\"safe\":true"));
    assert_eq!(refusal(forged), "1 export-refused: the kernel refuses `Test`");
}

#[test]
fn deep_and_shared_terms_are_refused_in_time() {
    let (_, text) = exported("A : Set₁\nA = Set");
    let (before, declaration) = text.split_at(text.rfind("{\"tree\"").unwrap());
    let own = &before[before.rfind("{\"module\"").unwrap()..];
    let last = own.matches("{\"term\"").count() - 1;
    let forged = |count: usize, line: fn(usize) -> String| {
        let terms: String = (last..last + count).map(|earlier| format!("{{\"term\":{}}}\n", line(earlier))).collect();
        let declaration = declaration.replacen(&format!(",{last}]"), &format!(",{}]", last + count), 1);
        let run = verify(with_right_checksum(&format!("{before}{terms}{declaration}")), &["--max-steps", "1000000"]);
        run.status
    };
    assert_eq!(forged(100_000, |body| format!("{{\"lam\":{body}}}")), 1);
    assert_eq!(forged(100, |part| format!("{{\"pi\":[\"relevant\",{part},{part}]}}")), 4);
}

/// These files were written by the first release that had the format.
#[test]
fn every_version_of_the_format_is_still_read() {
    for name in ["Delays", "Families", "Streams", "Universes"] {
        let run = verify(
            fs::read(in_repository(&format!("tests/cases/export/version-1/{name}.jsonl"))).unwrap(),
            &["--safe"],
        );
        assert_eq!(run.status, 0, "{}", run.text());
    }
}

#[test]
fn experimental_irrelevance_is_an_assumption_that_types_may_use() {
    let (_, text) = exported(
        "
        {-# OPTIONS --experimental-irrelevance #-}
        open import Agda.Primitive
        Endo : .(a : Level) → Set a → Set a
        Endo _ A = A → A",
    );
    let run = verify(&text, &["--format", "json"]);
    assert_eq!((run.status, &run.objects("assumption")[0]["what"]), (0, &"--experimental-irrelevance".into()));
}
