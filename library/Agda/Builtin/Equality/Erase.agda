{-# OPTIONS --safe --with-K --level-universe --no-guardedness --no-sized-types #-}

-- Forgetting how an equation was proved.
module Agda.Builtin.Equality.Erase where

open import Agda.Builtin.Equality

-- Computes to `refl` when the two sides are definitionally equal, without looking at the proof.
primitive
  primEraseEquality : ∀ {a} {A : Set a} {x y : A} → x ≡ y → x ≡ y
