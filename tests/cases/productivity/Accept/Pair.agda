-- Two streams in a pair, each made from the other.
{-# OPTIONS --guardedness #-}
module Accept.Pair where

open import Base
open import Agda.Builtin.Sigma

both : Σ (Stream Nat) λ _ → Stream Nat
both .fst .head = 0
both .fst .tail = map suc (both .snd)
both .snd .head = 10
both .snd .tail = map suc (both .fst)

_ : take 3 (both .fst) ≡ 0 ∷ 11 ∷ 2 ∷ []
_ = refl
