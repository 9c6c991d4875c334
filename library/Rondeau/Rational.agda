{-# OPTIONS --safe --cubical-compatible #-}

-- Exact rational numbers. A run computes the five operators natively, and `corec[gaussian]`
-- solves equations that are written with them. Dividing by zero gives zero.
module Rondeau.Rational where

open import Agda.Builtin.Bool
open import Agda.Builtin.Int
import Agda.Builtin.Nat as Nat
open Nat using (Nat; zero; suc; div-helper; mod-helper)

private
  module Representation where
    -- `fraction n d` is n / (1 + d), in lowest terms.
    data ℚ : Set where
      fraction : Int → Nat → ℚ

open Representation public using (ℚ)
open Representation using (fraction)

private
  -- Euclid's algorithm. The second number falls at each step, so it is enough fuel.
  gcd : (fuel a b : Nat) → Nat
  gcd (suc fuel) a (suc b) = gcd fuel (suc b) (mod-helper 0 b a b)
  gcd _          a _       = a

  _div_ : Nat → Nat → Nat
  _ div zero  = zero
  n div suc m = div-helper 0 m n m

  -- Every number is written as a difference: its part above zero, less its part below.
  above below denominatorOf : ℚ → Nat
  above (fraction (pos n) _)    = n
  above (fraction (negsuc _) _) = zero
  below (fraction (pos _) _)    = zero
  below (fraction (negsuc n) _) = suc n
  denominatorOf (fraction _ d)  = suc d

  -- (a - b) / d
  reduce : (a b d : Nat) → ℚ
  reduce _ _ zero    = fraction (pos 0) 0
  reduce a b (suc d) = signed (a Nat.< b)
    where
      size common : Nat
      size   = (a Nat.- b) Nat.+ (b Nat.- a)
      common = gcd (suc d) size (suc d)

      signed : Bool → ℚ
      signed false = fraction (pos (size div common)) (suc d div common Nat.- 1)
      signed true  = fraction (negsuc (size div common Nat.- 1)) (suc d div common Nat.- 1)

  opposite reciprocal : ℚ → ℚ
  opposite x = reduce (below x) (above x) (denominatorOf x)
  reciprocal (fraction (pos n) d)    = reduce (suc d) 0 n
  reciprocal (fraction (negsuc n) d) = reduce 0 (suc d) (suc n)

infix  8 _/_
infixl 7 _*_ _÷_
infixl 6 _+_ _-_

_/_ : Nat → Nat → ℚ
n / d = reduce n 0 d

_+_ _-_ _*_ _÷_ : ℚ → ℚ → ℚ
x + y = reduce (above x Nat.* denominatorOf y Nat.+ above y Nat.* denominatorOf x)
               (below x Nat.* denominatorOf y Nat.+ below y Nat.* denominatorOf x)
               (denominatorOf x Nat.* denominatorOf y)
x - y = x + opposite y
x * y = reduce (above x Nat.* above y Nat.+ below x Nat.* below y)
               (above x Nat.* below y Nat.+ below x Nat.* above y)
               (denominatorOf x Nat.* denominatorOf y)
x ÷ y = x * reciprocal y

-- The rest has a module of its own, so that opening `Rondeau.Rational` takes few names.
module Fraction where
  infix 4 _==_ _<_

  numerator : ℚ → Int
  numerator (fraction n _) = n

  denominator : ℚ → Nat
  denominator = denominatorOf

  -- The numerator without its sign.
  magnitude : ℚ → Nat
  magnitude x = above x Nat.+ below x

  negate : ℚ → ℚ
  negate x = 0 / 1 - x

  _==_ _<_ : ℚ → ℚ → Bool
  x == y = magnitude (x - y) Nat.== 0
  x <  y = 0 Nat.< below (x - y)
