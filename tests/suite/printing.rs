//! Terms in messages, seen through the type of a hole.

use crate::support::Project;
use expect_test::{Expect, expect};

const PRELUDE: &str = "open import Agda.Primitive
open import Agda.Builtin.List
open import Agda.Builtin.Nat
postulate Of : ∀ {a} {A : Set a} → A → Set
";

#[track_caller]
fn goals(lines: &[&str], expected: Expect) {
    let run = Project::of(&format!("{PRELUDE}{}", lines.join("\n"))).check(&["--format", "json"]);
    let messages = run
        .objects("diagnostic")
        .into_iter()
        .map(|error| error["labels"][0]["message"].as_str().or(error["message"].as_str()).unwrap().to_owned());
    let goals = messages.map(|message| message.replace("this hole needs a value of type ", "") + "\n");
    expected.assert_eq(&goals.collect::<String>());
}

#[test]
fn operators_follow_their_fixities() {
    goals(
        &["f : ∀ m n → Of ((m + n) * m - (n - m) ∷ (_+_ m) n ∷ [])", "f m n = ?"],
        expect![[r#"
        `Of ((m + n) * m - (n - m) ∷ m + n ∷ [])`
    "#]],
    );
}

#[test]
fn binders_sorts_and_levels_are_as_in_the_source() {
    goals(
        &["f : ∀ b → Nat → ∀ {a} (A : Set a) {{_ : Of A}} → .A → (A → Set₁) → Set (lsuc a ⊔ b) → Nat", "f b n = ?"],
        expect![[r#"
            `(A : Set a) {{_ : Of A}} → .A → (A → Set₁) → Set (lsuc a ⊔ b) → Nat`
        "#]],
    );
}

#[test]
fn the_parameters_of_the_enclosing_module_are_left_out() {
    let lines = ["module M (n : Nat) where", "  postulate k : Nat", "  f : Of k", "  f = ?", "g : Of (M.k 3)", "g = ?"];
    goals(
        &lines,
        expect![[r#"
        `Of k`
        `Of (k 3)`
    "#]],
    );
}

#[test]
fn a_pattern_lambda_looks_like_its_source() {
    let lines = ["f : ∀ k → Of {A = Nat → Nat} (λ { zero → k ; (suc n) → n + k })", "f j = ?"];
    goals(
        &lines,
        expect![[r#"
            `Of (λ { zero → j ; (suc n) → n + j })`
        "#]],
    );
}

#[test]
fn a_record_with_no_constructor_is_shown_by_its_fields() {
    let lines = [
        "record R : Set where",
        "  field x y : Nat",
        "f : (r : R) → Of {A = R} (record { x = R.y r ; y = 1 })",
        "f r = ?",
    ];
    goals(
        &lines,
        expect![[r#"
        `Of (record { x = r .y ; y = 1 })`
    "#]],
    );
}
