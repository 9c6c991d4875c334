{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Overloaded strings: where `fromString` is in scope, `"a"` means `fromString "a"`.
module Agda.Builtin.FromString where

open import Agda.Builtin.String
open import Agda.Primitive

-- `Constraint` says which literals stand for a value of `A`; instance search proves it.
record IsString {a} (A : Set a) : Set (lsuc a) where
  field Constraint : String → Set a
  field fromString : (s : String) {{_ : Constraint s}} → A

open IsString {{...}} public using (fromString)
{-# BUILTIN FROMSTRING fromString #-}
