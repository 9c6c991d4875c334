//! Solving metas.

use super::{accepted, accepted_with};

#[test]
fn a_meta_applied_to_distinct_variables_has_one_solution() {
    accepted(
        "
        solve : (f : Nat → Nat → Nat) → (∀ x y → f x y ≡ y + x) → Nat
        solve f _ = f 1 2
        _ : solve _ (λ x y → refl) ≡ 3
        _ = refl
        diagonal : (f : Nat → Nat → Nat) → (∀ x → f x x ≡ x) → Nat
        diagonal f _ = f 1 2",
    )
    .refuses("unsolved", "a = diagonal _ (λ x → refl)");
}

#[test]
fn a_meta_applied_to_a_pair_of_variables_has_one_solution() {
    accepted(
        "
        solve : (f : Nat × Nat → Nat) → (∀ x y → f (x , y) ≡ y) → Nat
        solve f _ = f (1 , 2)
        _ : solve _ (λ x y → refl) ≡ 2
        _ = refl",
    );
}

#[test]
fn a_solution_does_not_mention_its_meta() {
    accepted(
        "
        fixed : (n : Nat) → n ≡ suc n → Nat
        fixed n _ = n",
    )
    .refuses("type-mismatch", "a = fixed _ refl");
}

#[test]
fn a_solution_mentions_only_what_is_in_its_scope() {
    accepted(
        "
        constant : (n : Nat) → ((m : Nat) → n ≡ m) → Nat
        constant n _ = n",
    )
    .refuses("type-mismatch", "a = constant _ (λ m → refl)");
}

#[test]
fn an_argument_that_would_escape_is_pruned() {
    accepted(
        "
        solve : (n : Nat) (f : Nat → Nat) → (∀ x → n ≡ suc (f x)) → n ≡ 3 → Nat
        solve _ f _ _ = f 9
        _ : solve _ _ (λ x → refl) refl ≡ 2
        _ = refl",
    );
}

#[test]
fn an_equation_waits_for_its_metas() {
    accepted(
        "
        solve : (m n : Nat) → m * n ≡ 6 → m ≡ 2 → n ≡ 3 → Nat
        solve m _ _ _ _ = m
        a = solve _ _ refl refl refl
        wrong : (m n : Nat) → m * n ≡ 6 → m ≡ 2 → n ≡ 4 → Nat
        wrong m _ _ _ _ = m",
    )
    .refuses("type-mismatch", "b = wrong _ _ refl refl refl");
}

#[test]
fn a_function_whose_clauses_have_distinct_heads_is_inverted() {
    accepted(
        "
        Code Same : Bool → Set
        Code true = Nat
        Code false = Bool
        Same true = Nat
        Same false = Nat
        code : (b : Bool) → Code b → Bool
        code b _ = b
        same : (b : Bool) → Same b → Bool
        same b _ = b
        _ : code _ 1 ≡ true
        _ = refl",
    )
    .refuses("unsolved", "a = same _ 1")
    .refuses("type-mismatch", "a = code _ tt");
}

#[test]
fn an_ignored_argument_is_not_compared() {
    accepted(
        "
        ignores uses : Nat → Bool → Nat
        ignores _ true = 0
        ignores _ false = 1
        uses n true = n
        uses _ false = 1
        _ : ∀ b → ignores 1 b ≡ ignores 2 b
        _ = λ b → refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : ∀ b → uses 1 b ≡ uses 2 b
        _ = λ b → refl",
    );
}

#[test]
fn a_meta_is_frozen_after_its_block() {
    accepted(
        "
        mutual
          n : Nat
          n = _
          p : n ≡ 1
          p = refl",
    )
    .refuses(
        "unsolved",
        "
        m : Nat
        m = _
        q : m ≡ 1
        q = refl",
    );
}

#[test]
fn a_meta_that_could_match_on_one_argument_keeps_the_others() {
    accepted(
        "
        choose : Bool → Nat → Nat
        choose true _ = 0
        choose false n = n
        use : (k : Nat) (f : Bool → Nat → Nat) → (∀ n → k ≡ f true n) → f ≡ choose → Nat
        use k _ _ _ = k
        solved : Nat
        solved = use _ _ (λ _ → refl) refl",
    );
}

#[test]
fn a_record_variable_is_found_from_its_fields() {
    accepted(
        "
        use : (f : Nat → Bool → Nat × Bool) → (∀ p → f (fst p) (snd p) ≡ p) → Nat × Bool
        use f _ = f 0 true
        solved : use _ (λ _ → refl) ≡ (0 , true)
        solved = refl",
    );
}

#[test]
fn lossy_unification_compares_arguments_before_it_unfolds() {
    accepted_with(
        &["--lossy-unification"],
        "
        left : (m n : Nat) → m + n ≡ 3 + 4 → Nat
        left m _ _ = m
        solved : left _ _ (refl {x = 3 + 4}) ≡ 3
        solved = refl",
    );
}

#[test]
fn a_guess_that_is_taken_back_is_no_progress() {
    accepted_with(
        &["--max-steps", "1000000"],
        "
        tag : Nat → Bool → Nat
        tag n true = zero
        tag n false = suc n
        use : (g : Bool → Bool) → tag 1 (g true) ≡ zero → tag 1 (g false) ≡ zero → Nat
        use _ _ _ = 0",
    )
    .refuses("unsolved", "wrong = use _ refl refl");
}

#[test]
fn a_motive_that_gives_types_is_constant() {
    accepted(
        "
        choose : ∀ {c} {C : Bool → Set c} → C true → C false → ∀ b → C b
        choose x y true = x
        choose x y false = y
        postulate
          onVariable : (b : Bool) → choose Nat ⊤ b
          onField : (p : Bool × Nat) → choose Nat ⊤ (p .fst)
          onCall : (b : Bool) → choose Nat ⊤ (not b)",
    );
}

#[test]
fn an_argument_is_not_pruned_for_a_variable_that_computes_away() {
    accepted(
        "
        postulate wrap : Nat → Nat
        zeroOf : Nat → Nat
        zeroOf _ = 0
        f : let F : Nat → Nat
                F = _
                y : Nat
                y = _
            in ((n : Nat) → y ≡ wrap (F (wrap (zeroOf n)))) × ((n : Nat) → F n ≡ n)
        f = (λ _ → refl) , (λ _ → refl)",
    );
}

#[test]
fn a_meta_with_no_pattern_prunes_the_other_side() {
    accepted(
        "
        f : let F : Nat → Nat
                F = _
                G : Nat → Nat → Nat
                G = _
            in ((m n : Nat) → F (suc m) ≡ suc (G m n)) × ((m : Nat) → G m m ≡ m) × ((m : Nat) → F (G m 0) ≡ m)
        f = (λ _ _ → refl) , (λ _ → refl) , (λ _ → refl)",
    );
}

#[test]
fn a_repeated_variable_with_one_value_is_a_pattern() {
    accepted(
        "
        record Proved : Set where
          field .proof : Nat
        postulate P : Proved → Nat
        f : let F : Proved → Proved → Nat
                F = _
            in (p : Proved) → F p p ≡ P p
        f _ = refl",
    );
}

#[test]
fn a_meta_under_a_record_pattern_may_use_the_whole_record() {
    accepted(
        "
        postulate
          Holds : (Nat × Nat → Nat) → Set
          always : ∀ g → Holds g
        f : ∀ g → Holds g
        f g = always λ { (m , n) → _ }",
    );
}

#[test]
fn a_literal_pattern_tells_an_unknown_type() {
    accepted(
        "
        open import Agda.Builtin.String
        Word : Set
        isEmpty : Word → Bool
        Word = _
        isEmpty \"\" = true
        isEmpty _ = false
        _ : Word ≡ String
        _ = refl",
    );
}
