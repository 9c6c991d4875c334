{-# OPTIONS --safe --without-K #-}

-- Finite sets of numbers, as increasing lists. A set has one such list, so `corec[iterator ∅]`
-- sees when a set has stopped growing.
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
remove x (y ∷ ys) = if x == y then ys else y ∷ remove x ys

setOf : List Nat → FiniteSet
setOf []       = ∅
setOf (x ∷ xs) = insert x (setOf xs)

_∈_ : Nat → FiniteSet → Bool
_ ∈ []     = false
x ∈ y ∷ ys = (x == y) ∨ (y < x) ∧ (x ∈ ys)

_⊆_ : FiniteSet → FiniteSet → Bool
[]     ⊆ _  = true
x ∷ xs ⊆ ys = (x ∈ ys) ∧ (xs ⊆ ys)
