-- An infinite tree whose subtrees are images of the whole.
{-# OPTIONS --guardedness #-}
module Accept.SternBrocot where

open import Base

record Tree : Set where
  coinductive
  field
    label      : Nat
    left right : Tree
open Tree

relabel : (Nat → Nat) → Tree → Tree
relabel f t .label = f (t .label)
relabel f t .left  = relabel f (t .left)
relabel f t .right = relabel f (t .right)

paths : Tree
paths .label = 1
paths .left  = relabel (2 *_) paths
paths .right = relabel (λ n → 1 + 2 * n) paths

_ : paths .left .right .label ≡ 6
_ = refl
