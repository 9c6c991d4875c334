-- The environment holds computations, so the elements of a result are partial too.
{-# OPTIONS --guardedness #-}
module Accept.ByName where

open import Base

data Term : Set where
  lit var : Nat → Term
  lam     : Term → Term
  app     : Term → Term → Term

data Value : Set where
  number  : Nat → Value
  closure : Term → List (Delay Value) → Value

lookup : List (Delay Value) → Nat → Delay Value
lookup []      _       = now (number 0)
lookup (d ∷ _) zero    = d
lookup (_ ∷ ρ) (suc i) = lookup ρ i

mutual
  eval : Term → List (Delay Value) → Delay Value
  eval (lit n)   ρ = now (number n)
  eval (var i)   ρ = lookup ρ i
  eval (lam t)   ρ = now (closure t ρ)
  eval (app t u) ρ = eval t ρ >>= λ f → apply f (eval u ρ)

  apply : Value → Delay Value → Delay Value
  apply (closure t ρ) d = later λ where .force → eval t (d ∷ ρ)
  apply (number _)    _ = now (number 0)

_ : runFor (number 0) 5 (eval (app (lam (var 0)) (lit 3)) []) ≡ number 3
_ = refl
