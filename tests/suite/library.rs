//! The embedded library and the examples: each module checks, and computes what it should.

use crate::support::{Project, Run, files_under, in_repository};
use std::path::PathBuf;

/// These rely on the productivity analysis, or import a module that does.
const BEYOND_AGDA: [&str; 8] = ["Agreement", "ByNeed", "ByValue", "Delay", "Hybrid", "Musical", "Omega", "References"];
const ACCEPTED_BY_AGDA: [&str; 4] = ["Bisimulation", "Collatz", "Streams", "TwoStyles"];

/// The name of each module of the library, and whether it declares `--safe`.
fn modules() -> Vec<(String, bool)> {
    let library = in_repository("library");
    let module = |file: PathBuf| {
        let stem = file.strip_prefix(&library).unwrap().with_extension("");
        let parts: Vec<&str> = stem.iter().map(|part| part.to_str().unwrap()).collect();
        let text = std::fs::read_to_string(&file).unwrap();
        (parts.join("."), text.lines().any(|line| line.starts_with("{-# OPTIONS") && line.contains("--safe")))
    };
    files_under(&library).into_iter().map(module).collect()
}

fn import(modules: impl IntoIterator<Item = String>, options: &str, flags: &[&str]) -> Run {
    let imports: String = modules.into_iter().map(|module| format!("import {module}\n")).collect();
    Project::of(&format!("{{-# OPTIONS --guardedness {options} #-}}\n{imports}")).check(flags)
}

fn example(name: &str) -> String {
    in_repository(&format!("examples/{name}.agda")).display().to_string()
}

#[track_caller]
fn assert_silent(run: &Run) {
    assert_eq!((run.status, run.text()), (0, String::new()));
}

#[test]
fn every_module_checks() {
    assert_silent(&import(modules().into_iter().map(|(name, _)| name), "--sized-types", &[]));
}

#[test]
fn only_the_evaluators_that_must_be_unsafe_are() {
    let (safe, others): (Vec<_>, Vec<_>) = modules().into_iter().partition(|&(_, is_safe)| is_safe);
    assert_silent(&import(safe.into_iter().map(|(name, _)| name), "", &["--safe"]));
    let mut evaluators: Vec<&str> =
        others.iter().filter_map(|(name, _)| name.strip_prefix("Rondeau.Lambda.")).collect();
    evaluators.sort_unstable();
    assert_eq!(evaluators, ["Cycle", "Inductive"]);
}

#[test]
fn agda_accepts_all_but_the_evaluators_in_the_direct_style() {
    let is_beyond = |name: &str| name.strip_prefix("Rondeau.Lambda.").is_some_and(|name| BEYOND_AGDA.contains(&name));
    let safe = modules().into_iter().filter(|&(_, is_safe)| is_safe).map(|(name, _)| name);
    let (beyond, within): (Vec<_>, Vec<_>) = safe.partition(|name| is_beyond(name));
    assert_silent(&import(within, "", &["--safe", "--agda"]));
    for module in beyond {
        assert_eq!(import([module.clone()], "", &["--agda"]).status, 1, "{module}");
    }
}

#[test]
fn the_examples_are_safe_and_only_one_is_beyond_agda() {
    let check = |name: &str, flags: &[&str]| {
        Project::new().run(&[&["check", "--quiet", "--safe", &example(name)], flags].concat())
    };
    for name in ACCEPTED_BY_AGDA {
        assert_silent(&check(name, &[]));
        assert_silent(&check(name, &["--agda"]));
    }
    assert_silent(&check("Productive", &[]));
    let refusal = check("Productive", &["--agda"]);
    assert_eq!(refusal.status, 1);
    for name in ["forever", "naturals", "fibonacci", "hamming", "mcCarthy91"] {
        assert!(refusal.stderr.contains(&format!("error[not-productive]: `{name}`")), "{}", refusal.text());
    }
}

#[test]
fn the_examples_compute_their_values() {
    let cases = [
        ("Streams", "take 8 fibonacci", "0 ∷ 1 ∷ 1 ∷ 2 ∷ 3 ∷ 5 ∷ 8 ∷ 13 ∷ []"),
        ("Streams", "lookup triangles 101", "5050"),
        ("Streams", "take 3 tock", "false ∷ true ∷ false ∷ []"),
        ("Bisimulation", "take 3 cycling", "true ∷ false ∷ true ∷ []"),
        ("Collatz", "runFor 1000 (stepsToOne 27)", "just 111"),
        ("Collatz", "runFor 1000 (stepsToOne 0)", "nothing"),
        ("TwoStyles", "Musical.map suc (Musical.alternate 1 2)", "s where s = 2 ∷ 3 ∷ s"),
        ("TwoStyles", "Guarded.take 2 (Guarded.map suc (Guarded.repeat 1))", "2 ∷ 2 ∷ []"),
        ("Productive", "take 2 (forever 7)", "7 ∷ 7 ∷ []"),
        ("Productive", "lookup fibonacci 90", "2880067194370816120"),
        ("Productive", "lookup hamming 1690", "2125764000"),
        ("Productive", "runFor 1000 (mcCarthy91 1)", "just 91"),
    ];
    for (file, expression, value) in cases {
        assert_eq!(Project::new().run(&["eval", &example(file), expression]).text().trim_end(), value, "{expression}");
    }
}

/// The checker computes these, so the file is accepted only if each value is right.
#[test]
fn the_operations_compute_what_they_say() {
    crate::support::accepts(
        r"
        {-# OPTIONS --safe --guardedness #-}
        open import Rondeau.Prelude
        import Rondeau.Colist as C
        import Rondeau.Conat as N
        import Rondeau.Delay as D
        import Rondeau.Delay.Musical as M
        import Rondeau.Stream as S

        _ : 17 div 5 ∷ 17 mod 5 ∷ 17 div 0 ∷ 17 mod 0 ∷ [] ≡ 3 ∷ 2 ∷ 0 ∷ 17 ∷ []
        _ = refl
        _ : S.take 5 ((7 ∷ []) S.++ S.cycle 1 (2 ∷ 3 ∷ [])) ≡ 7 ∷ 1 ∷ 2 ∷ 3 ∷ 1 ∷ []
        _ = refl
        _ : S.take 2 (S.drop 1 (S.odds (S.unfold (λ n → n * n , suc n) 0))) ≡ 9 ∷ 25 ∷ []
        _ = refl
        _ : C.take 9 (C.takeWhile (_< 3) (C.fromStream (S.from 0))) ≡ 0 ∷ 1 ∷ 2 ∷ []
        _ = refl
        _ : C.take 9 (C.zipWith _*_ (C.cycle (1 ∷ 2 ∷ [])) (C.fromList (5 ∷ 6 ∷ 7 ∷ []))) ≡ 5 ∷ 12 ∷ 7 ∷ []
        _ = refl
        _ : C.lookup (C.drop 2 (C.unfold (λ n → if n < 4 then just (n , suc n) else nothing) 0)) 1 ≡ just 3
        _ = refl
        _ : N.atMost 9 (N.pred (N.max (N.finite 2) (N.min N.infinity (N.finite 5)))) ≡ 4
        _ = refl
        _ : N.atMost 9 (C.length (C.repeat tt)) ≡ 9
        _ = refl
        _ : D.runFor 9 (D.race D.never (D.map suc (D.search λ n → 30 < n * n))) ≡ just 7
        _ = refl
        _ : D.runFor 9 (D.never {A = ⊤} D.>> D.now 1) ≡ nothing
        _ = refl
        _ : M.runFor 9 (M.never M.>>= λ n → M.now (suc n)) ≡ nothing
        _ = refl
        ",
    );
}
