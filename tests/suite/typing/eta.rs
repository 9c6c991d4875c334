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
