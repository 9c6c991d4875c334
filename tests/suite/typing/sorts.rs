//! Universe levels, and the sorts of types.

use super::{accepted, accepted_alone};

#[test]
fn each_universe_lives_in_the_next() {
    accepted(
        "
        A : Set₂
        A = Set₁",
    )
    .refuses(
        "type-mismatch",
        "
        B : Set
        B = Set",
    )
    .refuses(
        "type-mismatch",
        "
        B : Set₂
        B = Set",
    );
}

#[test]
fn a_function_type_is_as_large_as_its_parts() {
    accepted(
        "
        F : ∀ {a b} → Set a → Set b → Set (a ⊔ b)
        F A B = A → B",
    )
    .refuses(
        "type-mismatch",
        "
        G : Set
        G = (A : Set) → A",
    );
}

#[test]
fn levels_form_a_semilattice() {
    accepted(
        "
        laws : ∀ a b → (a ⊔ b ⊔ a ⊔ lzero ≡ b ⊔ a) × (lsuc (a ⊔ b) ≡ lsuc b ⊔ a ⊔ lsuc a)
        laws a b = refl , refl",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : ∀ a b → a ⊔ b ≡ a
        wrong a b = refl",
    );
}

#[test]
fn quantifying_over_levels_needs_omega() {
    accepted(
        "
        Id : Setω
        Id = ∀ a (A : Set a) → A → A",
    )
    .refuses(
        "type-mismatch",
        "
        Small : Set₁
        Small = ∀ a → Set a",
    );
}

#[test]
fn a_meta_is_solved_only_by_a_type_of_its_sort() {
    accepted(
        "
        small : (f : (A : Set) → A → A) → Nat
        small f = f _ 1
        large : (f : (A : Set₁) → A → A) → Set
        large f = f _ Nat",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : (f : (A : Set) → A → A) → Set
        wrong f = f _ Nat",
    );
}

#[test]
fn a_family_is_solved_only_by_types_of_its_sort() {
    accepted(
        "
        at : (F : Bool → Set) → ((b : Bool) → F b) → Set
        at F _ = F true
        A = at _ (λ _ → 1)",
    )
    .refuses("type-mismatch", "B = at _ (λ _ → Nat)");
}

#[test]
fn constructors_and_fields_fit_their_type() {
    accepted(
        "
        data Some : Set₁ where
          some : (A : Set) → A → Some",
    )
    .refuses(
        "too-large",
        "
        data Small : Set where
          small : Set → Small",
    )
    .refuses(
        "too-large",
        "
        record Small : Set where
          field A : Set",
    )
    .refuses(
        "too-large",
        "
        data Small : Set → Set where
          small : (A : Set) → Small A",
    )
    .refuses(
        "too-large",
        "
        record Small : Set₁ where
          field a : Level
                A : Set a",
    );
}

#[test]
fn only_a_type_follows_a_colon() {
    accepted(
        "
        a : Nat
        a = 1",
    )
    .refuses(
        "not-a-type",
        "
        b : a
        b = 1",
    );
}

#[test]
fn type_in_type_is_an_option() {
    accepted_alone(
        "
        {-# OPTIONS --type-in-type #-}
        A : Set
        A = Set
        data Any : Set where
          any : Set → Any",
    );
}

#[test]
fn a_level_takes_the_place_of_a_subscript() {
    accepted(
        "
        same : (a : Level) → Set₂ a ≡ Set a
        same _ = refl",
    );
}

#[test]
fn levels_can_have_a_universe_of_their_own() {
    let source = "
        {-# OPTIONS --level-universe #-}
        open import Agda.Builtin.Equality
        open import Agda.Builtin.List
        open import Agda.Primitive
        Levels = LevelUniv
        Operation : Levels
        Operation = Level → Level
        twice : Operation → Operation
        twice f a = f (f a)
        id : ∀ {a} {A : Set a} → A → A
        id x = x";
    super::accepted_alone(source)
        .refuses("type-mismatch", "\nA : Set\nA = Level")
        .refuses("type-mismatch", "\nA : Set\nA = Operation")
        .refuses("type-mismatch", "\nA = List Level")
        .refuses("type-mismatch", "\na = id lzero")
        .refuses("type-mismatch", "\n_ : LevelUniv ≡ Set\n_ = refl")
        .refuses("not-a-type", "\nA = Set → Level")
        .refuses("too-large", "\ndata Box : Set₁ where\n  box : Level → Box");
}

#[test]
fn a_sort_that_is_left_out_can_be_that_of_levels() {
    super::accepted_alone(
        "
        {-# OPTIONS --level-universe #-}
        open import Agda.Primitive
        ground : Level
        Sort : Set₁
        Sort = _
        Height : Sort
        Height = _
        next : Height → Height
        next a = lsuc a
        ground = lzero",
    );
}
