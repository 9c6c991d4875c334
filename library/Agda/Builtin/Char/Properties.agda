{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- A character is determined by its code point.
module Agda.Builtin.Char.Properties where

open import Agda.Builtin.Char
open import Agda.Builtin.Equality

primitive
  primCharToNatInjective : (a b : Char) → primCharToNat a ≡ primCharToNat b → a ≡ b
