-- The calls are in a list, which a higher-order function folds with a causal operation.
{-# OPTIONS --guardedness #-}
module Accept.Folded where

open import Base

foldr : {A B : Set} → (A → B → B) → B → List A → B
foldr f z []       = z
foldr f z (x ∷ xs) = f x (foldr f z xs)

each : {A B : Set} → (A → B) → List A → List B
each f = foldr (λ x → f x ∷_) []

sums : List Nat → Stream Nat
sums ks .head = 1
sums ks .tail = foldr (zipWith _+_) (constant 0) (each (λ k → map (k *_) (sums ks)) ks)

_ : take 3 (sums (1 ∷ 2 ∷ [])) ≡ 1 ∷ 3 ∷ 9 ∷ []
_ = refl
