-- The call is put in a list, and observed after it is taken out.
{-# OPTIONS --guardedness #-}
module Reject.ListOfCalls where

open import Base

each : {A B : Set} → (A → B) → List A → List B
each f []       = []
each f (x ∷ xs) = f x ∷ each f xs

last : {A : Set} → A → List A → A
last z []       = z
last z (x ∷ xs) = last x xs

bad : List Nat → Stream Nat
bad ns .head = 0
bad ns .tail = last (constant 0) (each tail (each (λ _ → bad ns) ns))
