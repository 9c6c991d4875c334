{-# OPTIONS --guardedness #-}
module Cycles where

open import Agda.Builtin.Coinduction
open import Agda.Builtin.Float
open import Rondeau.Prelude
open import Rondeau.Rational as Q using (ℚ; _/_)

infixr 5 _∷_

data Colist (A : Set) : Set where
  []  : Colist A
  _∷_ : A → ∞ (Colist A) → Colist A

-- n distinct cells, by an ordinary guarded definition.
cycle : Nat → Colist Nat
cycle n = go 0
  where
    go : Nat → Colist Nat
    go i = suc i ∷ ♯ go (suc i mod n)

corec[iterator false] exists : {A : Set} → (A → Bool) → Colist A → Bool
exists p []       = false
exists p (x ∷ xs) = p x ∨ exists p (♭ xs)

corec[constructor []] filter : {A : Set} → (A → Bool) → Colist A → Colist A
filter p []       = []
filter p (x ∷ xs) = if p x then x ∷ ♯ filter p (♭ xs) else filter p (♭ xs)

corec[trace] allTraced : Colist Nat → Bool
allTraced []       = true
allTraced (x ∷ xs) = (0 < x) ∧ allTraced (♭ xs)
finally allTraced _ = true

corec[search] allSearched : Colist Nat → Bool
allSearched []       = true
allSearched (x ∷ xs) = (0 < x) ∧ allSearched (♭ xs)
finally allSearched _ = true

nth : Nat → Colist Nat → Nat
nth _       []       = 0
nth zero    (x ∷ _)  = x
nth (suc n) (_ ∷ xs) = nth n (♭ xs)

-- The chance that a fair random walk from n reaches the goal before it reaches 0.
corec[gaussian] wins : (goal n : Nat) → ℚ
wins _    zero    = 0 / 1
wins goal (suc n) =
  if suc n == goal then 1 / 1 else 1 / 2 Q.* wins goal n Q.+ 1 / 2 Q.* wins goal (2 + n)

-- The chance that a random walk on a grid of n by n leaves it by the left edge.
corec[gaussian] exits : (n x y : Nat) → Float
exits n x y =
  if x == 0 then 1.0 else if (y == 0) ∨ (x == n) ∨ (y == n) then 0.0 else
  primFloatTimes 0.25 (primFloatPlus (primFloatPlus (exits n (x - 1) y) (exits n (x + 1) y))
                                     (primFloatPlus (exits n x (y - 1)) (exits n x (y + 1))))

isNearQuarter : Float → Bool
isNearQuarter x = primFloatLess 0.249999 x ∧ primFloatLess x 0.250001

from : Nat → Colist Nat
from n = n ∷ ♯ from (suc n)

naturals : Colist Nat
naturals = from 0

data Delay (A : Set) : Set where
  now   : A → Delay A
  later : ∞ (Delay A) → Delay A

sumTo : Nat → Nat → Delay Nat
sumTo zero    total = now total
sumTo (suc n) total = later (♯ sumTo n (total + suc n))

runFor : {A : Set} → Nat → Delay A → Maybe A
runFor _       (now x)   = just x
runFor zero    (later _) = nothing
runFor (suc n) (later d) = runFor n (♭ d)
