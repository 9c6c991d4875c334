{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Pairs in which the type of the second part depends on the first.
module Agda.Builtin.Sigma where

open import Agda.Primitive

infixr 4 _,_

record Σ {a b} (A : Set a) (B : A → Set b) : Set (a ⊔ b) where
  constructor _,_
  field fst : A
        snd : B fst
{-# BUILTIN SIGMA Σ #-}

open Σ public
