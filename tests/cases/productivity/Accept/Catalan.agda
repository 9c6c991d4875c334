-- The convolution product is causal, and is itself defined up to sums.
{-# OPTIONS --guardedness #-}
module Accept.Catalan where

open import Base

_×_ : Stream Nat → Stream Nat → Stream Nat
(s × t) .head = s .head * t .head
(s × t) .tail = zipWith _+_ ((s .tail) × t) (map (s .head *_) (t .tail))

catalan : Stream Nat
catalan .head = 1
catalan .tail = catalan × catalan

_ : take 5 catalan ≡ 1 ∷ 1 ∷ 2 ∷ 5 ∷ 14 ∷ []
_ = refl
