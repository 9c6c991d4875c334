-- The call is transported along an equation between indices.
{-# OPTIONS --guardedness #-}
module Accept.Transport where

open import Base

subst : {A : Set} (P : A → Set) {x y : A} → x ≡ y → P x → P y
subst P refl p = p

record From (n : Nat) : Set where
  coinductive
  field
    here : Nat
    next : From (suc n)
open From

+-one : (n : Nat) → n + 1 ≡ suc n
+-one zero    = refl
+-one (suc n) = subst (λ m → suc (n + 1) ≡ suc m) (+-one n) refl

from : (n : Nat) → From n
from n .here = n
from n .next = subst From (+-one n) (from (n + 1))

_ : from 0 .next .next .here ≡ 2
_ = refl
