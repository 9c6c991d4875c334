{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Overloaded numerals: where `fromNat` is in scope, `3` means `fromNat 3`.
module Agda.Builtin.FromNat where

open import Agda.Builtin.Nat
open import Agda.Primitive

-- `Constraint` says which literals stand for a value of `A`; instance search proves it.
record Number {a} (A : Set a) : Set (lsuc a) where
  field Constraint : Nat → Set a
  field fromNat : (n : Nat) {{_ : Constraint n}} → A

open Number {{...}} public using (fromNat)
{-# BUILTIN FROMNAT fromNat #-}
