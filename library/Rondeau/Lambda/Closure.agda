{-# OPTIONS --safe --without-K #-}

-- Environments for call by name over finite terms.
module Rondeau.Lambda.Closure where

open import Rondeau.Lambda.Substitution
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

-- A term that is not evaluated yet. It keeps the environment in which it was written, so
-- its variables mean the same wherever it is used.
data Thunk : Set where
  ⟨_,_⟩ : ∀ {n} → Term n → Vec Thunk n → Thunk

Env : Nat → Set
Env = Vec Thunk

data Closure : Set where
  closure : ∀ {n} → Name → Term (suc n) → Env n → Closure

-- An argument. A variable is passed on as the thunk that it stands for, so no chain builds up.
suspend : ∀ {n} → Term n → Env n → Thunk
suspend (var _ i) ρ = lookup ρ i
suspend t         ρ = ⟨ t , ρ ⟩

-- The environment inside a `letrec`. Each variable stands for its definition under the same
-- `letrec`, which is thus unrolled once at each use, and no environment contains itself.
unroll : ∀ {k n} → Vec Name k → Vec (Term (k + n)) k → Env n → Env (k + n)
unroll xs ds ρ = map (λ d → ⟨ letrec xs ds d , ρ ⟩) ds ++ ρ

terms : ∀ {n} → Env n → Vec (Term 0) n
terms []              = []
terms (⟨ t , σ ⟩ ∷ ρ) = close t (terms σ) ∷ terms ρ

asTerm : Closure → Term 0
asTerm (closure x b ρ) = close (lam x b) (terms ρ)
