-- Only one branch of many spends too much.
{-# OPTIONS --guardedness #-}
module Reject.LateBranch where

open import Base

pick : Nat → Stream Nat → Stream Nat
pick 0 s = s
pick 1 s = map suc s
pick 9 s = s .tail
pick _ s = cons 0 s

bad : Nat → Stream Nat
bad n .head = 0
bad n .tail = pick n (bad n)
