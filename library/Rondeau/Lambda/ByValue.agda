{-# OPTIONS --safe --without-K --guardedness #-}

-- The `by-value` evaluator: as `Rondeau.Lambda.Hybrid`, but an argument is evaluated before the
-- call, needed or not. A `letrec` definition is still evaluated where it is used.
module Rondeau.Lambda.ByValue where

open import Rondeau.Delay hiding (map)
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Substitution
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

mutual
  data Closure : Set where
    closure : ∀ {n} → Name → Term (suc n) → Vec Binding n → Closure

  -- A variable stands for a value, or for a definition. It never stands for `stuck`.
  data Binding : Set where
    number   : Nat → Binding
    function : Closure → Binding
    ⟨_,_⟩    : ∀ {n} → Term n → Vec Binding n → Binding

Env : Nat → Set
Env = Vec Binding

unroll : ∀ {k n} → Vec Name k → Vec (Term (k + n)) k → Env n → Env (k + n)
unroll xs ds ρ = map (λ d → ⟨ letrec xs ds d , ρ ⟩) ds ++ ρ

mutual
  eval : ∀ {n} → Term n → Env n → Delay (Result Closure)
  eval (num k)   _ = now (number k)
  eval (var _ i) ρ = enter (lookup ρ i)
  eval (lam x b) ρ = now (function (closure x b ρ))
  eval (app f a) ρ = eval f ρ >>= λ where
    (function (closure _ b σ)) → eval a ρ >>= λ where
      (number k)   → enter ⟨ b , number k ∷ σ ⟩
      (function g) → enter ⟨ b , function g ∷ σ ⟩
      stuck        → now stuck
    _ → now stuck
  eval (op o a b) ρ = eval a ρ >>= λ where
    (number x) → eval b ρ >>= λ y → now (arithmetic o x y)
    _          → now stuck
  eval (ifz c a b) ρ = eval c ρ >>= λ where
    (number zero)    → eval a ρ
    (number (suc _)) → eval b ρ
    _                → now stuck
  eval (letrec xs ds b) ρ = eval b (unroll xs ds ρ)

  -- The one call that is not on a subterm takes a step.
  enter : Binding → Delay (Result Closure)
  enter (number k)   = now (number k)
  enter (function f) = now (function f)
  enter ⟨ t , ρ ⟩    = later λ where .force → eval t ρ

mutual
  asTerm : Closure → Term 0
  asTerm (closure x b ρ) = close (lam x b) (terms ρ)

  terms : ∀ {n} → Env n → Vec (Term 0) n
  terms []               = []
  terms (number k ∷ ρ)   = num k ∷ terms ρ
  terms (function f ∷ ρ) = asTerm f ∷ terms ρ
  terms (⟨ t , σ ⟩ ∷ ρ)  = close t (terms σ) ∷ terms ρ

evaluator : Evaluator
evaluator = record
  { strategy = by-value ; run = λ fuel t → outcome asTerm (runFor fuel (eval t [])) }
