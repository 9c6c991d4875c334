-- McCarthy's function: a call on the result of a call.
{-# OPTIONS --guardedness #-}
module Accept.NinetyOne where

open import Base

f : Nat → Delay Nat
f n = if 100 < n then now (n - 10) else later λ where .force → f (n + 11) >>= f

_ : runFor 0 20 (f 98) ≡ 91
_ = refl
