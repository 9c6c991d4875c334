//! Coverage, literal patterns and copatterns.

use super::accepted;

#[test]
fn every_case_needs_a_clause() {
    accepted(
        "
        and : Bool → Bool → Bool
        and true true = true
        and _ _ = false",
    )
    .refuses(
        "missing-case",
        "
        or : Bool → Bool → Bool
        or true _ = true
        or _ true = true",
    );
}

#[test]
fn an_empty_case_needs_none() {
    accepted(
        "
        data Maybe⊥ : Set where
          none : Maybe⊥
          some : Nat × ⊥ → Maybe⊥
        f : Maybe⊥ → Nat
        f none = 0
        head : ∀ {n} → Vec Nat (suc n) → Nat
        head (x ∷ _) = x",
    )
    .refuses(
        "not-empty",
        "
        g : (Nat → ⊥) → Nat
        g ()",
    );
}

#[test]
fn the_first_clause_that_matches_wins() {
    accepted(
        "
        f : Bool → Bool → Nat
        f true _ = 0
        f _ true = 1
        f _ _ = 2
        _ : (f true true ≡ 0) × (f false true ≡ 1)
        _ = refl , refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : ∀ b → f b true ≡ 1
        _ = λ b → refl",
    );
}

#[test]
fn a_number_stands_for_its_constructors() {
    accepted(
        "
        f : Nat → Nat
        f 0 = 1
        f 1 = 1
        f (suc (suc n)) = n
        _ : f 1000000000000000000002 ≡ 1000000000000000000000
        _ = refl",
    )
    .refuses(
        "missing-case",
        "
        g : Nat → Nat
        g 0 = 1
        g 2 = 1
        g (suc (suc (suc n))) = n",
    );
}

#[test]
fn other_literals_need_a_catch_all() {
    accepted(
        r#"
        open import Agda.Builtin.Char
        open import Agda.Builtin.String
        f : Char → String → Nat
        f 'a' "b" = 0
        f _ _ = 1
        _ : (f 'a' "b" ≡ 0) × (f 'a' "c" ≡ 1)
        _ = refl , refl"#,
    )
    .refuses(
        "missing-case",
        "
        g : Char → Nat
        g 'a' = 0",
    )
    .refuses(
        "bad-pattern",
        r#"
        g : Char → Nat
        g "a" = 0
        g _ = 1"#,
    );
}

#[test]
fn only_data_and_records_are_matched() {
    accepted(
        "
        f : Bool → Nat
        f true = 0
        f false = 1",
    )
    .refuses(
        "wrong-constructor",
        "
        g : Nat → Nat
        g true = 0",
    )
    .refuses(
        "bad-pattern",
        "
        g : (A : Set) → A → Nat
        g A true = 0",
    )
    .refuses(
        "bad-pattern",
        "
        g : Nat → Nat
        g (suc m n) = 0",
    );
}

#[test]
fn copatterns_cover_the_fields() {
    accepted(
        "
        p : Bool → Nat × Nat
        p true .fst = 0
        p false .fst = 1
        snd (p _) = 2
        _ : p false ≡ (1 , 2)
        _ = refl",
    )
    .refuses(
        "missing-case",
        "
        q : Nat × Nat
        q .fst = 0",
    )
    .refuses(
        "wrong-field",
        "
        q : Nat
        q .fst = 0",
    );
}

#[test]
fn a_later_copattern_sees_the_earlier_ones() {
    accepted(
        "
        p : Σ Nat (_≡ 1)
        p .fst = 1
        p .snd = refl",
    )
    .refuses(
        "type-mismatch",
        "
        q : Σ Nat (_≡ 1)
        q .fst = 2
        q .snd = refl",
    );
}

#[test]
fn a_missing_case_shows_a_hidden_argument_if_that_is_what_is_split() {
    let source = "open import Prelude\nf : {n : Nat} → Bool → Bool\nf {suc n} b = b";
    let text = super::project(source).check(&[]).text();
    assert!(text.contains("f {zero} "), "{text}");
}
