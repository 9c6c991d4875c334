{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Overloaded negative numerals: where `fromNeg` is in scope, `-3` means `fromNeg 3`.
module Agda.Builtin.FromNeg where

open import Agda.Builtin.Nat
open import Agda.Primitive

-- `Constraint` says which literals stand for a value of `A`; instance search proves it.
record Negative {a} (A : Set a) : Set (lsuc a) where
  field Constraint : Nat → Set a
  field fromNeg : (n : Nat) {{_ : Constraint n}} → A

open Negative {{...}} public using (fromNeg)
{-# BUILTIN FROMNEG fromNeg #-}
