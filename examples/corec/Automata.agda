{-# OPTIONS --guardedness #-}

-- Decides questions about regular languages over the letters a and b.
module Automata where

open import Rondeau.FiniteSet
open import Rondeau.Prelude
open import Rondeau.Regular
open import Rondeau.Regular.Automaton
open import Rondeau.Vec

pattern a = zero
pattern b = suc zero

-- Words in which a given letter occurs a multiple of k times.
multipleOf : Nat → Fin 2 → Automaton 2
multipleOf k letter = machine (_== 0) (step letter) 0
  where
    step : Fin 2 → Nat → Fin 2 → Nat
    step a n a = suc n mod k
    step b n b = suc n mod k
    step _ n _ = n

-- Words that end in ab, by guessing where the end begins.
endsInAB : Automaton 2
endsInAB = determinise (singleton 2) step (singleton 0)
  where
    step : Nat → Fin 2 → FiniteSet
    step 0 a = 0 ∷ 1 ∷ []
    step 0 b = singleton 0
    step 1 b = singleton 2
    step _ _ = ∅

-- Words of fewer than three letters.
short : Automaton 2
short = machine (_< 3) (λ n _ → if n < 3 then suc n else n) 0

-- eval accepts endsInAB (b ∷ a ∷ b ∷ []) ⇒ true
-- eval included (multipleOf 4 a) (multipleOf 2 a) ⇒ true
-- eval included (multipleOf 2 a) (multipleOf 4 a) ⇒ false
-- eval equivalent (intersection (multipleOf 2 a) (multipleOf 3 a)) (multipleOf 6 a) ⇒ true
-- eval bisimilar (union endsInAB (complement endsInAB)) (multipleOf 1 b) ⇒ true
-- eval isEmpty (intersection endsInAB (intersection short (multipleOf 2 b))) ⇒ true
-- eval isFinite short ⇒ true
-- eval isFinite endsInAB ⇒ false
