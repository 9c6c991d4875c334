{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Unicode characters.
module Agda.Builtin.Char where

open import Agda.Builtin.Bool
open import Agda.Builtin.Nat

postulate Char : Set
{-# BUILTIN CHAR Char #-}

-- Code points.
primitive
  primCharToNat    : Char → Nat
  primNatToChar    : Nat → Char
  primCharEquality : Char → Char → Bool

-- Classes of characters.
primitive
  primIsAlpha    : Char → Bool
  primIsAscii    : Char → Bool
  primIsDigit    : Char → Bool
  primIsHexDigit : Char → Bool
  primIsLatin1   : Char → Bool
  primIsLower    : Char → Bool
  primIsPrint    : Char → Bool
  primIsSpace    : Char → Bool

-- Case.
primitive
  primToLower : Char → Char
  primToUpper : Char → Char
