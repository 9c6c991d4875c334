{-# OPTIONS --cubical-compatible #-}

-- Equality of whole cyclic values. It is unsafe, as `corec` is: no total function can compute it.
module Rondeau.Regular where

open import Agda.Builtin.Bool

private
  primitive
    primBisimilar : {A : Set} → A → A → Bool

-- Whether no observation tells two values apart. One that is not regular, with finitely many
-- distinct parts, is an error. A function on a finite type is compared by its values. Any other is
-- compared by its code, and a run warns of a `false` that rests on that.
-- Only a run computes it; the type checker does not.
bisimilar : {A : Set} → A → A → Bool
bisimilar x y = primBisimilar x y
