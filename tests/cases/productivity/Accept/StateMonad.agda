-- The delay monad under a state transformer, in a record.
{-# OPTIONS --guardedness #-}
module Accept.StateMonad where

open import Base
open import Agda.Builtin.Sigma

record Counting (A : Set) : Set where
  field run : Nat → Delay (Σ A λ _ → Nat)
open Counting

return : {A : Set} → A → Counting A
return x .run n = now (x , n)

_then_ : {A B : Set} → Counting A → (A → Counting B) → Counting B
(m then k) .run n = m .run n >>= λ (x , n′) → k x .run n′

tick : Counting Nat
tick .run n = now (n , suc n)

until : Nat → Counting Nat
until limit .run n = later λ where .force → (tick then λ k → if k == limit then return k else until limit) .run n

_ : runFor (0 , 0) 9 (until 2 .run 0) ≡ (2 , 3)
_ = refl
