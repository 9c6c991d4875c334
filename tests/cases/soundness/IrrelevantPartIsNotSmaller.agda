-- Termination: all boxes are equal, so `box n` is no smaller than `box (suc n)`.
{-# OPTIONS --safe #-}
module IrrelevantPartIsNotSmaller where

open import Agda.Builtin.Nat

data ⊥ : Set where

data Box : Set where
  box : .Nat → Box

data Full : Box → Set where
  full : (n : Nat) → Full (box (suc n))

drain : (b : Box) → Full b → ⊥
drain .(box (suc n)) (full n) = drain (box n) (full n)

boom : ⊥
boom = drain (box 1) (full 0)
