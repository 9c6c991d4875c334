-- Data mixed with `∞`, and recursion that is partly structural and partly productive.
{-# OPTIONS --safe --guardedness #-}
module Delays where

open import Agda.Builtin.Coinduction
open import Agda.Builtin.Equality
open import Agda.Builtin.Maybe
open import Agda.Builtin.Nat

data Delay (A : Set) : Set where
  now   : A → Delay A
  later : ∞ (Delay A) → Delay A

never : Delay Nat
never = later (♯ never)

_>>=_ : {A B : Set} → Delay A → (A → Delay B) → Delay B
now x   >>= k = k x
later d >>= k = later (♯ (♭ d >>= k))

data Expr : Set where
  number : Nat → Expr
  plus   : Expr → Expr → Expr
  again  : Expr → Expr

eval : Expr → Delay Nat
eval (number n) = now n
eval (plus a b) = eval a >>= λ m → eval b >>= λ n → now (m + n)
eval (again e)  = later (♯ (eval (plus e (again e)) >>= now))

run : Nat → Delay Nat → Maybe Nat
run _          (now n)   = just n
run zero       (later _) = nothing
run (suc fuel) (later d) = run fuel (♭ d)

_ : run 2 (eval (plus (number 1) (number 2))) ≡ just 3
_ = refl
