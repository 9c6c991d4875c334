-- The recursion lies under `Maybe` and a pair, whose other half is an element.
{-# OPTIONS --guardedness #-}
module Accept.Colist where

open import Base
open import Agda.Builtin.Maybe
open import Agda.Builtin.Sigma

record Colist (A : Set) : Set where
  coinductive
  field next : Maybe (Σ A λ _ → Colist A)
open Colist

each : {A B : Set} → (A → B) → Colist A → Colist B
each f xs .next with xs .next
... | nothing       = nothing
... | just (x , ys) = just (f x , each f ys)

counting : Colist Nat
counting .next = just (0 , each suc counting)

first : Nat → Colist Nat → List Nat
first zero    xs = []
first (suc n) xs with xs .next
... | nothing       = []
... | just (x , ys) = x ∷ first n ys

_ : first 3 counting ≡ 0 ∷ 1 ∷ 2 ∷ []
_ = refl
