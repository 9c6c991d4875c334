{-# OPTIONS --safe --without-K #-}

-- The untyped λ-calculus with numbers and `letrec`, as finite trees.
module Rondeau.Lambda.Term where

open import Rondeau.Prelude
open import Rondeau.Vec

-- Names are kept only for printing.
Name : Set
Name = String

data Operator : Set where
  plus minus times : Operator

-- A term with n variables in scope, so an unbound variable cannot be written. Variable `zero`
-- is the innermost. A `letrec` binds k variables, in its definitions and in its body.
data Term (n : Nat) : Set where
  num    : Nat → Term n
  var    : Name → Fin n → Term n
  lam    : Name → Term (suc n) → Term n
  app    : Term n → Term n → Term n
  op     : Operator → Term n → Term n → Term n
  ifz    : Term n → Term n → Term n → Term n
  letrec : ∀ {k} → Vec Name k → Vec (Term (k + n)) k → Term (k + n) → Term n
