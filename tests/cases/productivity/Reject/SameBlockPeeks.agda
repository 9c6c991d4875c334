-- The helper is in the cycle, and reads one element ahead.
{-# OPTIONS --guardedness #-}
module Reject.SameBlockPeeks where

open import Base

mutual
  bad : Stream Nat
  bad .head = 0
  bad .tail = ahead bad

  ahead : Stream Nat → Stream Nat
  ahead s .head = s .tail .head
  ahead s .tail = bad
