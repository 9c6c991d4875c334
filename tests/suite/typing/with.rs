//! `with`, `rewrite` and `with … in`.

use super::{accepted, accepted_with, reports};

#[test]
fn with_abstracts_the_goal_and_the_context() {
    accepted(
        "
        f : (g : Nat → Bool) → not (not (g 0)) ≡ g 0
        f g with g 0
        ... | true = refl
        ... | false = refl
        h : (g : Nat → Bool) → g 0 ≡ true → g 0 ≡ false → ⊥
        h g p q with g 0
        h g refl () | true
        h g () q | false",
    )
    .refuses(
        "missing-case",
        "
        k : (Nat → Bool) → Nat
        k g with g 0
        ... | true = 0",
    );
}

#[test]
fn with_takes_several_values_and_nests() {
    accepted(
        "
        f : Nat → Nat → Nat
        f m n with m == 0 | n == 0
        ... | true | _ = 0
        ... | false | true = 1
        ... | false | false with m < n
        ...   | true = 2
        ...   | false = 3
        _ : (f 1 0 ≡ 1) × (f 1 2 ≡ 2)
        _ = refl , refl",
    )
    .refuses(
        "bad-clause",
        "
        g : Nat → Nat
        g n with n | n
        ... | m = m",
    );
}

#[test]
fn a_with_clause_repeats_its_parent() {
    accepted(
        "
        f : Nat → Nat
        f zero = 0
        f (suc n) with n == 0
        f (suc m) | _ = m",
    )
    .refuses(
        "bad-pattern",
        "
        g : Nat → Nat
        g zero = 0
        g (suc n) with n == 0
        g zero | _ = 0",
    );
}

#[test]
fn with_forgets_the_value_unless_an_equation_is_named() {
    accepted(
        "
        use : (g : Nat → Bool) → g 0 ≡ true → Nat
        use _ _ = 0
        f : (Nat → Bool) → Nat
        f g with g 0 in eq
        ... | true = use g eq
        ... | false = 1",
    )
    .refuses(
        "type-mismatch",
        "
        h : (Nat → Bool) → Nat
        h g with g 0
        ... | true = use g refl
        ... | false = 1",
    );
}

#[test]
fn with_binds_a_pattern_that_cannot_fail() {
    accepted(
        "
        f : Vec Nat 1 → Nat
        f xs with x ∷ [] ← xs = x",
    )
    .refuses(
        "missing-case",
        "
        g : Nat → Nat
        g n with suc m ← n + n = m",
    );
}

#[test]
fn rewrite_replaces_the_left_side() {
    accepted(
        "
        plus-zero : ∀ n → n + 0 ≡ n
        plus-zero zero = refl
        plus-zero (suc n) rewrite plus-zero n = refl
        twice : ∀ m n → (m + 0) * (n + 0) ≡ m * n
        twice m n rewrite plus-zero m | plus-zero n = refl",
    )
    .refuses(
        "with-clause",
        "
        wrong : Nat → Nat
        wrong n rewrite n = n",
    );
}

#[test]
fn an_abstraction_must_be_well_typed() {
    accepted(
        "
        Holds : Bool → Set
        Holds true = ⊤
        Holds false = ⊥",
    )
    .refuses(
        "ill-typed-abstraction",
        "
        wrong : (p : Σ Bool Holds) (Q : ∀ b → Holds b → Set) → Q (fst p) (snd p) → Nat
        wrong p Q q with fst p
        ... | _ = 0",
    );
}

#[test]
fn a_constructor_of_another_type_is_not_abstracted() {
    accepted(
        "
        known : true ≡ true
        known = refl
        goal : (p : 2 ≡ 2) → p ≡ refl → Bool
        goal _ _ with known
        ... | _ = true",
    );
}

#[test]
fn an_instance_may_be_abstracted_and_left_unnamed() {
    accepted(
        "
        find : {{Bool}} → Bool
        find {{b}} = b
        negated : Bool → Bool
        negated b with {{not b}} | b
        ... | _ = find",
    );
}

#[test]
fn rewriting_by_a_trivial_equation_needs_k() {
    accepted_with(
        &["--without-K"],
        "
        same : (n : Nat) → n ≡ n
        same zero = refl
        same (suc n) = refl",
    )
    .refuses(
        "stuck-indices",
        "
        wrong : Nat → Nat
        wrong n rewrite same n = n",
    )
    .refuses(
        "stuck-indices",
        "
        wrong : Nat → Nat
        wrong n rewrite refl {x = n} = n",
    );
}

#[test]
fn the_variable_of_a_with_clause_has_its_own_name() {
    reports(
        &[],
        "
        wrong : (b : Bool) → not b ≡ true
        wrong b with not b
        ... | negated = refl",
        expect_test::expect![[r#"
            error[type-mismatch]: this has the type `negated ≡ negated`, but `negated ≡ true` is expected
              ┌─ Test.agda:5:17
              │
            5 │ ... | negated = refl
              │                 ^^^^ `negated` is not `true`
              │
              = where
                  negated : Bool
        "#]],
    );
}

#[test]
fn a_constructor_is_abstracted_at_its_own_type_beside_another() {
    accepted(
        "
        data Option (A : Set) : Set where
          none : Option A
          some : A → Option A
        nothing : Option Nat
        nothing = none
        f : (P : Option Nat → Option Bool → Set) → (∀ m → P m none) → P none none
        f P p with nothing
        ... | m = p m",
    );
}

#[test]
fn what_depends_on_the_abstracted_value_is_unfolded() {
    accepted(
        "
        Ignoring : (g : Nat → Nat) → Vec Bool (g 0) → Set
        Ignoring _ _ = Nat
        dropped : (g : Nat → Nat) (xs : Vec Bool (g 0)) → Ignoring g xs
        dropped g xs with g 0
        ... | n = n
        same : (g : Nat → Nat) → g 0 ≡ g 0
        same _ = refl
        retyped : (g : Nat → Nat) (p : g 0 ≡ g 0) → p ≡ same g → Nat
        retyped g p q with g 0
        ... | n = n",
    );
}

#[test]
fn rewrite_finds_a_function_up_to_eta() {
    accepted(
        "
        applied : (f g : Nat → Nat) → f ≡ g → f 0 ≡ g 0
        applied f g p rewrite p = refl
        expanded : (f g : Nat → Nat) → f ≡ g → (λ n → suc (f n)) ≡ (λ n → suc (g n))
        expanded f g p rewrite p = refl
        contracted : (f g : Nat → Nat → Nat) → (λ m n → f m n) ≡ g → f 0 1 ≡ g 0 1
        contracted f g p rewrite p = refl
        data Path : Set where
          stop : Path
          step : Path → Path
        walk : Path → Nat → Nat
        walk stop n = n
        walk (step p) n = suc (walk p n)
        partial : ∀ p q → walk p ≡ walk q → walk (step p) ≡ walk (step q)
        partial p q same rewrite same = refl",
    )
    .refuses(
        "type-mismatch",
        "
        diagonal : (f : Nat → Nat → Nat) (g : Nat → Nat) → (λ n → f n n) ≡ g → f 0 1 ≡ g 1
        diagonal f g p rewrite p = refl",
    );
}

#[test]
fn a_field_that_has_its_record_repeats_no_copattern() {
    accepted(
        "
        record Box : Set where
          field content : Nat
        module Some = Box (record { content = 1 })",
    )
    .refuses(
        "with-clause",
        "
        open Some
        box : Box
        Box.content box with true
        content box | _ = 0",
    );
}
