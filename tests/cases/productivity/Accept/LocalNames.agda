-- The call has a name in `where`, and another in `let`.
{-# OPTIONS --guardedness #-}
module Accept.LocalNames where

open import Base

squares : Stream Nat
squares .head = 0
squares .tail = let next = zipWith _+_ earlier in next odds
  where
  earlier odds : Stream Nat
  earlier = squares
  odds .head = 1
  odds .tail = map (2 +_) odds

_ : take 4 squares ≡ 0 ∷ 1 ∷ 4 ∷ 9 ∷ []
_ = refl
