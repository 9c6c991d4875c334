{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Text.
module Agda.Builtin.String where

open import Agda.Builtin.Bool
open import Agda.Builtin.Char
open import Agda.Builtin.List
open import Agda.Builtin.Maybe
open import Agda.Builtin.Nat
open import Agda.Builtin.Sigma

postulate String : Set
{-# BUILTIN STRING String #-}

-- Building, taking apart and comparing.
primitive
  primStringFromList : List Char → String
  primStringAppend   : String → String → String
  primStringToList   : String → List Char
  primStringUncons   : String → Maybe (Σ Char λ _ → String)
  primStringEquality : String → String → Bool

-- A value as the text of its literal.
primitive
  primShowNat    : Nat → String
  primShowChar   : Char → String
  primShowString : String → String
