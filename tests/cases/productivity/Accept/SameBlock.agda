-- The helper is in the cycle, and its signature is inferred there.
{-# OPTIONS --guardedness #-}
module Accept.SameBlock where

open import Base

mutual
  wave : Stream Nat
  wave .head = 0
  wave .tail = raise wave

  raise : Stream Nat → Stream Nat
  raise s .head = suc (s .head)
  raise s .tail = if s .head == 2 then wave else raise (s .tail)

_ : take 5 wave ≡ 0 ∷ 1 ∷ 2 ∷ 3 ∷ 0 ∷ []
_ = refl
