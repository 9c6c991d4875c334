-- `♭` undoes `♯`, also when a helper does it.
{-# OPTIONS --guardedness #-}
module Reject.FlatSharp where

open import Base
open import Agda.Builtin.Coinduction

data Song : Set where
  _◂_ : ⊥ → ∞ Song → Song

play : ∞ Song → Song
play song = ♭ song

bad : Song
bad = play (♯ bad)
