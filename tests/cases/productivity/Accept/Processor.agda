-- A stream processor reads finitely often between two outputs.
{-# OPTIONS --guardedness #-}
module Accept.Processor where

open import Base
open import Agda.Builtin.Coinduction

data Processor : Set where
  get : (Nat → Processor) → Processor
  put : Nat → ∞ Processor → Processor

after : (Nat → Nat) → Processor → Processor
after f (get k)   = get λ n → after f (k n)
after f (put n p) = put (f n) (♯ after f (♭ p))

rising : Processor
rising = get λ n → put n (♯ after suc rising)

feed : Processor → Stream Nat → Stream Nat
feed (get k)   s = feed (k (s .head)) (s .tail)
feed (put n p) s .head = n
feed (put n p) s .tail = feed (♭ p) s

_ : take 3 (feed rising (constant 5)) ≡ 5 ∷ 6 ∷ 7 ∷ []
_ = refl
