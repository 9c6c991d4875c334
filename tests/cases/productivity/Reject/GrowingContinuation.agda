-- The continuation gains a `tail` on each round.
{-# OPTIONS --guardedness #-}
module Reject.GrowingContinuation where

open import Base

gather : Nat → (Stream Nat → Stream Nat) → Stream Nat → Stream Nat
gather zero    k s = k s
gather (suc n) k s = gather n (λ t → k (t .tail)) s

bad : Nat → Stream Nat
bad n .head = 0
bad n .tail = gather n id (bad n)
