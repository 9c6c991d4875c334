//! Irrelevant arguments, fields and definitions.

use super::accepted;

#[test]
fn irrelevant_arguments_are_equal() {
    accepted(
        "
        _ : (f : .Nat → Nat) → f 0 ≡ f 1
        _ = λ f → refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : (f : Nat → Nat) → f 0 ≡ f 1
        _ = λ f → refl",
    );
}

#[test]
fn an_irrelevant_variable_goes_only_to_irrelevant_places() {
    accepted(
        "
        pass : (.Nat → Nat) → .Nat → Nat
        pass f n = f (suc n)
        absurd : .⊥ → Nat
        absurd ()",
    )
    .refuses(
        "irrelevant",
        "
        wrong : .Nat → Nat
        wrong n = n",
    )
    .refuses(
        "irrelevant",
        "
        wrong : .Bool → Nat
        wrong true = 0
        wrong false = 1",
    )
    .refuses(
        "irrelevant",
        "
        wrong : .Nat → Nat
        wrong = λ (n : Nat) → n",
    )
    .refuses(
        "irrelevant",
        "
        wrong : .Nat → Nat
        wrong n with .n
        ... | m = m",
    )
    .refuses(
        "irrelevant",
        "
        wrong : (b : Bool) → .(b ≡ true) → b ≡ true
        wrong b p rewrite p = refl",
    );
}

#[test]
fn a_meta_is_not_solved_by_an_irrelevant_variable() {
    accepted(
        "
        pick : (f : .Bool → Bool) → ((b : Bool) → f b ≡ b) → Bool
        pick f _ = f true",
    )
    .refuses("type-mismatch", "wrong = pick _ (λ b → refl)");
}

#[test]
fn an_irrelevant_field_has_no_projection() {
    accepted(
        "
        record Squash : Set where
          constructor squash
          field .item : Bool
        _ : squash true ≡ squash false
        _ = refl
        again : Squash → Squash
        again (squash b) = squash (not b)",
    )
    .refuses(
        "irrelevant",
        "
        wrong : Squash → Bool
        wrong s = Squash.item s",
    )
    .refuses(
        "irrelevant",
        "
        wrong : Squash → Bool
        wrong s = let squash b = s in b",
    )
    .refuses(
        "irrelevant",
        "
        .wrong : Squash → Bool
        wrong (squash b) = b",
    );
}

#[test]
fn an_irrelevant_definition_goes_only_to_irrelevant_places() {
    accepted(
        "
        .secret : Nat
        secret = 1
        use : (.Nat → Nat) → Nat
        use f = f secret",
    )
    .refuses(
        "irrelevant",
        "
        wrong : Nat
        wrong = secret",
    );
}

#[test]
fn a_shape_irrelevant_variable_stands_only_in_levels_and_in_arguments_like_itself() {
    accepted(
        "
        postulate
          Shaped : ..Nat → Set
          shaped : {n : Nat} → Shaped n
        same : ..(a : Level) ..(n : Nat) → Set a → Shaped n → Shaped n
        same _ _ _ s = s",
    )
    .refuses(
        "irrelevant",
        "
        wrong : ..(n : Nat) → Vec Bool n → Bool
        wrong _ _ = true",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : ..(n : Nat) → Shaped n
        wrong _ = shaped",
    );
}

#[test]
fn a_constructor_may_give_an_irrelevant_parameter_any_value() {
    accepted(
        "
        data Ghost .(n : Nat) : Set where
          ghost : Ghost 0
        one : Ghost 1
        one = ghost",
    );
}

#[test]
fn an_irrelevant_field_is_inferred_from_its_record() {
    accepted(
        "
        record Squash : Set where
          constructor squash
          field .item : Bool
        rebuilt : (s : Squash) → Σ Squash λ t → t ≡ s
        rebuilt s = squash _ , refl",
    );
}

#[test]
fn the_where_block_of_an_irrelevant_field_may_use_irrelevant_variables() {
    accepted(
        "
        record Squash : Set where
          field .item : Bool
        hide : .Bool → Squash
        hide b .Squash.item = negated
          where negated = not b",
    );
}

#[test]
fn an_irrelevant_argument_is_read_off_the_other_side() {
    accepted(
        "
        postulate P : Nat → Set
        postulate weaken : ∀ {n} → P (suc n) → P n
        walk : (n : Nat) → .(P n) → Nat
        walk zero    _ = zero
        walk (suc n) p = suc (walk n (weaken p))
        cong-suc : ∀ {m n} → m ≡ n → suc m ≡ suc n
        cong-suc refl = refl
        same : ∀ n .(p : P n) → walk n p ≡ n
        same zero    _ = refl
        same (suc n) _ = cong-suc (same n _)
        skip : (A : Set) → .A → Bool → Bool
        skip _ _ true  = true
        skip _ _ false = false",
    )
    .refuses("unsolved", "_ : ∀ b → skip ⊥ _ b ≡ skip ⊤ tt b\n_ = λ b → refl");
}

#[test]
fn an_irrelevant_argument_with_hidden_arguments_is_inferred_too() {
    accepted(
        "
        data Bounded : Set where bounded : (n : Nat) → .({m : Nat} → m ≡ n → ⊤) → Bounded
        postulate same : ∀ {n} .{p : {m : Nat} → m ≡ n → ⊤} → bounded n p ≡ bounded n p
        _ : (b : Bounded) → b ≡ b
        _ = λ where (bounded n p) → same
        _ : (b : Bounded) → Σ Bounded λ c → c ≡ b
        _ = λ where (bounded n p) → bounded n _ , refl",
    );
}

#[test]
fn under_experimental_irrelevance_a_type_may_use_the_shape_of_an_irrelevant_variable() {
    let status = |last: &str| {
        let source = format!(
            "{{-# OPTIONS --experimental-irrelevance #-}}\n{}postulate\n  Shaped : ..Nat → Set\n  {last}",
            super::HEADER
        );
        super::project(&source).run(&["check", "--recheck", "Test.agda"]).status
    };
    assert_eq!(status("f : .(n : Nat) → Shaped n"), 0);
    assert_eq!(status("f : .(n : Nat) → Vec Nat n"), 1);
}
