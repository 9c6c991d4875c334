{-# OPTIONS --guardedness #-}

-- Adding repeating decimals: one answer by `trace`, and all of them by `search`.
module Decimals where

open import Rondeau.Colist using (_∷_; ♯_)
open import Rondeau.Prelude using (Nat; _+_; _div_; []; _∷_; _,_)
open import Rondeau.Regular.Decimal
open import Rondeau.Search

corec[trace] zero : Decimal
zero = 0 ∷ ♯ zero

-- The carry of 0.444… + 0.555…, three ways.
corec[iterator 20] iterated : Nat
iterated = (9 + iterated) div 10

corec[trace] traced : Nat
traced = (9 + traced) div 10
finally traced = 20

corec[search] searched : Nat
searched = (9 + searched) div 10
finally searched = 0 ⁇ 1 ⁇ 20

-- eval iterated ⇒ 1
-- eval traced ⇒ 2
-- solve searched ⇒ 0 | 1
-- eval zero ⇒ s where s = 0 ∷ s
-- eval isZero zero ⇒ true
-- eval complement (1 ∷ [] repeating 5 ∷ []) ⇒ 8 ∷ s where s = 4 ∷ s
-- eval carry ([] repeating 8 ∷ []) ([] repeating 1 ∷ 2 ∷ 1 ∷ []) ⇒ 1
-- eval add ([] repeating 8 ∷ []) ([] repeating 1 ∷ 2 ∷ 1 ∷ []) ⇒ s where s = 0 ∷ 1 ∷ 0 ∷ s
-- solve sums (0 ∷ [] repeating 8 ∷ []) (0 ∷ [] repeating 1 ∷ []) ⇒ 0 , 0 ∷ s where s = 9 ∷ s | 0 , 1 ∷ s where s = 0 ∷ s
-- solve sums (1 ∷ [] repeating 5 ∷ []) (5 ∷ [] repeating 7 ∷ 2 ∷ []) ⇒ 0 , 7 ∷ s where s = 2 ∷ 8 ∷ s
