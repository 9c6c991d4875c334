//! The shapes that `BUILTIN` pragmas demand.

use super::accepted_alone;

#[test]
fn natural_numbers_have_a_zero_and_a_successor() {
    accepted_alone(
        "
        data N : Set where
          next : N → N
          none : N
        data Tree : Set where
          leaf : Tree
          node : Tree → Tree → Tree",
    )
    .refuses("builtin", "{-# BUILTIN NATURAL Tree #-}")
    .refuses(
        "builtin",
        "
        a : N
        a = 1",
    );
}

#[test]
fn arithmetic_must_satisfy_its_equations() {
    accepted_alone(
        "
        data N : Set where
          zero : N
          suc : N → N
        {-# BUILTIN NATURAL N #-}
        plus first : N → N → N
        plus zero n = n
        plus (suc m) n = suc (plus m n)
        first zero n = zero
        first (suc m) n = suc (first m n)",
    )
    .refuses("builtin", "{-# BUILTIN NATPLUS first #-}")
    .refuses(
        "builtin",
        "
        {-# BUILTIN NATPLUS plus #-}
        {-# BUILTIN NATTIMES plus #-}",
    )
    .refuses("builtin", "{-# BUILTIN NATMINUS plus #-}");
}

#[test]
fn arithmetic_is_then_native() {
    accepted_alone(
        "
        open import Agda.Builtin.Equality
        data N : Set where
          zero : N
          suc : N → N
        {-# BUILTIN NATURAL N #-}
        plus : N → N → N
        plus m zero = m
        plus m (suc n) = suc (plus m n)
        {-# BUILTIN NATPLUS plus #-}
        _ : plus 1000000000000 1000000000000 ≡ 2000000000000
        _ = refl",
    );
}

#[test]
fn true_and_false_differ() {
    accepted_alone(
        "
        data B : Set where yes no : B
        {-# BUILTIN BOOL B #-}
        {-# BUILTIN TRUE yes #-}",
    )
    .refuses("builtin", "{-# BUILTIN FALSE yes #-}");
}

#[test]
fn equality_is_reflexive_and_no_more() {
    accepted_alone(
        "
        data Any {A : Set} (x : A) : A → Set where
          any : ∀ y → Any x y",
    )
    .refuses("builtin", "{-# BUILTIN EQUALITY Any #-}");
}

#[test]
fn a_type_of_literals_has_no_definition() {
    accepted_alone("data Empty : Set where").refuses("builtin", "{-# BUILTIN CHAR Empty #-}");
}

#[test]
fn a_primitive_has_its_own_type() {
    accepted_alone(
        "
        open import Agda.Builtin.Nat
        postulate C : Set
        {-# BUILTIN CHAR C #-}",
    )
    .refuses("type-mismatch", "primitive primCharToNat : Nat → Nat")
    .refuses("builtin", "primitive primNothing : Nat");
}

#[test]
fn reflexivity_may_take_its_side_as_an_argument() {
    accepted_alone(
        "
        data Same {a} {A : Set a} : A → A → Set a where
          same : (x : A) → Same x x
        module _ (B : Set) where
          {-# BUILTIN EQUALITY Same #-}
        primitive primEraseEquality : ∀ {a} {A : Set a} {x y : A} → Same x y → Same x y
        erased : (A : Set) (p : Same A A) → Same (primEraseEquality p) (same A)
        erased A _ = same (same A)
        remembered : (F : Set → Set) → Set → Set
        remembered F A with F A in proof
        ... | B = B",
    );
}
