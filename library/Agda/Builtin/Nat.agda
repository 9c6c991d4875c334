{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- Natural numbers. On literals the operations run natively; on open terms, by these clauses.
module Agda.Builtin.Nat where

open import Agda.Builtin.Bool

data Nat : Set where
  zero : Nat
  suc  : (n : Nat) → Nat
{-# BUILTIN NATURAL Nat #-}

infixl 6 _+_
_+_ : Nat → Nat → Nat
zero  + y = y
suc x + y = suc (x + y)
{-# BUILTIN NATPLUS _+_ #-}

-- Subtraction stops at zero.
infixl 6 _-_
_-_ : Nat → Nat → Nat
x     - zero  = x
zero  - suc _ = zero
suc x - suc y = x - y
{-# BUILTIN NATMINUS _-_ #-}

infixl 7 _*_
_*_ : Nat → Nat → Nat
zero  * _ = zero
suc x * y = y + x * y
{-# BUILTIN NATTIMES _*_ #-}

infix 4 _==_
_==_ : Nat → Nat → Bool
zero  == zero  = true
suc x == suc y = x == y
_     == _     = false
{-# BUILTIN NATEQUALS _==_ #-}

infix 4 _<_
_<_ : Nat → Nat → Bool
_     < zero  = false
zero  < suc _ = true
suc x < suc y = x < y
{-# BUILTIN NATLESS _<_ #-}

-- `div-helper 0 m n m` is the quotient of `n` by `suc m`. The last argument counts down
-- to the next multiple of the divisor, where the quotient `k` grows.
div-helper : (k m n j : Nat) → Nat
div-helper k _ zero    _       = k
div-helper k m (suc n) zero    = div-helper (suc k) m n m
div-helper k m (suc n) (suc j) = div-helper k m n j
{-# BUILTIN NATDIVSUCAUX div-helper #-}

-- `mod-helper 0 m n m` is the remainder of `n` by `suc m`: `k` counts up as `j` counts down.
mod-helper : (k m n j : Nat) → Nat
mod-helper k _ zero    _       = k
mod-helper _ m (suc n) zero    = mod-helper 0 m n m
mod-helper k m (suc n) (suc j) = mod-helper (suc k) m n j
{-# BUILTIN NATMODSUCAUX mod-helper #-}
