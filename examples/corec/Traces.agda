{-# OPTIONS --guardedness #-}

-- The list examples of Ancona and Zucca, "Safe Corecursion in coFJ". A call that repeats an
-- active one is answered by `finally`, or else ties a cycle.
module Traces where

open import Agda.Builtin.Int
open import Rondeau.Colist using (Colist; []; _∷_; ♯_; ♭; ∞; fromList; repeat)
open import Rondeau.Prelude
open import Rondeau.Regular

one minusOne : Int
one      = pos 1
minusOne = negsuc 0

isPositive : Int → Bool
isPositive (pos n)    = 0 < n
isPositive (negsuc _) = false

corec[trace] infAltOcc : Int → Int → Colist Int
infAltOcc m n = m ∷ ♯ infAltOcc n m

{-# DETERMINED infAltOcc #-}

corec[trace] allPos : Colist Int → Bool
allPos []       = true
allPos (x ∷ xs) = isPositive x ∧ allPos (♭ xs)
finally allPos _ = true

corec[trace] member : Int → Colist Int → Bool
member _ []       = false
member n (x ∷ xs) = bisimilar n x ∨ member n (♭ xs)
finally member _ _ = false

corec[trace] isCyc : Colist Int → Bool
isCyc []       = false
isCyc (_ ∷ xs) = isCyc (♭ xs)
finally isCyc _ = true

corec[trace] noRep : Colist Int → Colist Int
noRep []       = []
noRep (x ∷ xs) = let rest = noRep (♭ xs) in if member x rest then rest else x ∷ ♯ rest
finally noRep _ = []

-- Ends the result at the first repeated call, and so loses the cycle.
corec[trace] wrongRemPos : Colist Int → Colist Int
wrongRemPos []       = []
wrongRemPos (x ∷ xs) = if isPositive x then wrongRemPos (♭ xs) else x ∷ ♯ wrongRemPos (♭ xs)
finally wrongRemPos _ = []

-- This never is undetermined, but only `allPos` says so, and the checker warns.
corec[trace] remPos : Colist Int → Colist Int
remPos []       = []
remPos (x ∷ xs) = if isPositive x then remPos (♭ xs) else x ∷ ♯ remPos (♭ xs)
finally remPos xs = if allPos xs then [] else res

data Object : Set where
  A : Object
  C : ∞ Object → Object

corec[trace] m1 : Object
corec[trace] m2 : Object
m1 = m2
m2 = C (♯ m1)

corec[trace] m1′ : Object
corec[trace] m2′ : Object
m1′ = m2′
finally m1′ = A
m2′ = C (♯ m1′)

-- eval infAltOcc one minusOne ⇒ s where s = pos 1 ∷ negsuc 0 ∷ s
-- eval allPos (repeat one) ⇒ true
-- eval allPos (infAltOcc one minusOne) ⇒ false
-- eval allPos (fromList (one ∷ [])) ⇒ true
-- eval member minusOne (infAltOcc one minusOne) ⇒ true
-- eval member minusOne (repeat one) ⇒ false
-- eval member minusOne (fromList (one ∷ [])) ⇒ false
-- eval isCyc (repeat one) ⇒ true
-- eval isCyc (fromList (one ∷ [])) ⇒ false
-- eval noRep (one ∷ ♯ infAltOcc one minusOne) ⇒ pos 1 ∷ negsuc 0 ∷ []
-- eval noRep (fromList (one ∷ one ∷ [])) ⇒ pos 1 ∷ []
-- eval wrongRemPos (infAltOcc one minusOne) ⇒ negsuc 0 ∷ []
-- eval remPos (infAltOcc one minusOne) ⇒ s where s = negsuc 0 ∷ s
-- eval remPos (minusOne ∷ ♯ repeat one) ⇒ negsuc 0 ∷ []
-- eval m1 ⇒ s where s = C s
-- eval m1′ ⇒ C A
