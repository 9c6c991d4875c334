-- An element is computed from an earlier one.
{-# OPTIONS --guardedness #-}
module Accept.EarlierElement where

open import Base

table : Stream Nat
table .head       = 3
table .tail .head = table .head + 1
table .tail .tail = map (table .tail .head +_) table

_ : take 4 table ≡ 3 ∷ 4 ∷ 7 ∷ 8 ∷ []
_ = refl
