-- A known number unrolls the recursion of `drop`.
{-# OPTIONS --guardedness #-}
module Accept.DropTwo where

open import Base

drop : {A : Set} → Nat → Stream A → Stream A
drop zero    s = s
drop (suc n) s = drop n (s .tail)

tribonacci : Stream Nat
tribonacci .head             = 0
tribonacci .tail .head       = 0
tribonacci .tail .tail .head = 1
tribonacci .tail .tail .tail = zipWith _+_ tribonacci (zipWith _+_ (drop 1 tribonacci) (drop 2 tribonacci))

_ : take 7 tribonacci ≡ 0 ∷ 0 ∷ 1 ∷ 1 ∷ 2 ∷ 4 ∷ 7 ∷ []
_ = refl
