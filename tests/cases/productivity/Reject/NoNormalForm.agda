-- The call is never run, but on an open `b` it stays in the normal form.
{-# OPTIONS --guardedness #-}
module Reject.NoNormalForm where

open import Base

keep : Bool → Nat → Nat → Nat
keep true  x _ = x
keep false x _ = x

bad : Bool → Stream Nat
bad b .head = keep b 0 (bad b .head)
bad b .tail = bad b
