{-# OPTIONS --cubical-compatible #-}

-- Equality of whole cyclic values. It is unsafe, as `corec` is: no total function can compute it.
module Rondeau.Regular where

open import Agda.Builtin.Bool

private
  primitive
    primBisimilar : {A : Set} → A → A → Bool

-- Whether no observation tells two values apart. Both must be regular: they have finitely many
-- distinct parts. Functions are compared by their code and the values that they capture.
-- Only a run computes it; the type checker does not.
bisimilar : {A : Set} → A → A → Bool
bisimilar x y = primBisimilar x y
