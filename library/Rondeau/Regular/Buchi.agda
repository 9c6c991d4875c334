{-# OPTIONS --without-K --guardedness #-}

-- Nondeterministic Büchi automata on infinite words, after de Haan, "Functional Logic Programming
-- with Generalized Circular Coinduction".
module Rondeau.Regular.Buchi where

open import Rondeau.Colist using (Colist; []; _∷_; ♯_; ♭)
open import Rondeau.Prelude
open import Rondeau.Search

private
  -- The cycle that a colist runs into.
  corec[search] loop : {A : Set} → Colist A → Colist A
  loop []       = []
  loop (_ ∷ xs) = loop (♭ xs)
  finally loop xs = xs

  corec[search] seen : {A : Set} → (A → Bool) → Bool → Colist A → Bool
  seen _ _     []       = false
  seen p found (x ∷ xs) = seen p (p x ∨ found) (♭ xs)
  finally seen _ found _ = found

-- Whether infinitely many elements pass.
inf : {A : Set} → (A → Bool) → Colist A → Bool
inf p xs = seen p false (loop xs)

-- `step` chooses a next state with `_⁇_`, or fails.
record Buchi (Letter : Set) : Set where
  field
    initial : Nat
    step    : Nat → Letter → Nat
    isFinal : Nat → Bool

module _ {Letter : Set} (automaton : Buchi Letter) where
  open Buchi automaton

  -- A run that repeats as soon as its state and the rest of the word do.
  corec[search] run : Nat → Colist Letter → Colist Nat
  run _     []       = fail
  run state (l ∷ ls) = state ∷ ♯ run (step state l) (♭ ls)

  -- `true` if some such run passes a final state infinitely often; else there is no answer.
  accept : Colist Letter → Bool
  accept word = inf isFinal (run initial word) =:= true
