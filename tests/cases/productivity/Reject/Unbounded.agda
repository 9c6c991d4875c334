-- A function that is not claimed to terminate gives no depth.
{-# OPTIONS --guardedness #-}
module Reject.Unbounded where

open import Base

{-# NON_TERMINATING #-}
spin : Stream Nat → Stream Nat
spin s = spin s

bad : Stream Nat
bad .head = 0
bad .tail = spin bad
