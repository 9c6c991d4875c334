-- Termination: a constructor that lacks its arguments is not the least value, for applying it builds more.
{-# OPTIONS --safe #-}
module ConstructorAsFunction where

open import Agda.Builtin.Nat

peel pass : Nat → Nat
rebuild : (Nat → Nat) → Nat → Nat
peel zero    = zero
peel (suc n) = pass n
pass n = rebuild suc n
rebuild f n = peel (f n)
