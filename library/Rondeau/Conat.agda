{-# OPTIONS --safe --without-K --guardedness #-}

-- The natural numbers with infinity: the lengths of lists that need not end.
module Rondeau.Conat where

open import Agda.Builtin.Coinduction public
open import Rondeau.Prelude hiding (_+_)

data Conat : Set where
  zero : Conat
  suc  : ∞ Conat → Conat

infinity : Conat
infinity = suc (♯ infinity)

finite : Nat → Conat
finite zero    = zero
finite (suc n) = suc (♯ finite n)

pred : Conat → Conat
pred zero    = zero
pred (suc n) = ♭ n

infixl 6 _+_

_+_ : Conat → Conat → Conat
zero  + n = n
suc m + n = suc (♯ (♭ m + n))

min : Conat → Conat → Conat
min zero    _       = zero
min (suc _) zero    = zero
min (suc m) (suc n) = suc (♯ min (♭ m) (♭ n))

max : Conat → Conat → Conat
max zero    n       = n
max (suc m) zero    = suc m
max (suc m) (suc n) = suc (♯ max (♭ m) (♭ n))

-- The number, or the bound if that is smaller.
atMost : Nat → Conat → Nat
atMost zero        _       = zero
atMost (suc _)     zero    = zero
atMost (suc bound) (suc n) = suc (atMost bound (♭ n))
