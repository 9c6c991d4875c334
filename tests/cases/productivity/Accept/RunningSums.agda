-- Partial sums, which are defined up to `zipWith` and then used in a cycle.
{-# OPTIONS --guardedness #-}
module Accept.RunningSums where

open import Base

partial : Stream Nat → Stream Nat
partial s .head = s .head
partial s .tail = zipWith _+_ (partial s) (s .tail)

doubling : Stream Nat
doubling .head = 1
doubling .tail = partial doubling

_ : take 5 doubling ≡ 1 ∷ 1 ∷ 2 ∷ 4 ∷ 8 ∷ []
_ = refl
