-- A depth-preserving function, applied any number of times.
{-# OPTIONS --guardedness #-}
module Accept.Iterated where

open import Base

times : {A : Set} → Nat → (A → A) → A → A
times zero    f x = x
times (suc n) f x = times n f (f x)

steps : Nat → Stream Nat
steps n .head = 0
steps n .tail = times n (map suc) (steps n)

_ : take 3 (steps 4) ≡ 0 ∷ 4 ∷ 8 ∷ []
_ = refl
