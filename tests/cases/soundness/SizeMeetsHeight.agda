-- Termination: `shrink` lowers the size of a pair, and `copy` keeps its height. No one measure falls.
{-# OPTIONS --safe #-}
module SizeMeetsHeight where

open import Agda.Builtin.Nat
open import Agda.Builtin.Sigma

shrink copy : (Σ Nat λ _ → Nat) → Nat
shrink (zero  , _) = 0
shrink (suc x , y) = copy (x , y)
copy p = shrink (snd p , snd p)
