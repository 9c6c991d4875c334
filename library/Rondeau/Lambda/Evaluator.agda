{-# OPTIONS --safe --without-K #-}

-- What all evaluators have in common, and what `rondeau compare` asks of one.
module Rondeau.Lambda.Evaluator where

open import Rondeau.Lambda.Term
open import Rondeau.Prelude

-- The end of an evaluation. Each evaluator has its own type F of functions.
data Result (F : Set) : Set where
  number   : Nat → Result F
  function : F → Result F
  stuck    : Result F

-- An operation whose first operand is known to be a number.
arithmetic : ∀ {F} → Operator → Nat → Result F → Result F
arithmetic plus  x (number y) = number (x + y)
arithmetic minus x (number y) = number (x - y)
arithmetic times x (number y) = number (x * y)
arithmetic _     _ _          = stuck

-- What a run comes to, in a form that does not depend on the evaluator.
data Outcome : Set where
  number      : Nat → Outcome
  function    : Term 0 → Outcome
  stuck       : Outcome
  out-of-fuel : Outcome
  diverges    : Outcome

-- The outcome of a run that may have been cut short, given a way to write a function as a term.
outcome : ∀ {F} → (F → Term 0) → Maybe (Result F) → Outcome
outcome _      (just (number k))   = number k
outcome asTerm (just (function f)) = function (asTerm f)
outcome _      (just stuck)        = stuck
outcome _      nothing             = out-of-fuel

-- When an argument is evaluated: at each use, before the call, or at the first use.
data Strategy : Set where
  by-name by-value by-need : Strategy

record Evaluator : Set where
  field
    strategy : Strategy
    run      : (fuel : Nat) → Term 0 → Outcome
