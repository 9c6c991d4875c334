{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- A string and its list of characters determine each other.
module Agda.Builtin.String.Properties where

open import Agda.Builtin.Char
open import Agda.Builtin.Equality
open import Agda.Builtin.List
open import Agda.Builtin.String

primitive
  primStringToListInjective :
    (a b : String) → primStringToList a ≡ primStringToList b → a ≡ b
  primStringFromListInjective :
    (a b : List Char) → primStringFromList a ≡ primStringFromList b → a ≡ b
