-- One clause of `peek` takes a third argument, but the one that applies here reads ahead with two.
{-# OPTIONS --guardedness #-}
module Reject.VaryingArity where

open import Base

Result : Bool → Set
Result true  = Stream Nat
Result false = Nat → Nat

peek : Stream Nat → (b : Bool) → Result b
peek s true .head = s .tail .head
peek s true .tail = peek s true
peek s false n    = n

bad : Stream Nat
bad .head = 0
bad .tail = peek bad true
