-- Each round hands the arguments on, and the third is read too early.
{-# OPTIONS --guardedness #-}
module Reject.Rotation where

open import Base

rotate : Stream Nat → Stream Nat → Stream Nat → Stream Nat
rotate s t u .head = s .head
rotate s t u .tail = rotate t (u .tail .tail .tail .tail) s

bad : Stream Nat
bad .head = 0
bad .tail = rotate (constant 0) (constant 0) bad
