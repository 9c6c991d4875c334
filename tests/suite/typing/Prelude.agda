{-# OPTIONS --safe --cubical-compatible #-}
module Prelude where

open import Agda.Builtin.Bool public
open import Agda.Builtin.Equality public
open import Agda.Builtin.Nat public
open import Agda.Builtin.Sigma public
open import Agda.Builtin.Unit public
open import Agda.Primitive public using (Level; lzero; lsuc; _⊔_; Setω)

infixr 2 _×_
infixr 5 _∷_

data ⊥ : Set where

_×_ : Set → Set → Set
A × B = Σ A λ _ → B

not : Bool → Bool
not true = false
not false = true

data Vec {a} (A : Set a) : Nat → Set a where
  [] : Vec A 0
  _∷_ : ∀ {n} → A → Vec A n → Vec A (suc n)
