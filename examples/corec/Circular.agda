{-# OPTIONS --guardedness #-}

-- The programs of de Haan, "Functional Logic Programming with Generalized Circular Coinduction".
module Circular where

open import Rondeau.Colist using (Colist; []; _∷_; ♯_; ♭; fromList; repeat; map)
open import Rondeau.Prelude
open import Rondeau.Regular.Buchi
open import Rondeau.Regular.Kripke
open import Rondeau.Search

isOdd : Nat → Bool
isOdd = not ∘ isEven

corec[search] and : Colist Bool → Bool
and []       = true
and (x ∷ xs) = x ∧ and (♭ xs)
finally and _ = true

forAll exists : (Nat → Bool) → Colist Nat → Bool
forAll p xs = and (map p xs)
exists p xs = not (and (map (not ∘ p) xs))

corec[search] append : Colist Nat → Colist Nat → Colist Nat
append []       ys = ys
append (x ∷ xs) ys = x ∷ ♯ append (♭ xs) ys

-- Infinite lists only.
corec[search] zip : Colist Nat → Colist Nat → Colist Nat
zip (x ∷ xs) (y ∷ ys) = x ∷ ♯ (y ∷ ♯ zip (♭ xs) (♭ ys))
zip _        _        = fail

corec[search] odd : Colist Nat → Colist Nat
corec[search] even : Colist Nat → Colist Nat
odd []        = []
odd (x ∷ xs)  = x ∷ ♯ even (♭ xs)
even []       = []
even (_ ∷ xs) = odd (♭ xs)

-- Not regular: `odd (zip (repeat 1) (nat 1))` runs out of fuel, and the message says so.
nat : Nat → Colist Nat
nat n = n ∷ ♯ nat (suc n)

data Letter : Set where
  a b : Letter

-- Some a's, and then b for ever.
automaton : Buchi Letter
automaton = record { initial = 1 ; step = step ; isFinal = _== 2 }
  where
    step : Nat → Letter → Nat
    step 1 a = 1 ⁇ 2
    step 2 b = 2
    step _ _ = fail

-- One state that loops, and two that alternate.
m1 m2 : Kripke
m1 = record { states = 1 ∷ [] ; label = λ _ → 0 ; successors = λ _ → 1 ∷ [] }
m2 = record { states = 2 ∷ 3 ∷ [] ; label = λ _ → 0 ; successors = λ s → 5 - s ∷ [] }

-- solve forAll isOdd (repeat 1) ⇒ true
-- solve exists isOdd (repeat 2) ⇒ false
-- solve inf isOdd (2 ∷ ♯ repeat 1) ⇒ true
-- solve inf isEven (2 ∷ ♯ repeat 1) ⇒ false
-- solve append (repeat 1) (fromList (2 ∷ 3 ∷ [])) ⇒ s where s = 1 ∷ s
-- solve accept automaton (a ∷ ♯ (a ∷ ♯ repeat b)) ⇒ true
-- solve accept automaton (repeat a) ⇒ no answer
-- solve accept automaton x --free x : Colist Letter ⇒ true  with x = a ∷ s where s = b ∷ s
-- solve bisim m1 1 m2 2 ⇒ true
-- solve bisim m1 1 m2 x --free x : Nat ⇒ true  with x = 2 | true  with x = 3
-- solve zip (repeat 1) (repeat 2) ⇒ s where s = 1 ∷ 2 ∷ s
-- solve odd (zip (repeat 1) x) --free x : Colist Nat ⇒ s where s = 1 ∷ s  with x = s where s = _a ∷ s
