-- The λ is never applied, but its body has no normal form.
{-# OPTIONS --guardedness #-}
module Reject.UnappliedLambda where

open import Base

keep : Bool → Nat → (Nat → Nat) → Nat
keep true  x _ = x
keep false x _ = x

bad : Bool → Stream Nat
bad b .head = keep b 0 λ n → n + bad b .head
bad b .tail = bad b
