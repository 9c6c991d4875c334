//! Ways to a proof of `⊥`, or to `Set : Set`, that need two features at once.

use super::{accepted, accepted_alone, accepted_under};

#[test]
fn an_irrelevant_field_is_not_injective() {
    accepted(
        "
        record Squash : Set where
          constructor squash
          field .item : Bool",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : (a b : Bool) → squash a ≡ squash b → a ≡ b
        wrong a b refl = refl",
    );
}

#[test]
fn a_meta_is_not_solved_through_an_irrelevant_field() {
    accepted(
        "
        record Squash : Set where
          constructor squash
          field .item : Bool
        pick : (s : Squash) (b : Bool) → s ≡ squash b → Bool
        pick _ b _ = b",
    )
    .refuses(
        "unsolved",
        "
        wrong : Squash → Bool
        wrong s = pick s _ refl",
    )
    .refuses(
        "unsolved",
        "
        .wrong : Squash → Bool
        wrong s = pick s _ refl",
    )
    .refuses(
        "unsolved",
        "
        .wrong : Squash → Bool
        wrong s = let squash b = s in pick (squash b) _ refl",
    )
    .refuses(
        "unsolved",
        "
        .wrong : Squash → Bool
        wrong s = pick (record s {}) _ refl",
    );
}

#[test]
fn search_does_not_project_an_irrelevant_field() {
    accepted(
        "
        record Squash : Set where
          field .{{item}} : Bool
        find : {{Bool}} → Bool
        find {{b}} = b",
    )
    .refuses(
        "no-instance",
        "
        .wrong : Squash → Bool
        wrong s = find",
    );
}

#[test]
fn an_ignored_argument_solves_no_meta_of_another_type() {
    accepted(
        "
        skip : (A : Set) → A → Bool → Bool → Bool
        skip _ _ c true = c
        skip _ _ _ false = false
        pick : (x : ⊥) (c : Bool) → (∀ b → skip ⊥ x c b ≡ skip ⊤ tt true b) → ⊥
        pick x _ _ = x",
    )
    .refuses(
        "unsolved",
        "
        wrong : ⊥
        wrong = pick _ _ (λ b → refl)",
    );
}

#[test]
fn a_meta_keeps_its_sort_when_its_type_is_known_late() {
    accepted(
        "
        Sort : Bool → Set₁
        Sort true = Set
        Sort false = Set
        same : (b : Bool) → Sort b → Sort b
        same _ A = A
        pick : (A : Set) → A → (b : Bool) → b ≡ true → Set
        pick A _ _ _ = A",
    )
    .refuses(
        "type-mismatch",
        "
        Wrong : Set
        Wrong = let b : Bool
                    b = _
                in pick (same b _) Nat b refl",
    );
}

#[test]
fn a_meta_for_a_field_keeps_its_sort() {
    accepted(
        "
        pick : (p : Σ Set λ _ → ⊤) → fst p → Set
        pick p _ = fst p",
    )
    .refuses("type-mismatch", "Wrong = pick _ Nat");
}

#[test]
fn a_type_that_awaits_its_definition_is_no_postulate() {
    accepted(
        "
        data Empty : Set
        data Empty where",
    )
    .refuses(
        "builtin",
        "
        data C : Set
        {-# BUILTIN CHAR C #-}
        data C where",
    );
}

#[test]
fn a_record_contracts_only_to_a_variable_of_its_type() {
    accepted(
        "
        record Box (A : Set) : Set where
          constructor box
          field tag : Bool
                .item : A
        pick : (f : Box ⊤ → Box ⊥) → (∀ x → f (box (Box.tag x) tt) ≡ x) → Box ⊥
        pick f _ = f (box true tt)",
    )
    .refuses(
        "unsolved",
        "
        wrong : Box ⊥
        wrong = pick _ λ x → refl",
    );
}

#[test]
fn a_function_contracts_only_to_a_variable_of_its_type() {
    accepted(
        "
        pick : (f : (.⊥ → ⊥) → .⊤ → ⊥) → ((g : .⊤ → ⊥) → f (λ _ → g tt) ≡ g) → ⊥
        pick f _ = f (λ ()) tt",
    )
    .refuses(
        "unsolved",
        "
        wrong : ⊥
        wrong = pick _ λ g → refl",
    );
}

#[test]
fn a_loop_cannot_hide_in_an_argument() {
    accepted(
        "
        absurd : .⊥ → ⊥
        absurd ()
        module M (x : ⊥) where
          y = x",
    )
    .refuses(
        "may-not-terminate",
        "
        wrong : ⊥
        wrong = absurd wrong",
    )
    .refuses(
        "may-not-terminate",
        "
        wrong : ⊥
        wrong = y where open M wrong",
    );
}

const SQUASH: &str = "
    record Squash (A : Set) : Set where
      constructor squash
      field .item : A
    absurd : .⊥ → ⊥
    absurd ()
    differ : true ≡ false → ⊥
    differ ()";

#[test]
fn the_irrelevant_fields_of_equal_calls_are_not_equal() {
    accepted(&format!(
        "{SQUASH}
    hide : .Bool → Squash Bool
    hide b = squash b"
    ))
    .refuses(
        "type-mismatch",
        "
        wrong : ⊥
        wrong = let squash a = hide true
                    squash b = hide false
                in absurd (let same : a ≡ b
                               same = refl
                           in differ same)",
    );
}

#[test]
fn an_irrelevant_field_is_no_function_that_opens_another() {
    accepted(&format!(
        "{SQUASH}
    constant : .Bool → Squash (Bool → Bool)
    constant b .Squash.item _ = b"
    ))
    .refuses(
        "irrelevant",
        "
        wrong : Squash (Squash Bool → Bool)
        wrong .Squash.item (squash b) = b",
    );
}

#[test]
fn an_irrelevant_function_stays_folded_where_it_may_return_its_argument() {
    accepted_under(
        "--irrelevant-projections",
        "
        module _ .(b : Bool) where
          .reveal : Bool
          reveal = b
        ignore : {A : Set} → .A → ⊤
        ignore _ = tt",
    )
    .refuses(
        "type-mismatch",
        "
        wrong = ignore (let same : reveal true ≡ true
                            same = refl
                        in same)",
    );
}

#[test]
fn an_irrelevant_index_forces_no_large_argument() {
    accepted_under(
        "--large-indices",
        "
        data Named : Set → Set where
          named : (A : Set) → Named A
        record Squash : Set₁ where
          constructor squash
          field .item : Set",
    )
    .refuses(
        "too-large",
        "
        data Wrong : .Set → Set where
          wrong : (A : Set) → Wrong A",
    )
    .refuses(
        "too-large",
        "
        data Wrong : Squash → Set where
          wrong : (A : Set) → Wrong (squash A)",
    );
}

#[test]
fn the_builtin_equality_relates_its_last_two_arguments() {
    accepted_alone(
        "
        data Skewed {A : Set} (x : A) {{y : A}} : A → Set where
          refl : Skewed x {{y}} y
        data Flag : Set where
        data Narrow (x : Flag) : Flag → Set where
          refl : Narrow x x",
    )
    .refuses("builtin", "{-# BUILTIN EQUALITY Skewed #-}")
    .refuses("builtin", "{-# BUILTIN EQUALITY Narrow #-}");
}
