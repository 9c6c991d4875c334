-- A fold applies `tail` once for each element of a list.
{-# OPTIONS --guardedness #-}
module Reject.FoldedTails where

open import Base

foldr : {A B : Set} → (A → B → B) → B → List A → B
foldr f z []       = z
foldr f z (x ∷ xs) = f x (foldr f z xs)

bad : List Nat → Stream Nat
bad xs .head = 0
bad xs .tail = foldr (λ _ → tail) (bad xs) xs
