{-# OPTIONS --level-universe --no-guardedness --no-sized-types #-}

-- An equation taken on trust. It proves anything, so `--safe` refuses this module.
module Agda.Builtin.TrustMe where

open import Agda.Builtin.Equality
open import Agda.Builtin.Equality.Erase

private postulate assumed : ∀ {a} {A : Set a} {x y : A} → x ≡ y

-- Computes to `refl` when the two sides are definitionally equal.
primTrustMe : ∀ {a} {A : Set a} {x y : A} → x ≡ y
primTrustMe = primEraseEquality assumed
