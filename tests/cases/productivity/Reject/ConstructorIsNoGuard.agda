-- The constructor of a coinductive record guards nothing that is then projected.
{-# OPTIONS --guardedness #-}
module Reject.ConstructorIsNoGuard where

open import Base

later′ : {A : Set} → Delay A → Later A
later′ d = record { force = d }

loop : Delay ⊥
loop = force (later′ loop)
