//! Sized types, which are read but never trusted.

use crate::support::{accepts, check, refuses};
use expect_test::expect;

const STREAMS: &str = "{-# OPTIONS --sized-types #-}
open import Agda.Builtin.Nat
open import Agda.Builtin.Size
record Thunk (F : Size → Set) (i : Size) : Set where
  coinductive
  field force : {j : Size< i} → F j
open Thunk
data Stream (i : Size) : Set where
  _∷_ : Nat → Thunk Stream i → Stream i
map : {i : Size} → (Nat → Nat) → Stream i → Stream i
map f (x ∷ xs) = f x ∷ λ where .force → map f (xs .force)
cofix : (P : Size → Set) → ({i : Size} → Thunk P i → P i) → {i : Size} → P i
cofix P f = f λ where .force → cofix P f
";

const TREES: &str = "{-# OPTIONS --sized-types #-}
open import Agda.Builtin.List
open import Agda.Builtin.Size
data Rose : Size → Set where
  node : {i : Size} → List (Rose i) → Rose (↑ i)
map : {A B : Set} → (A → B) → List A → List B
map f []       = []
map f (x ∷ xs) = f x ∷ map f xs
mirror : {i : Size} → Rose i → Rose i
";

#[test]
fn a_sized_definition_passes_by_its_depths() {
    accepts(&format!("{STREAMS}nats : {{i : Size}} → Stream i\nnats = 0 ∷ λ where .force → map suc nats"));
}

#[test]
fn a_fixed_point_operator_is_checked_where_it_is_used() {
    let using = |step: &str| format!("{STREAMS}s : Stream ∞\ns = cofix Stream {step}");
    accepts(&using("λ rest → 0 ∷ λ where .force → map suc (rest .force)"));
    check(
        &using("λ rest → rest .force"),
        expect![[r#"
        error[not-productive]: this use of `cofix` may not be productive
           ┌─ Test.agda:15:5
           │
        15 │ s = cofix Stream λ rest → rest .force
           │     ^^^^^ the function that it is given may observe the value that is being defined
           │
           = sizes are not trusted, so `cofix` is checked at each use, with the arguments of that use
           = help: write the function out here, or define the value by copatterns
    "#]],
    );
    refuses("not-productive", &format!("{STREAMS}alias = cofix"));
    refuses("not-productive", &using("λ rest → cofix Stream λ _ → rest .force"));
}

#[test]
fn a_call_is_followed_into_a_map() {
    accepts(&format!("{TREES}mirror (node ts) = node (map mirror ts)"));
    check(
        &format!("{TREES}mirror (node ts) = node (map mirror (node ts ∷ []))"),
        expect![[r#"
            error[may-not-terminate]: `mirror` may not terminate
               ┌─ Test.agda:10:30
               │
            10 │ mirror (node ts) = node (map mirror (node ts ∷ []))
               │                              ^^^^^^ no argument of this call is seen to get smaller
               │
               = the cycle of calls: mirror → mirror
               = sizes are not trusted: `∞` is smaller than itself, so induction on sizes proves anything
               = help: recurse on a part of a pattern, or add an argument that gets smaller, such as fuel or an `Acc` proof
        "#]],
    );
    refuses("may-not-terminate", &format!("{TREES}mirror (node ts) = node (map (λ t → mirror (node (t ∷ ts))) ts)"));
    refuses("may-not-terminate", &format!("{TREES}mirror (node ts) = node (map mirror (map (λ _ → node ts) ts))"));
}
