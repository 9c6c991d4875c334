{-# OPTIONS --safe --guardedness #-}

-- A partial function in a total language. Nobody knows whether every positive number reaches 1
-- under the Collatz map, so the answer is a computation that may never end. Agda accepts this
-- file too.
--
--     rondeau eval examples/Collatz.agda 'runFor 1000 (stepsToOne 27)'
module Collatz where

open import Rondeau.Delay
open import Rondeau.Delay.Bisimilarity
open import Rondeau.Delay.Convergence
open import Rondeau.Prelude

next : Nat → Nat
next n = if isEven n then n div 2 else 3 * n + 1

countOn : (steps n : Nat) → Delay Nat
countOn steps 1 = now steps
countOn steps n = later λ where .force → countOn (suc steps) (next n)

stepsToOne : Nat → Delay Nat
stepsToOne = countOn 0

-- To prove that a computation ends, run it.
six-takes-eight-steps : stepsToOne 6 ⇓ 8
six-takes-eight-steps = runFor⇒⇓ 8 (stepsToOne 6) refl

-- That one never ends is proved by coinduction: half of 0 is 0 again.
zero-never-arrives : ∀ steps → Diverges (countOn steps 0)
zero-never-arrives steps = later λ where .force≈ → zero-never-arrives (suc steps)
