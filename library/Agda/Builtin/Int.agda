{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Integers, each with exactly one representation.
module Agda.Builtin.Int where

open import Agda.Builtin.Nat
open import Agda.Builtin.String

-- `pos n` is n, and `negsuc n` is -(n + 1).
data Int : Set where
  pos    : (n : Nat) → Int
  negsuc : (n : Nat) → Int

{-# BUILTIN INTEGER Int #-}
{-# BUILTIN INTEGERPOS pos #-}
{-# BUILTIN INTEGERNEGSUC negsuc #-}

-- The fixity follows `pos` when it is renamed to a prefix operator.
infix 8 pos

primitive
  primShowInteger : Int → String
