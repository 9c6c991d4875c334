{-# OPTIONS --safe --without-K --guardedness #-}

-- Equality of conatural numbers: they reach zero together, or neither does.
module Rondeau.Conat.Bisimilarity where

open import Rondeau.Conat
open import Rondeau.Prelude hiding (_+_)

infix 4 _≈_

data _≈_ : Conat → Conat → Set where
  zero : zero ≈ zero
  suc  : ∀ {m n} → ∞ (♭ m ≈ ♭ n) → suc m ≈ suc n

-- It is an equivalence.

≈-refl : ∀ {n} → n ≈ n
≈-refl {zero}  = zero
≈-refl {suc _} = suc (♯ ≈-refl)

≈-sym : ∀ {m n} → m ≈ n → n ≈ m
≈-sym zero    = zero
≈-sym (suc p) = suc (♯ ≈-sym (♭ p))

≈-trans : ∀ {l m n} → l ≈ m → m ≈ n → l ≈ n
≈-trans zero    zero    = zero
≈-trans (suc p) (suc q) = suc (♯ ≈-trans (♭ p) (♭ q))

-- The operations respect it.

+-cong : ∀ {m m′ n n′} → m ≈ m′ → n ≈ n′ → m + n ≈ m′ + n′
+-cong zero    q = q
+-cong (suc p) q = suc (♯ +-cong (♭ p) q)

min-cong : ∀ {m m′ n n′} → m ≈ m′ → n ≈ n′ → min m n ≈ min m′ n′
min-cong zero    _       = zero
min-cong (suc _) zero    = zero
min-cong (suc p) (suc q) = suc (♯ min-cong (♭ p) (♭ q))

max-cong : ∀ {m m′ n n′} → m ≈ m′ → n ≈ n′ → max m n ≈ max m′ n′
max-cong zero    q       = q
max-cong (suc p) zero    = suc p
max-cong (suc p) (suc q) = suc (♯ max-cong (♭ p) (♭ q))

-- Laws

+-zero : ∀ n → n + zero ≈ n
+-zero zero    = zero
+-zero (suc n) = suc (♯ +-zero (♭ n))

+-assoc : ∀ l m n → (l + m) + n ≈ l + (m + n)
+-assoc zero    _ _ = ≈-refl
+-assoc (suc l) m n = suc (♯ +-assoc (♭ l) m n)

infinity-+ : ∀ n → infinity + n ≈ infinity
infinity-+ n = suc (♯ infinity-+ n)

+-infinity : ∀ n → n + infinity ≈ infinity
+-infinity zero    = ≈-refl
+-infinity (suc n) = suc (♯ +-infinity (♭ n))

finite≉infinity : ∀ n → ¬ finite n ≈ infinity
finite≉infinity (suc n) (suc p) = finite≉infinity n (♭ p)
