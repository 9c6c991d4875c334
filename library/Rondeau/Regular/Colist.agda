{-# OPTIONS --without-K --guardedness #-}

-- Questions about the whole of a colist that ends or runs into a cycle.
module Rondeau.Regular.Colist where

open import Rondeau.Colist public
open import Rondeau.FiniteSet
open import Rondeau.Prelude
open import Rondeau.Regular

-- Least and greatest fixed points: on a cycle, a search fails and a universal claim holds.

corec[iterator false] exists : {A : Set} → (A → Bool) → Colist A → Bool
exists _ []       = false
exists p (x ∷ xs) = p x ∨ exists p (♭ xs)

corec[iterator true] all : {A : Set} → (A → Bool) → Colist A → Bool
all _ []       = true
all p (x ∷ xs) = p x ∧ all p (♭ xs)

corec[iterator false] isFinite : {A : Set} → Colist A → Bool
isFinite []       = true
isFinite (_ ∷ xs) = isFinite (♭ xs)

-- A cycle in which no element passes ends the result.
corec[constructor []] filter : {A : Set} → (A → Bool) → Colist A → Colist A
filter _ []       = []
filter p (x ∷ xs) = if p x then x ∷ ♯ filter p (♭ xs) else filter p (♭ xs)

private
  rest : {A : Set} → Colist A → Colist A
  rest []       = []
  rest (_ ∷ xs) = ♭ xs

  -- Floyd's race: the hare meets the tortoise a whole number of periods from the start.
  corec[constructor []] meet : {A : Set} → (tortoise hare : Colist A) → Colist A
  meet tortoise hare =
    if bisimilar tortoise hare then hare else meet (rest tortoise) (rest (rest hare))

  -- The elements of the first colist, until it has become the second. `step` moves the second on.
  corec[constructor] until : {A : Set} → (step : Colist A → Colist A) → (xs goal : Colist A) → List A
  until _    []       _    = []
  until step (x ∷ xs) goal = if bisimilar (x ∷ xs) goal then [] else x ∷ until step (♭ xs) (step goal)

  count : {A : Set} → List A → Nat
  count []       = 0
  count (_ ∷ xs) = suc (count xs)

  period : {A : Set} → Colist A → List A
  period []       = []
  period (x ∷ xs) = x ∷ until id (♭ xs) (x ∷ xs)

-- The shortest part before the cycle, and the shortest cycle, which is empty if the colist ends.
separate : {A : Set} → Colist A → List A × List A
separate xs =
  let prefix = until rest xs (meet (rest xs) (rest (rest xs)))
  in  prefix , period (drop (count prefix) xs)

elements : Colist Nat → FiniteSet
elements xs = let parts = separate xs in setOf (parts .fst) ∪ setOf (parts .snd)

infinitelyOften : Colist Nat → FiniteSet
infinitelyOften xs = setOf (separate xs .snd)
