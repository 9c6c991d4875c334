-- The delay lies in a family that a function defines, and that is passed without its index.
{-# OPTIONS --guardedness #-}
module Accept.NamedFamily where

open import Base
open import Agda.Builtin.Coinduction
open import Agda.Builtin.Sigma

Eventually : (Nat → Set) → Nat → Set
Eventually P n = ∞ (P n)

data Walk (n : Nat) : Set where
  step : Σ Nat (Eventually Walk) → Walk n

copy : {n : Nat} → Walk n → Walk n
copy (step (m , rest)) = step (m , (♯ copy (♭ rest)))

climb : (n : Nat) → Walk n
climb n = step (suc n , (♯ copy (climb (suc n))))

next : {n : Nat} → Walk n → Nat
next (step (m , _)) = m

_ : next (climb 1) ≡ 2
_ = refl
