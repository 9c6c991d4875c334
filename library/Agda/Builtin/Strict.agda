{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Evaluating an argument before a call.
module Agda.Builtin.Strict where

open import Agda.Builtin.Equality

-- `primForce x f` computes to `f x` once `x` is in weak head normal form.
primitive
  primForce :
    ∀ {a b} {A : Set a} {B : A → Set b} (x : A) → ((x : A) → B x) → B x
  primForceLemma :
    ∀ {a b} {A : Set a} {B : A → Set b} (x : A) (f : (x : A) → B x) → primForce x f ≡ f x
