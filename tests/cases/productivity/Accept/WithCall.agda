-- The call is what `with` abstracts over, and so an argument of an auxiliary function.
{-# OPTIONS --guardedness #-}
module Accept.WithCall where

open import Base

evenly : Nat → Stream Nat
evenly n .head = n
evenly n .tail with evenly (suc n) | n == 0
... | rest | true  = map (2 *_) rest
... | rest | false = rest

_ : take 3 (evenly 0) ≡ 0 ∷ 2 ∷ 4 ∷ []
_ = refl
