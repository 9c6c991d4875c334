{-# OPTIONS --safe --without-K --guardedness #-}

-- The `delay` evaluator: cyclic terms, evaluated into the delay monad. It differs from
-- `Rondeau.Lambda.Hybrid` in one clause: it follows a cycle where that unrolls a `letrec`.
module Rondeau.Lambda.Delay where

open import Rondeau.Delay hiding (map)
open import Rondeau.Lambda.Delay.Graph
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
  eval (rec _ w d) ρ = enter ⟨ d .body , restrict w ρ ⟩

  -- The one call that is not on a finite subterm takes a step.
  enter : Thunk → Delay (Result Closure)
  enter ⟨ t , ρ ⟩ = later λ where .force → eval t ρ

evaluator : Evaluator
evaluator = record
  { strategy = by-name ; run = λ fuel t → outcome asTerm (runFor fuel (eval (translate t []) [])) }
