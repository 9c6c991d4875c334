{-# OPTIONS --without-K --guardedness #-}

-- Repeating decimals between 0 and 1, by their digits after the point.
module Rondeau.Regular.Decimal where

open import Rondeau.Colist using (Colist; []; _∷_; ♯_; ♭; fromList; cycle; _++_)
open import Rondeau.Prelude
open import Rondeau.Search

-- The end of the digits is the same as zeros for ever.
Decimal : Set
Decimal = Colist Nat

infix 4 _repeating_

_repeating_ : List Nat → List Nat → Decimal
prefix repeating period = fromList prefix ++ cycle period

private
  -- A run that needs it ends with an error that names it.
  postulate digitAboveNine : Nat

  first : Decimal → Nat
  first []      = 0
  first (d ∷ _) = if d < 10 then d else digitAboveNine

  rest : Decimal → Decimal
  rest []       = []
  rest (_ ∷ ds) = ♭ ds

corec[trace] isZero : Decimal → Bool
isZero x = (first x == 0) ∧ isZero (rest x)
finally isZero _ = true

-- 1 - x
corec[trace] complement : Decimal → Decimal
complement x = 9 - first x ∷ ♯ complement (rest x)

-- There is no last digit to start from. A carry has to begin at some pair of digits, so a
-- whole round of the cycle that brings none can be given none.
corec[trace] carry : Decimal → Decimal → Nat
carry x y = (first x + first y + carry (rest x) (rest y)) div 10
finally carry _ _ = 0

-- The digits of the sum; `carry` gives its whole part.
corec[trace] add : Decimal → Decimal → Decimal
add x y = (first x + first y + carry (rest x) (rest y)) mod 10 ∷ ♯ add (rest x) (rest y)

{-# DETERMINED add #-}

-- Every way to write the sum, as its whole part and its digits. The carry into the cycle is
-- guessed, and a guess stands if the cycle hands it back.
corec[search] sums : Decimal → Decimal → Nat × Decimal
sums x y =
  let later = sums (rest x) (rest y)
      total = first x + first y + later .fst
  in  total div 10 , total mod 10 ∷ ♯ later .snd
finally sums _ _ = (0 ⁇ 1) , res .snd
