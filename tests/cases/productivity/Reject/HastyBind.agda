-- This bind skips the delay that guards the call.
{-# OPTIONS --guardedness #-}
module Reject.HastyBind where

open import Base

hasty : {A B : Set} → Delay A → (A → Delay B) → Delay B
hasty (now x)   k = k x
hasty (later d) k = d .force >>= k

loop : Delay Nat
loop = later λ where .force → hasty loop now
