-- Each stream of the pair starts with the other's first element.
{-# OPTIONS --guardedness #-}
module Reject.CrossedPair where

open import Base
open import Agda.Builtin.Sigma

swap : {A : Set} → (Σ A λ _ → A) → Σ A λ _ → A
swap (x , y) = y , x

lies : Σ (Stream ⊥) λ _ → Stream ⊥
lies .fst .head = swap lies .fst .head
lies .fst .tail = lies .fst
lies .snd .head = swap lies .snd .head
lies .snd .tail = lies .snd
