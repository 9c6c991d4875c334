-- Two elements are known, and two are dropped.
{-# OPTIONS --guardedness #-}
module Reject.DropTooMany where

open import Base

drop : {A : Set} → Nat → Stream A → Stream A
drop zero    s = s
drop (suc n) s = drop n (s .tail)

bad : Stream Nat
bad .head       = 0
bad .tail .head = 1
bad .tail .tail = drop 2 bad
