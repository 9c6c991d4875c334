//! The η rules.

use super::accepted;

#[test]
fn functions() {
    accepted(
        "
        _ : (f : Nat → Nat) → f ≡ λ x → f x
        _ = λ f → refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : (f : Nat → Nat) → f ≡ λ x → f 0
        _ = λ f → refl",
    );
}

#[test]
fn records() {
    accepted(
        "
        _ : (p : Nat × Nat) → p ≡ (fst p , snd p)
        _ = λ p → refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : (p : Nat × Nat) → p ≡ (snd p , fst p)
        _ = λ p → refl",
    );
}

#[test]
fn types_with_one_value() {
    accepted(
        "
        unit : (x y : ⊤) → x ≡ y
        unit x y = refl
        nested : (f g : Nat → ⊤ × ⊤) (h : (Nat → ⊤ × ⊤) → Nat) → h f ≡ h g
        nested f g h = refl
        inferred : ⊤ × ⊤
        inferred = _
        data One : Set where one : One",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : (x y : One) → x ≡ y
        wrong x y = refl",
    );
}

#[test]
fn a_record_may_go_without() {
    accepted(
        "
        record Box : Set where
          no-eta-equality
          constructor box
          field item : Nat",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : (b : Box) → b ≡ box (Box.item b)
        wrong b = refl",
    );
}

#[test]
fn a_recursive_record_has_none() {
    accepted(
        "
        record Tree : Set where
          inductive
          constructor node
          field children : ⊥ → Tree",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : (t : Tree) → t ≡ node (Tree.children t)
        wrong t = refl",
    );
}

#[test]
fn a_record_pattern_matches_a_variable() {
    accepted(
        "
        swap : Nat × Bool → Bool × Nat
        swap (n , b) = b , n
        _ : ∀ p → fst (swap p) ≡ snd p
        _ = λ p → refl",
    );
}

#[test]
fn a_record_with_no_innermost_field_has_no_only_value() {
    accepted(
        "
        record Endless : Set where
          inductive
          eta-equality
          field next : Endless",
    )
    .refuses(
        "unsolved",
        "
        wrong : Endless
        wrong = _",
    );
}

#[test]
fn agda_infers_eta_only_at_the_end_of_a_mutual_block() {
    let undeclared = "
        mutual
          record One : Set where
          same : (x y : One) → x ≡ y
          same _ _ = refl";
    accepted(undeclared);
    super::accepted_with(
        &["--agda"],
        "
        mutual
          record Declared : Set where
            eta-equality
          record Inferred : Set where
          inside : (x y : Declared) → x ≡ y
          inside _ _ = refl
        after : (x y : Inferred) → x ≡ y
        after _ _ = refl",
    )
    .refuses("type-mismatch", undeclared);
}

#[test]
fn a_binder_takes_apart_a_record_that_allows_patterns() {
    accepted(
        "
        record Open : Set where
          no-eta-equality; pattern
          constructor wrap
          field content : Nat
        get : Open → Nat
        get = λ (wrap n) → n
        _ : get (wrap 3) ≡ 3
        _ = refl
        record Closed : Set where
          no-eta-equality
          constructor seal
          field content : Nat",
    )
    .refuses("bad-pattern", "\nf : Closed → Nat\nf = λ (seal n) → n");
}
