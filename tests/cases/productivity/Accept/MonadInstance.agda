-- The bind is a field of a dictionary that instance search finds.
{-# OPTIONS --guardedness #-}
module Accept.MonadInstance where

open import Base

record Monad (M : Set → Set) : Set₁ where
  field
    pure : {A : Set} → A → M A
    bind : {A B : Set} → M A → (A → M B) → M B
open Monad {{...}}

instance
  delayMonad : Monad Delay
  delayMonad = record { pure = now ; bind = _>>=_ }

lift : {M : Set → Set} {{_ : Monad M}} {A B : Set} → (A → B) → M A → M B
lift {M} f m = bind {M} m λ x → pure {M} (f x)

collatz : Nat → Delay Nat
collatz 1 = now 0
collatz n = later λ where
  .force → lift suc (collatz (if mod-helper 0 1 n 1 == 0 then div-helper 0 1 n 1 else 3 * n + 1))

_ : runFor 0 20 (collatz 6) ≡ 8
_ = refl
