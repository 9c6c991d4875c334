//! `rondeau trust`.

use crate::support::Project;
use expect_test::expect;

fn project() -> Project {
    let axioms = "
        module Axioms where
        open import Agda.Builtin.Nat
        postulate magic unused : Nat
        {-# TERMINATING #-}
        spin : Nat → Nat
        spin n = spin n
        {-# NO_POSITIVITY_CHECK #-}
        data Bad : Set where
          bad : (Bad → Bad) → Bad
    ";
    let lemmas = "
        open import Agda.Builtin.Nat
        open import Axioms
        abstract
          lemma : Nat
          lemma = local where local = spin magic
    ";
    let test = "
        open import Agda.Builtin.Nat
        open import Agda.Builtin.String
        open import Axioms using (Bad)
        open import Lemmas
        theorem : Bad → Nat → Nat
        theorem _ = λ { zero → lemma ; (suc n) → n }
        plain : String
        plain = primShowNat 3
    ";
    Project::of(test).file("Axioms.agda", axioms).file("Lemmas.agda", lemmas)
}

#[test]
fn each_assumption_comes_with_the_path_to_it() {
    let project = project().with_own_cache();
    let text = project.run(&["trust", "Test.agda", "theorem"]).text();
    expect![[r#"
        NO_POSITIVITY_CHECK Axioms.Bad  Axioms.agda:8:6
          through theorem → Bad
        TERMINATING Axioms.spin  Axioms.agda:5:1
          through theorem → lemma → local → spin
        postulate Axioms.magic  Axioms.agda:3:11
          through theorem → lemma → local → magic
    "#]]
    .assert_eq(&text);
    assert_eq!(project.run(&["trust", "Test.agda"]).text(), text, "the whole file, from the cache");
}

#[test]
fn the_builtin_types_are_no_assumptions() {
    expect![[r#"
        `plain` rests on no postulate, pragma, option or `corec` definition
    "#]]
    .assert_eq(&project().run(&["trust", "Test.agda", "plain"]).text());
}

#[test]
fn options_holes_and_primitives_are_listed() {
    let source = "
        {-# OPTIONS --type-in-type --allow-unsolved-metas #-}
        open import Agda.Builtin.Equality
        open import Agda.Builtin.TrustMe
        Later : Set
        Later = ?
        absurd : Later ≡ Set
        absurd = primTrustMe
    ";
    let run = Project::of(source).run(&["trust", "--format", "json", "Test.agda", "absurd"]);
    assert_eq!(run.status, 0, "{}", run.text());
    let lines = run.objects("assumption").into_iter().map(|line| format!("{} {}\n", line["what"], line["path"]));
    expect![[r#"
        "--allow-unsolved-metas" ["absurd"]
        "--type-in-type" ["absurd"]
        "hole" ["absurd","Later","?"]
        "postulate" ["absurd","primTrustMe","assumed"]
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn a_file_with_errors_is_not_vouched_for() {
    let run = Project::of("data T : Set where\nloop : T\nloop = loop").run(&["trust", "Test.agda", "loop"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.ends_with("nothing in it can be trusted\n"), "{}", run.stderr);
}
