-- Multiplication calls itself under addition.
{-# OPTIONS --guardedness #-}
module Accept.Conaturals where

open import Base

mutual
  data Conat : Set where
    zero : Conat
    suc  : Conat′ → Conat

  record Conat′ : Set where
    coinductive
    field pred : Conat
open Conat′

_⊕_ _⊗_ : Conat → Conat → Conat
zero  ⊕ n = n
suc m ⊕ n = suc λ where .pred → (m .pred) ⊕ n

zero  ⊗ _     = zero
suc _ ⊗ zero  = zero
suc m ⊗ suc n = suc λ where .pred → (n .pred) ⊕ ((m .pred) ⊗ suc n)

embed : Nat → Conat
embed zero    = zero
embed (suc n) = suc λ where .pred → embed n

count : Nat → Conat → Nat
count (suc k) (suc n) = suc (count k (n .pred))
count _       _       = 0

_ : count 9 (embed 2 ⊗ embed 3) ≡ 6
_ = refl
