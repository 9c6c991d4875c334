{-# OPTIONS --without-K --guardedness #-}

open import Rondeau.Prelude

-- The rational p-adic numbers, for a prime p. They are exactly those whose digits end or repeat.
module Rondeau.Regular.PAdic (p : Nat) where

open import Agda.Builtin.Float
open import Rondeau.Colist using (Colist; []; _∷_; ♯_; ♭)
open import Rondeau.Rational as Q using (ℚ; _/_; _÷_; module Fraction)

-- A p-adic integer, lowest digit first. The end of the digits is the same as zeros for ever.
Digits : Set
Digits = Colist Nat

private
  -- A run that needs one of these ends with an error that names it.
  postulate
    baseBelowTwo digitNotBelowBase notAnInteger : Nat
    divisionByZero : Digits

  checked : Nat → Nat
  checked d = if p < 2 then baseBelowTwo else if d < p then d else digitNotBelowBase

  lowest : Digits → Nat
  lowest []      = checked 0
  lowest (d ∷ _) = checked d

  higher : Digits → Digits
  higher []       = []
  higher (_ ∷ ds) = ♭ ds

  -- The digit that passes a test. There is none if the result has digits after the point.
  digit : (Nat → Bool) → Nat
  digit passes = checked (search p)
    where
      search : Nat → Nat
      search zero    = notAnInteger
      search (suc d) = if passes d then d else search d

corec[iterator true] equal : Digits → Digits → Bool
equal x y = (lowest x == lowest y) ∧ equal (higher x) (higher y)

-- Drops a tail of zeros.
corec[constructor] normalise : Digits → Digits
normalise x = if equal x [] then [] else lowest x ∷ ♯ normalise (higher x)

-- An error unless the denominator is prime to p; `number` takes any rational.
corec[constructor] fromRational : ℚ → Digits
fromRational q =
  let d = digit λ d → Fraction.magnitude (q Q.- d / 1) mod p == 0
  in  if q Fraction.== 0 / 1 then [] else d ∷ ♯ fromRational ((q Q.- d / 1) ÷ p / 1)

-- Horner's rule, which on a cycle is a linear system.
corec[gaussian] toRational : Digits → ℚ
toRational []       = 0 / 1
toRational (d ∷ ds) = checked d / 1 Q.+ p / 1 Q.* toRational (♭ ds)

corec[gaussian] toFloat : Digits → Float
toFloat []       = 0.0
toFloat (d ∷ ds) = primFloatPlus (primNatToFloat (checked d)) (primFloatTimes (primNatToFloat p) (toFloat (♭ ds)))

private
  -- k x + y + carry
  corec[constructor] combine : (k : Nat) → (x y : Digits) → (carry : Nat) → Digits
  combine k x y carry =
    let total = k * lowest x + lowest y + carry
    in  total mod p ∷ ♯ combine k (higher x) (higher y) (total div p)

  -- -1 - x
  corec[constructor] complement : Digits → Digits
  complement x = p - 1 - lowest x ∷ ♯ complement (higher x)

  -- x y + carry
  corec[constructor] multiply : (x y carry : Digits) → Digits
  multiply x y carry =
    let total = combine (lowest y) x carry 0
    in  lowest total ∷ ♯ multiply x (higher y) (higher total)

  -- Each digit is the one whose multiple of y clears the lowest digit of x.
  corec[constructor] divide : (x y : Digits) → Digits
  divide x y =
    let d = digit λ d → d * lowest y mod p == lowest x
    in  d ∷ ♯ divide (higher (combine d (complement y) x d)) y

negate : Digits → Digits
negate x = normalise (combine 1 (complement x) [] 1)

sum product : Digits → Digits → Digits
sum     x y = normalise (combine 1 x y 0)
product x y = normalise (multiply x y [])

-- Factors p that the two share cancel. An error if y is zero, or if the quotient is no integer.
corec[constructor divisionByZero] quotient : Digits → Digits → Digits
quotient x y =
  if (lowest x == 0) ∧ (lowest y == 0) then quotient (higher x) (higher y) else
  if equal y [] then divisionByZero else normalise (divide x y)

-- Any rational p-adic number: its lowest `places` digits stand after the point.
record Number : Set where
  constructor _shifted_
  field
    digits : Digits
    places : Nat

number : ℚ → Number
number q = go (Fraction.denominator q) q 0
  where
    go : (fuel : Nat) → ℚ → (places : Nat) → Number
    go zero       q places = fromRational q shifted places
    go (suc fuel) q places =
      if Fraction.denominator q mod p == 0 then go fuel (q Q.* p / 1) (suc places)
                                           else fromRational q shifted places

value : Number → ℚ
value (ds shifted places) = shift places
  where
    shift : Nat → ℚ
    shift zero    = toRational ds
    shift (suc n) = shift n ÷ p / 1
