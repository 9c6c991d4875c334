-- The number of elements dropped is not known.
{-# OPTIONS --guardedness #-}
module Reject.DropAny where

open import Base

drop : {A : Set} → Nat → Stream A → Stream A
drop zero    s = s
drop (suc n) s = drop n (s .tail)

bad : Nat → Stream Nat
bad n .head = 0
bad n .tail = drop n (bad n)
