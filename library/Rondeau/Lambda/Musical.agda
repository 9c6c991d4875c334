{-# OPTIONS --safe --without-K --guardedness #-}

-- The `musical` evaluator: `Rondeau.Lambda.Delay` with `∞`, `♯` and `♭` for both the terms
-- and the monad.
module Rondeau.Lambda.Musical where

open import Rondeau.Delay.Musical
open import Rondeau.Lambda.Musical.Graph
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Meaning
open import Rondeau.Prelude
open import Rondeau.Vec

mutual
  eval : ∀ {n} → Graph n → Env n → Delay (Result Closure)
  eval (num k)   _ = now (number k)
  eval (var _ i) ρ = enter (lookup ρ i)
  eval (lam x b) ρ = now (function (closure x b ρ))
  eval (app f a) ρ = eval f ρ >>= λ where
    (function (closure _ b σ)) → enter ⟨ b , suspend a ρ ∷ σ ⟩
    _                          → now stuck
  eval (op o a b) ρ = eval a ρ >>= λ where
    (number x) → eval b ρ >>= λ y → now (arithmetic o x y)
    _          → now stuck
  eval (ifz c a b) ρ = eval c ρ >>= λ where
    (number zero)    → eval a ρ
    (number (suc _)) → eval b ρ
    _                → now stuck
  eval (rec _ w body _) ρ = enter ⟨ ♭ body , restrict w ρ ⟩

  -- The one call that is not on a finite subterm takes a step.
  enter : Thunk → Delay (Result Closure)
  enter ⟨ t , ρ ⟩ = later (♯ eval t ρ)

evaluator : Evaluator
evaluator = record
  { strategy = by-name ; run = λ fuel t → outcome asTerm (runFor fuel (eval (translate t []) [])) }
