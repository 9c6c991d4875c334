{-# OPTIONS --safe --without-K --guardedness #-}

-- The delay monad of `Rondeau.Delay`, with `∞` in place of a coinductive record.
module Rondeau.Delay.Musical where

open import Agda.Builtin.Coinduction public
open import Rondeau.Prelude

data Delay {a} (A : Set a) : Set a where
  now   : A → Delay A
  later : ∞ (Delay A) → Delay A

never : ∀ {a} {A : Set a} → Delay A
never = later (♯ never)

infixl 1 _>>=_

_>>=_ : ∀ {a b} {A : Set a} {B : Set b} → Delay A → (A → Delay B) → Delay B
now x   >>= k = k x
later d >>= k = later (♯ (♭ d >>= k))

-- The result, if it takes no more than the given number of steps.
runFor : ∀ {a} {A : Set a} → Nat → Delay A → Maybe A
runFor _       (now x)   = just x
runFor zero    (later _) = nothing
runFor (suc n) (later d) = runFor n (♭ d)
