{-# OPTIONS --safe --without-K #-}

-- Finite sets of numbers, as increasing lists. A set has one such list, so `corec[iterator ∅]`
-- sees when a set has stopped growing. Any other list stands for its elements, and `setOf` sorts it.
module Rondeau.FiniteSet where

open import Rondeau.Prelude

infixr 6 _∪_
infix  4 _∈_ _⊆_

FiniteSet : Set
FiniteSet = List Nat

∅ : FiniteSet
∅ = []

singleton : Nat → FiniteSet
singleton x = x ∷ []

_∪_ : FiniteSet → FiniteSet → FiniteSet
[]       ∪ ys       = ys
(x ∷ xs) ∪ []       = x ∷ xs
(x ∷ xs) ∪ (y ∷ ys) =
  if x < y then x ∷ (xs ∪ (y ∷ ys)) else
  if y < x then y ∷ ((x ∷ xs) ∪ ys) else x ∷ (xs ∪ ys)

insert : Nat → FiniteSet → FiniteSet
insert x xs = singleton x ∪ xs

remove : Nat → FiniteSet → FiniteSet
remove _ []       = []
remove x (y ∷ ys) = if x == y then remove x ys else y ∷ remove x ys

-- Merges sets of equal rank, as one counts in binary, so it takes time n log n.
setOf : List Nat → FiniteSet
setOf xs = unions (ranked xs)
  where
    carry : FiniteSet → List FiniteSet → List FiniteSet
    carry s []        = s ∷ []
    carry s ([] ∷ ss) = s ∷ ss
    carry s (t ∷ ss)  = ∅ ∷ carry (s ∪ t) ss

    ranked : List Nat → List FiniteSet
    ranked []       = []
    ranked (y ∷ ys) = carry (singleton y) (ranked ys)

    unions : List FiniteSet → FiniteSet
    unions []       = ∅
    unions (s ∷ ss) = s ∪ unions ss

_∈_ : Nat → FiniteSet → Bool
_ ∈ []     = false
x ∈ y ∷ ys = (x == y) ∨ (x ∈ ys)

_⊆_ : FiniteSet → FiniteSet → Bool
[]     ⊆ _  = true
x ∷ xs ⊆ ys = (x ∈ ys) ∧ (xs ⊆ ys)
