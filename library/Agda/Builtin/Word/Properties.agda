{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- A word is determined by its number.
module Agda.Builtin.Word.Properties where

open import Agda.Builtin.Equality
open import Agda.Builtin.Word

primitive
  primWord64ToNatInjective : (a b : Word64) → primWord64ToNat a ≡ primWord64ToNat b → a ≡ b
