//! Indexed families, and the unification of their indices.

use super::{accepted, accepted_with};

#[test]
fn matching_refines_the_indices() {
    accepted(
        "
        zip : ∀ {n} → Vec Nat n → Vec Bool n → Vec (Nat × Bool) n
        zip [] [] = []
        zip (x ∷ xs) (y ∷ ys) = (x , y) ∷ zip xs ys",
    )
    .refuses(
        "impossible-case",
        "
        head : ∀ {n} → Vec Nat (suc n) → Nat
        head [] = 0
        head (x ∷ _) = x",
    );
}

#[test]
fn a_dot_pattern_is_checked() {
    accepted(
        "
        size : ∀ n → Vec Nat n → Nat
        size .0 [] = 0
        size .(suc n) (_∷_ {n} _ _) = suc n",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : ∀ n → n ≡ 1 → Nat
        wrong .2 refl = 0",
    );
}

#[test]
fn constructors_are_injective_and_distinct() {
    accepted(
        "
        injective : ∀ {m n} → suc m ≡ suc n → m ≡ n
        injective refl = refl
        distinct : ∀ {n} → 0 ≡ suc n → ⊥
        distinct ()",
    )
    .refuses(
        "not-empty",
        "
        wrong : ∀ {n} → 1 ≡ suc n → ⊥
        wrong ()",
    );
}

#[test]
fn functions_and_type_constructors_are_not_injective() {
    accepted("data Tag (A : Set) : Set where")
        .refuses(
            "stuck-indices",
            "
        wrong : ∀ {a b} → not a ≡ not b → a ≡ b
        wrong refl = refl",
        )
        .refuses(
            "stuck-indices",
            "
        wrong : ∀ {A B} → Tag A ≡ Tag B → A ≡ B
        wrong refl = refl",
        )
        .refuses(
            "not-empty",
            "
        wrong : Nat ≡ Bool → ⊥
        wrong ()",
        );
}

#[test]
fn a_cycle_is_impossible() {
    accepted(
        "
        cycle : ∀ {n} → n ≡ suc (suc n) → ⊥
        cycle ()",
    )
    .refuses(
        "not-empty",
        "
        wrong : ∀ {n} (f : Nat → Nat) → n ≡ suc (f n) → ⊥
        wrong f ()",
    );
}

#[test]
fn a_partly_applied_constructor_makes_no_cycle_and_no_conflict() {
    accepted(
        "
        data D : Set where
          left right : ⊥ → D
          wrap : (⊥ → D) → ⊥ → D",
    )
    .refuses(
        "not-empty",
        "
        wrong : left ≡ right → ⊥
        wrong ()",
    )
    .refuses(
        "not-empty",
        "
        wrong : (f : ⊥ → D) → f ≡ wrap f → ⊥
        wrong f ()",
    );
}

#[test]
fn with_k_a_trivial_equation_is_deleted() {
    accepted(
        "
        unique : {A : Set} {x : A} (p : x ≡ x) → p ≡ refl
        unique refl = refl
        second : {A : Set} {B : A → Set} {a : A} {x y : B a} → _≡_ {A = Σ A B} (a , x) (a , y) → x ≡ y
        second refl = refl",
    );
}

#[test]
fn without_k_it_is_not() {
    accepted_with(
        &["--without-K"],
        "
        J : {A : Set} {x : A} (P : ∀ y → x ≡ y → Set) → P x refl → ∀ y p → P y p
        J P r _ refl = r
        closed : (p : 1 ≡ 1) → p ≡ refl
        closed refl = refl",
    )
    .refuses(
        "stuck-indices",
        "
        unique : {A : Set} {x : A} (p : x ≡ x) → p ≡ refl
        unique refl = refl",
    )
    .refuses(
        "stuck-indices",
        "
        second : {A : Set} {B : A → Set} {a : A} {x y : B a} → _≡_ {A = Σ A B} (a , x) (a , y) → x ≡ y
        second refl = refl",
    )
    .refuses(
        "stuck-indices",
        "
        higher : {A : Set} {x : A} (p : _≡_ {A = x ≡ x} refl refl) → p ≡ refl
        higher refl = refl",
    );
}

#[test]
fn a_constructor_ends_in_its_type_at_its_parameters() {
    accepted(
        "
        data Nest (A : Set) : Set where
          nest : Nest (A × A) → Nest A",
    )
    .refuses(
        "bad-type-definition",
        "
        data D : Set where
          c : Nat",
    )
    .refuses(
        "type-mismatch",
        "
        data D (A : Set) : Set where
          c : D Nat",
    );
}

#[test]
fn a_type_and_a_function_may_be_defined_together() {
    accepted(
        "
        data Code : Set
        El : Code → Set
        data Code where
          nat : Code
          pi : (a : Code) → (El a → Code) → Code
        El nat = Nat
        El (pi a b) = (x : El a) → El (b x)
        double : El (pi nat λ _ → nat)
        double n = n + n",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : El (pi nat λ _ → nat)
        wrong = not",
    );
}

#[test]
fn a_type_is_not_empty_before_it_is_defined() {
    accepted(
        "
        data Empty : Set
        data Empty where
        right : Empty → ⊥
        right ()",
    )
    .refuses(
        "not-empty",
        "
        data D : Set
        wrong : D → ⊥
        wrong ()
        data D where
          c : D",
    );
}

#[test]
fn a_dependency_that_unfolding_removes_is_no_cycle() {
    accepted(
        "
        first : Bool → Nat → Set
        first _ _ = Nat
        solved : (n : Nat) (f : first true n → Nat) → f 0 ≡ n → Nat
        solved _ f refl = f 1",
    );
}
