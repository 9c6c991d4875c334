{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- The type with one value, which instance search and η both find.
module Agda.Builtin.Unit where

record ⊤ : Set where
  instance constructor tt
{-# BUILTIN UNIT ⊤ #-}
