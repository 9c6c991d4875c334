{-# OPTIONS --safe --without-K --guardedness #-}

-- The `hybrid` evaluator: finite terms, evaluated into the delay monad. It is productive
-- because `_>>=_` passes on every step that it is given, which guardedness alone cannot see.
module Rondeau.Lambda.Hybrid where

open import Rondeau.Delay hiding (map)
open import Rondeau.Lambda.Closure
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

mutual
  eval : ∀ {n} → Term n → Env n → Delay (Result Closure)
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
  eval (letrec xs ds b) ρ = eval b (unroll xs ds ρ)

  -- The one call that is not on a subterm takes a step.
  enter : Thunk → Delay (Result Closure)
  enter ⟨ t , ρ ⟩ = later λ where .force → eval t ρ

evaluator : Evaluator
evaluator = record
  { strategy = by-name ; run = λ fuel t → outcome asTerm (runFor fuel (eval t [])) }
