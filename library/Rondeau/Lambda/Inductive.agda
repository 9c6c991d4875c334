{-# OPTIONS --without-K #-}

-- The `inductive` evaluator: finite terms, plain recursion. It is the shortest, and it is not
-- total: the pragma stops the checker from unfolding it, so nothing can be proved about it.
module Rondeau.Lambda.Inductive where

open import Rondeau.Lambda.Closure
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

{-# NON_TERMINATING #-}
mutual
  eval : ∀ {n} → Term n → Env n → Result Closure
  eval (num k)   _ = number k
  eval (var _ i) ρ = enter (lookup ρ i)
  eval (lam x b) ρ = function (closure x b ρ)
  eval (app f a) ρ = case eval f ρ of λ where
    (function (closure _ b σ)) → enter ⟨ b , suspend a ρ ∷ σ ⟩
    _                          → stuck
  eval (op o a b) ρ = case eval a ρ of λ where
    (number x) → arithmetic o x (eval b ρ)
    _          → stuck
  eval (ifz c a b) ρ = case eval c ρ of λ where
    (number zero)    → eval a ρ
    (number (suc _)) → eval b ρ
    _                → stuck
  eval (letrec xs ds b) ρ = eval b (unroll xs ds ρ)

  -- The one call that is not on a subterm.
  enter : Thunk → Result Closure
  enter ⟨ t , ρ ⟩ = eval t ρ

evaluator : Evaluator
evaluator = record { strategy = by-name ; run = λ _ t → outcome asTerm (just (eval t [])) }
