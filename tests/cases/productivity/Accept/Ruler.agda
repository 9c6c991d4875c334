-- The ruler sequence. Its own elements are the late argument of `interleave`.
{-# OPTIONS --guardedness #-}
module Accept.Ruler where

open import Base

ruler : Stream Nat
ruler = interleave (constant 0) (map suc ruler)

_ : take 8 ruler ≡ 0 ∷ 1 ∷ 0 ∷ 2 ∷ 0 ∷ 1 ∷ 0 ∷ 3 ∷ []
_ = refl
