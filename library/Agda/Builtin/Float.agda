{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- IEEE 754 numbers of double precision.
module Agda.Builtin.Float where

open import Agda.Builtin.Bool
open import Agda.Builtin.Int
open import Agda.Builtin.Maybe
open import Agda.Builtin.Nat
open import Agda.Builtin.Sigma
open import Agda.Builtin.String
open import Agda.Builtin.Word

postulate Float : Set
{-# BUILTIN FLOAT Float #-}

-- Arithmetic.
primitive
  primFloatPlus primFloatMinus primFloatTimes primFloatDiv primFloatPow : Float → Float → Float
  primFloatNegate primFloatSqrt primFloatExp primFloatLog : Float → Float

-- Circular and hyperbolic functions, and their inverses.
primitive
  primFloatSin primFloatCos primFloatTan : Float → Float
  primFloatASin primFloatACos primFloatATan : Float → Float
  primFloatSinh primFloatCosh primFloatTanh : Float → Float
  primFloatASinh primFloatACosh primFloatATanh : Float → Float
  primFloatATan2 : Float → Float → Float

-- Tests. `primFloatInequality` is ≤, and every comparison with NaN is false.
primitive
  primFloatEquality primFloatLess primFloatInequality : Float → Float → Bool
  primFloatIsNaN primFloatIsInfinite primFloatIsNegativeZero primFloatIsSafeInteger : Float → Bool

-- Conversions to a float. Encoding takes a mantissa and an exponent.
primitive
  primNatToFloat   : Nat → Float
  primIntToFloat   : Int → Float
  primRatioToFloat : Int → Int → Float
  primFloatEncode  : Int → Int → Maybe Float

-- Conversions from a float, with `nothing` where it has no such form.
primitive
  primFloatFloor primFloatRound primFloatCeiling : Float → Maybe Int
  primFloatToRatio  : Float → Σ Int λ _ → Int
  primFloatDecode   : Float → Maybe (Σ Int λ _ → Int)
  primFloatToWord64 : Float → Maybe Word64
  primShowFloat     : Float → String

-- Older names, which programs still import.

primFloatNumericalEquality primFloatNumericalLess : Float → Float → Bool
primFloatNumericalEquality = primFloatEquality
primFloatNumericalLess     = primFloatLess

primFloor primRound primCeiling : Float → Maybe Int
primFloor   = primFloatFloor
primRound   = primFloatRound
primCeiling = primFloatCeiling

primExp primLog primSin primCos primTan primASin primACos primATan : Float → Float
primExp  = primFloatExp
primLog  = primFloatLog
primSin  = primFloatSin
primCos  = primFloatCos
primTan  = primFloatTan
primASin = primFloatASin
primACos = primFloatACos
primATan = primFloatATan

primATan2 : Float → Float → Float
primATan2 = primFloatATan2
