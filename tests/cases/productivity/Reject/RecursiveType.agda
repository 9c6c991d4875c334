-- A type applied to a delay reduces no further, but it makes `Liar` a function on itself.
{-# OPTIONS --guardedness #-}
module Reject.RecursiveType where

open import Base
open import Agda.Builtin.Coinduction

data Rec (A : ∞ Set) : Set where
  fold : ♭ A → Rec A

Liar : Set
Liar = Rec (♯ (Liar → ⊥))
