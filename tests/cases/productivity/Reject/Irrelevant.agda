-- An irrelevant proof of ⊥ is enough for an absurd pattern.
{-# OPTIONS --guardedness #-}
module Reject.Irrelevant where

open import Base

refute : {A : Set} → .⊥ → A
refute ()

lies : Stream ⊥
lies .head = refute (lies .head)
lies .tail = lies
