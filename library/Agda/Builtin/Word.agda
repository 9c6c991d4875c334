{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Unsigned words of 64 bits.
module Agda.Builtin.Word where

open import Agda.Builtin.Nat

postulate Word64 : Set
{-# BUILTIN WORD64 Word64 #-}

-- A number that does not fit wraps around.
primitive
  primWord64FromNat : Nat → Word64
  primWord64ToNat   : Word64 → Nat
