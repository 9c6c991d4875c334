{-# OPTIONS --safe --without-K --guardedness #-}

-- The `by-need` evaluator: as `Rondeau.Lambda.Hybrid`, but each argument and definition has an
-- address, where a store keeps its result. So it is evaluated once at most.
module Rondeau.Lambda.ByNeed where

open import Rondeau.Delay hiding (map)
open import Rondeau.Lambda.ByNeed.Store
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.Substitution
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

-- A definition keeps its whole `letrec` and the first of its addresses. Unrolling that again
-- gives the same addresses, which is how the definitions share their results.
data Thunk : Set where
  argument   : ∀ {n} → Term n → Vec Thunk n → Address → Thunk
  definition : ∀ {k n} → Term (k + n) → Vec Name k → Vec (Term (k + n)) k →
               (first : Address) → Vec Thunk n → Address → Thunk

Env : Nat → Set
Env = Vec Thunk

data Closure : Set where
  closure : ∀ {n} → Name → Term (suc n) → Env n → Closure

Heap : Set
Heap = Store (Result Closure)

address : Thunk → Address
address (argument _ _ a)         = a
address (definition _ _ _ _ _ a) = a

suspend : ∀ {n} → Term n → Env n → Address → Thunk
suspend (var _ i) ρ _ = lookup ρ i
suspend t         ρ a = argument t ρ a

unroll : ∀ {k n} → Vec Name k → Vec (Term (k + n)) k → Address → Env n → Env (k + n)
unroll {k} {n} xs ds first ρ = go ds first
  where
    go : ∀ {j} → Vec (Term (k + n)) j → Address → Env (j + n)
    go []       _ = ρ
    go (d ∷ es) a = definition d xs ds first ρ a ∷ go es (next a)

mutual
  eval : ∀ {n} → Term n → Env n → Heap → Delay (Result Closure × Heap)
  eval (num k)   _ h = now (number k , h)
  eval (var _ i) ρ h = need (lookup ρ i) h
  eval (lam x b) ρ h = now (function (closure x b ρ) , h)
  eval (app f a) ρ h = eval f ρ h >>= λ where
    (function (closure _ b σ) , h) → enter b (suspend a ρ (fresh h) ∷ σ) (reserve 1 h)
    (_ , h)                        → now (stuck , h)
  eval (op o a b) ρ h = eval a ρ h >>= λ where
    (number x , h) → eval b ρ h >>= λ where (y , h) → now (arithmetic o x y , h)
    (_ , h)        → now (stuck , h)
  eval (ifz c a b) ρ h = eval c ρ h >>= λ where
    (number zero , h)    → eval a ρ h
    (number (suc _) , h) → eval b ρ h
    (_ , h)              → now (stuck , h)
  eval (letrec {k} xs ds b) ρ h = eval b (unroll xs ds (fresh h) ρ) (reserve k h)

  -- The result of a thunk: from the store, or computed and then stored.
  need : Thunk → Heap → Delay (Result Closure × Heap)
  need θ h with read (address θ) h
  ... | just r  = now (r , h)
  ... | nothing = compute θ h >>= λ where (r , h) → now (r , write (address θ) r h)

  compute : Thunk → Heap → Delay (Result Closure × Heap)
  compute (argument t ρ _)               h = enter t ρ h
  compute (definition d xs ds first ρ _) h = enter d (unroll xs ds first ρ) h

  -- The one call that is not on a subterm takes a step.
  enter : ∀ {n} → Term n → Env n → Heap → Delay (Result Closure × Heap)
  enter t ρ h = later λ where .force → eval t ρ h

terms : ∀ {n} → Env n → Vec (Term 0) n
terms []                             = []
terms (argument t σ _ ∷ ρ)           = close t (terms σ) ∷ terms ρ
terms (definition d xs ds _ σ _ ∷ ρ) = close (letrec xs ds d) (terms σ) ∷ terms ρ

asTerm : Closure → Term 0
asTerm (closure x b ρ) = close (lam x b) (terms ρ)

evaluator : Evaluator
evaluator = record
  { strategy = by-need
  ; run      = λ fuel t → outcome asTerm (runFor fuel (eval t [] empty >>= λ r → now (r .fst)))
  }
