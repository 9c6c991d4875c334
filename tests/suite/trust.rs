//! `rondeau trust`.

use crate::support::{Project, unindent};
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

/// What `name` in `Test.agda` rests on, where that imports `Middle`, which re-exports `Deep`. Each line has a path.
#[track_caller]
fn through_imports(deep: &str, test: &str, names: &[&str]) -> String {
    let header = "open import Agda.Builtin.Bool\nopen import Agda.Builtin.Equality\n";
    let project = Project::of(&format!("{header}open import Middle\n{}", unindent(test)))
        .file("Middle.agda", "open import Deep public")
        .file("Deep.agda", &format!("{header}{}", unindent(deep)));
    let lines = |name: &&str| {
        let run = project.run(&["trust", "--guardedness", "--format", "json", "Test.agda", name]);
        assert_eq!(run.status, 0, "{}", run.text());
        run.objects("assumption").into_iter().map(|line| format!("{} {}\n", line["what"], line["path"]))
    };
    names.iter().flat_map(lines).collect()
}

#[test]
fn a_postulate_is_found_through_every_kind_of_declaration() {
    let deep = "
        postulate axiom : Bool
        instance
          found : Bool
          found = axiom
        module Given (b : Bool) where
          given = b
        module Applied = Given axiom
        data Indexed : Bool → Set where
          indexed : Indexed axiom
        record Stored : Set where
          field proof : axiom ≡ axiom
        variable v : Indexed axiom";
    let test = "
        find : {{Bool}} → Bool
        find {{b}} = b
        byInstance : Bool
        byInstance = find
        byApplication = Applied.given
        byData = Indexed true
        byRecord = Stored
        byType : axiom ≡ axiom
        byType = refl
        byVariable : v ≡ v
        byVariable = refl
        byWith : Bool → Bool
        byWith true with true
        ... | _ = axiom
        byWith false = false
        byLet : Bool
        byLet = let unused = axiom in true
        ignore : .Bool → Bool
        ignore _ = true
        byIrrelevant = ignore axiom";
    let names = [
        "byInstance",
        "byApplication",
        "byData",
        "byRecord",
        "byType",
        "byVariable",
        "byWith",
        "byLet",
        "byIrrelevant",
        "find",
    ];
    expect![[r#"
        "postulate" ["byInstance","found","axiom"]
        "postulate" ["byApplication","axiom"]
        "postulate" ["byData","Indexed","indexed","axiom"]
        "postulate" ["byRecord","Stored","constructor","axiom"]
        "postulate" ["byType","axiom"]
        "postulate" ["byVariable","axiom"]
        "postulate" ["byWith","axiom"]
        "postulate" ["byLet","axiom"]
        "postulate" ["byIrrelevant","axiom"]
    "#]]
    .assert_eq(&through_imports(deep, test, &names));
}

#[test]
fn each_pragma_is_listed_for_all_that_it_covers() {
    let deep = "
        {-# NON_TERMINATING #-}
        spin : Bool
        spin = spin
        {-# TERMINATING #-}
        outer : Bool
        outer = true
          module Inner where
            loop : Bool
            loop = loop
        {-# NON_COVERING #-}
        partial : Bool → Bool
        partial = λ { true → true }
        mutual
          {-# NO_POSITIVITY_CHECK #-}
          data Marked : Set where
          data Negative : Set where
            negative : (Negative → Bool) → Negative
        {-# NO_UNIVERSE_CHECK #-}
        data Large : Set where
          large : Set → Large
        postulate F : Set → Set
        {-# POLARITY F ++ #-}
        data Code (A : Set) : Set where
        {-# INJECTIVE Code #-}
        record Lazy : Set where
          coinductive
          field next : Lazy
        {-# ETA Lazy #-}";
    let test = "
        decode : {A B : Set} → Code A ≡ Code B → A → B
        decode refl x = x";
    let names = ["spin", "Inner.loop", "partial", "Negative", "Large", "F", "decode", "Lazy.next"];
    expect![[r#"
        "NON_TERMINATING" ["spin"]
        "TERMINATING" ["loop"]
        "NON_COVERING" ["partial"]
        "NO_POSITIVITY_CHECK" ["Negative"]
        "NO_UNIVERSE_CHECK" ["Large"]
        "postulate" ["F"]
        "POLARITY" ["F"]
        "INJECTIVE" ["decode","Code"]
        "ETA" ["next","Lazy"]
    "#]]
    .assert_eq(&through_imports(deep, test, &names));
}

#[test]
fn corec_and_its_primitives_are_listed() {
    let deep = "
        open import Rondeau.Regular
        corec[iterator true] settled : Bool → Bool
        settled b = settled b
        alike = bisimilar true true";
    expect![[r#"
        "corec" ["both","settled"]
        "primitive" ["both","alike","bisimilar","primBisimilar"]
    "#]]
    .assert_eq(&through_imports(deep, "both = settled alike", &["both"]));
}

#[test]
fn an_option_cannot_hide_in_a_module_application() {
    let lax = "
        {-# OPTIONS --type-in-type #-}
        open import Strict
        module Applied = Small Set";
    let project = Project::of("open import Lax\nUniverse : Set\nUniverse = Applied.Same")
        .file("Strict.agda", "module Strict where\nmodule Small (A : Set) where\n  Same = A")
        .file("Lax.agda", lax);
    assert_eq!(project.run(&["trust", "Test.agda", "Universe"]).codes(), ["recheck-failed"]);
}

#[test]
fn each_recursive_definition_comes_with_the_rule_that_admitted_it() {
    let test = "
        {-# OPTIONS --guardedness #-}
        open import Agda.Builtin.Nat
        record Stream : Set where
          coinductive
          field head : Nat
                tail : Stream
        open Stream
        map : (Nat → Nat) → Stream → Stream
        map f s .head = f (s .head)
        map f s .tail = map f (s .tail)
        nats : Stream
        nats .head = 0
        nats .tail = map suc nats
        nth : Nat → Stream → Nat
        nth zero s = s .head
        nth (suc n) s = nth n (s .tail)
        third = nth 2 nats
    ";
    expect![[r#"
        recursion of Test.nth: structural
        recursion of Test.nats: depths
        recursion of Test.map: guardedness
        `third` rests on no postulate, pragma, option or `corec` definition
    "#]]
    .assert_eq(&Project::of(test).run(&["trust", "Test.agda", "third"]).text());
}
