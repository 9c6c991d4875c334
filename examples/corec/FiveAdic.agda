{-# OPTIONS --guardedness #-}

-- Arithmetic on the repeating digits of 5-adic numbers, lowest digit first.
module FiveAdic where

open import Rondeau.Colist
open import Rondeau.Prelude using (Nat; []; _∷_)
open import Rondeau.Rational
open import Rondeau.Regular.PAdic 5

third twoSevenths : Digits
third       = fromRational (1 / 3)
twoSevenths = fromRational (2 / 7)

-- eval third ⇒ 2 ∷ s where s = 3 ∷ 1 ∷ s
-- eval twoSevenths ⇒ 1 ∷ s where s = 2 ∷ 1 ∷ 4 ∷ 2 ∷ 3 ∷ 0 ∷ s
-- eval fromRational (0 / 1 - 1 / 1) ⇒ s where s = 4 ∷ s
-- eval negate (fromRational (1 / 1)) ⇒ s where s = 4 ∷ s
-- eval sum third third ⇒ 4 ∷ s where s = 1 ∷ 3 ∷ s
-- eval product third third ⇒ 4 ∷ s where s = 2 ∷ 0 ∷ 1 ∷ 2 ∷ 4 ∷ 3 ∷ s
-- eval sum third twoSevenths ⇒ 3 ∷ s where s = 0 ∷ 3 ∷ 2 ∷ 4 ∷ 1 ∷ 2 ∷ s
-- eval product third twoSevenths ⇒ 2 ∷ s where s = 2 ∷ 0 ∷ 3 ∷ 2 ∷ 4 ∷ 1 ∷ s
-- eval quotient third twoSevenths ⇒ 2 ∷ s where s = 4 ∷ 0 ∷ s
-- eval quotient (fromRational (10 / 1)) (fromRational (5 / 1)) ⇒ 2 ∷ []
-- eval equal (sum third third) (fromRational (2 / 3)) ⇒ true
-- eval equal third twoSevenths ⇒ false
-- eval normalise (fromList (3 ∷ 0 ∷ 1 ∷ []) ++ repeat 0) ⇒ 3 ∷ 0 ∷ 1 ∷ []
-- eval toRational (quotient third twoSevenths) ⇒ 7/6
-- eval toFloat (repeat 2) ⇒ -0.5
-- eval number (1 / 15) ⇒ (2 ∷ s) shifted 1 where s = 3 ∷ 1 ∷ s
-- eval value (number (7 / 75)) ⇒ 7/75
