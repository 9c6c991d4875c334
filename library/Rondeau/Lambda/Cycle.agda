{-# OPTIONS --without-K #-}

-- The `cycle` evaluator: as `Rondeau.Lambda.Inductive`, but a solver watches the calls that are
-- under way. Evaluation is deterministic, so a thunk that needs its own result never has one.
-- A loop whose state keeps changing still runs out of fuel.
module Rondeau.Lambda.Cycle where

open import Rondeau.Lambda.Closure
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

data Answer : Set where
  ends  : Result Closure → Answer
  loops : Answer

infixl 1 _>>=_

_>>=_ : Answer → (Result Closure → Answer) → Answer
ends r >>= k = k r
loops  >>= _ = loops

mutual
  eval : ∀ {n} → Term n → Env n → Answer
  eval (num k)   _ = ends (number k)
  eval (var _ i) ρ = enter (lookup ρ i)
  eval (lam x b) ρ = ends (function (closure x b ρ))
  eval (app f a) ρ = eval f ρ >>= λ where
    (function (closure _ b σ)) → enter ⟨ b , suspend a ρ ∷ σ ⟩
    _                          → ends stuck
  eval (op o a b) ρ = eval a ρ >>= λ where
    (number x) → eval b ρ >>= λ y → ends (arithmetic o x y)
    _          → ends stuck
  eval (ifz c a b) ρ = eval c ρ >>= λ where
    (number zero)    → eval a ρ
    (number (suc _)) → eval b ρ
    _                → ends stuck
  eval (letrec xs ds b) ρ = eval b (unroll xs ds ρ)

  -- The one call that is not on a subterm is compared with those that wait for it.
  corec[trace] enter : Thunk → Answer
  enter ⟨ t , ρ ⟩ = eval t ρ
  finally enter _ = loops

evaluator : Evaluator
evaluator = record
  { strategy = by-name
  ; run      = λ _ t → case eval t [] of λ where
      (ends r) → outcome asTerm (just r)
      loops    → diverges
  }
