-- An opaque function is as unknown as a postulate.
{-# OPTIONS --guardedness #-}
module Reject.Opaque where

open import Base

opaque
  same : Stream Nat → Stream Nat
  same s = s

bad : Stream Nat
bad .head = 0
bad .tail = same bad
