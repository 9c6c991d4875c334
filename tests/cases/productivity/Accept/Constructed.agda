-- No copattern is written: `cons` alone gives the observations.
{-# OPTIONS --guardedness #-}
module Accept.Constructed where

open import Base

ones fib : Stream Nat
ones = cons 1 ones
fib  = cons 0 (cons 1 (zipWith _+_ fib (tail fib)))

_ : take 6 (zipWith _+_ ones fib) ≡ 1 ∷ 2 ∷ 2 ∷ 3 ∷ 4 ∷ 6 ∷ []
_ = refl
