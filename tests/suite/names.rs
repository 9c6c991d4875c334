//! Names whose meaning shows only with types or across files.

use crate::support::{Project, accepts, check_files, refuses};
use expect_test::expect;

#[test]
fn every_record_has_a_constructor_that_can_be_named() {
    accepts(
        "
        module Test where
        open import Agda.Builtin.Nat
        open import Agda.Builtin.Equality
        module Boxes (A : Set) where
          record Box : Set where
            field content : A
        open Boxes Nat renaming (Box to Crate)
        record Pair : Set where
          constructor _,_
          field left right : Nat
        unpack : Crate → Nat
        unpack (Crate.constructor n) = n
        _ : unpack (Crate.constructor 3) ≡ 3
        _ = refl
        _ : Boxes.Box Pair
        _ = Boxes.Box.constructor (Pair.constructor 1 2)
    ",
    );
    refuses("unknown-name", "data D : Set where\nx = D.constructor");
    refuses("unknown-name", "record R : Set where\nf : Set → _\nf R = R.constructor");
    refuses("bad-name", "record R : Set where\nx = R.constructor.more");
    refuses("abstract-constructor", "abstract\n  record R : Set where\nx : R\nx = R.constructor");
}

#[test]
fn a_function_in_a_let_may_take_records_apart() {
    let with = |definition| {
        format!(
            "open import Agda.Builtin.Nat\nopen import Agda.Builtin.Sigma\nopen import Agda.Builtin.Equality\n\
             five = let f : {{k : Nat}} → Σ Nat (λ _ → Nat) → Nat\n           {definition}\n       in f {{1}} (2 , 2)\n\
             _ : five ≡ 5\n_ = refl"
        )
    };
    accepts(&with("f {k = j} p@(a , _) = j + a + snd p"));
    refuses("bad-let", &with("f (0 , b) = b"));
    assert_eq!(Project::of(&with("f (zero , b) = b")).check(&[]).status, 1);
}

#[test]
fn all_imports_of_a_file_show_what_any_of_them_lets_through() {
    let library = ("L.agda", "postulate a b c : Set");
    for imports in [
        "import L as X using (a)\nimport L as Y using (b)",
        "open import L using ()\nimport L as X using (a)",
        "import L as X using (a)\nmodule _ where\n  open import L",
    ] {
        check_files(&[("Test.agda", &format!("module Test where\n{imports}\nT = X.a → X.b")), library], expect![""]);
    }
    let project = Project::of("import L as X using (a)\nimport L as Y using (b)\nT = X.c").file(library.0, library.1);
    assert_eq!(project.check(&[]).codes(), ["unknown-name"]);
}

#[test]
fn a_qualified_name_in_a_pattern_defines_nothing() {
    accepts(
        "
        module Test where
        module M where
          data One : Set where one : One
        one : M.One
        same : M.One → M.One
        same M.one = one
        one = M.one
    ",
    );
}

#[test]
fn forester_files_are_literate() {
    let project =
        Project::new().file("M.lagda.tree", "\\p{Prose}\n% \\agda{\n\\agda{\nT = Set\n} more\n\\agda{\nU = V\n}");
    let errors = project.run(&["check", "--format", "json", "M.lagda.tree"]).objects("diagnostic");
    assert_eq!(errors.iter().map(|error| &error["line"]).collect::<Vec<_>>(), [7]);
}
