{-# OPTIONS --safe --without-K #-}

-- The `fuel` evaluator: finite terms, and a number that bounds how deeply thunks are entered.
-- It is total with no coinduction, but `nothing` does not say whether more fuel would help.
module Rondeau.Lambda.Fuel where

open import Rondeau.Lambda.Closure
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

infixl 1 _>>=_

_>>=_ : {A B : Set} → Maybe A → (A → Maybe B) → Maybe B
just x  >>= k = k x
nothing >>= _ = nothing

mutual
  eval : ∀ {n} → Nat → Term n → Env n → Maybe (Result Closure)
  eval _    (num k)   _ = just (number k)
  eval fuel (var _ i) ρ = enter fuel (lookup ρ i)
  eval _    (lam x b) ρ = just (function (closure x b ρ))
  eval fuel (app f a) ρ = eval fuel f ρ >>= λ where
    (function (closure _ b σ)) → enter fuel ⟨ b , suspend a ρ ∷ σ ⟩
    _                          → just stuck
  eval fuel (op o a b) ρ = eval fuel a ρ >>= λ where
    (number x) → eval fuel b ρ >>= λ y → just (arithmetic o x y)
    _          → just stuck
  eval fuel (ifz c a b) ρ = eval fuel c ρ >>= λ where
    (number zero)    → eval fuel a ρ
    (number (suc _)) → eval fuel b ρ
    _                → just stuck
  eval fuel (letrec xs ds b) ρ = eval fuel b (unroll xs ds ρ)

  -- The one call that is not on a subterm costs fuel.
  enter : Nat → Thunk → Maybe (Result Closure)
  enter zero       _         = nothing
  enter (suc fuel) ⟨ t , ρ ⟩ = eval fuel t ρ

evaluator : Evaluator
evaluator = record { strategy = by-name ; run = λ fuel t → outcome asTerm (eval fuel t []) }
