{-# OPTIONS --guardedness #-}

-- A fair coin simulates one that shows heads two times in three: flip; on heads answer heads;
-- otherwise flip again, on tails answer tails, and otherwise start over.
-- Try: rondeau eval examples/corec/Coins.agda 'heads s' --equations
module Coins where

open import Agda.Builtin.Coinduction
open import Rondeau.Prelude hiding (_+_; _-_; _*_)
open import Rondeau.Rational

data Protocol : Set where
  Heads Tails : Protocol
  flip        : (bias : ℚ) → ∞ Protocol → ∞ Protocol → Protocol

s t : Protocol
s = flip (1 / 2) (♯ Heads) (♯ t)
t = flip (1 / 2) (♯ s) (♯ Tails)

corec[gaussian] heads : Protocol → ℚ
heads Heads        = 1 / 1
heads Tails        = 0 / 1
heads (flip p l r) = p * heads (♭ l) + (1 / 1 - p) * heads (♭ r)

-- The expected number of flips.
corec[gaussian] flips : Protocol → ℚ
flips (flip p l r) = 1 / 1 + p * flips (♭ l) + (1 / 1 - p) * flips (♭ r)
flips _            = 0 / 1

-- The same question, with a solver of our own. A right-hand side is a constant and some
-- multiples of unknowns.
Linear : Set
Linear = ℚ × List (Nat × ℚ)

infixl 6 _⊕_
infixr 7 _⊛_

_⊕_ : Linear → Linear → Linear
(c , [])     ⊕ (d , ys) = c + d , ys
(c , x ∷ xs) ⊕ (d , ys) = append xs
  where
    append : List (Nat × ℚ) → Linear
    append []       = c + d , x ∷ ys
    append (z ∷ zs) = let e , rest = append zs in e , z ∷ rest

_⊛_ : ℚ → Linear → Linear
k ⊛ (c , xs) = k * c , scale xs
  where
    scale : List (Nat × ℚ) → List (Nat × ℚ)
    scale []             = []
    scale ((x , a) ∷ xs) = (x , k * a) ∷ scale xs

unknown : Nat → Linear
unknown x = 0 / 1 , (x , 1 / 1) ∷ []

-- The coefficient of an unknown, and the rest of the form.
isolate : Nat → Linear → ℚ × Linear
isolate x (c , xs) = go xs
  where
    go : List (Nat × ℚ) → ℚ × Linear
    go []             = 0 / 1 , c , []
    go ((y , a) ∷ ys) = let b , d , rest = go ys in
      if x == y then a + b , d , rest else b , d , (y , a) ∷ rest

-- Solves the equations one by one, putting each solution into the goal and into those that follow.
eliminate : Nat → List (Σ Nat λ _ → Linear) → ℚ
eliminate root = go id
  where
    go : (Linear → Linear) → List (Nat × Linear) → ℚ
    go known []                 = known (unknown root) .fst
    go known ((x , side) ∷ eqs) =
      let a , rest = isolate x (known side)
          solution = (1 / 1 ÷ (1 / 1 - a)) ⊛ rest
      in  go (λ form → let b , others = isolate x (known form) in others ⊕ b ⊛ solution) eqs

corec[custom unknown eliminate] heads′ : Protocol → ℚ
heads′ Heads        = 1 / 1 , []
heads′ Tails        = 0 / 1 , []
heads′ (flip p l r) = p ⊛ heads′ (♭ l) ⊕ (1 / 1 - p) ⊛ heads′ (♭ r)

-- eval heads s ⇒ 2/3
-- eval heads t ⇒ 1/3
-- eval flips s ⇒ 2
-- eval heads′ s ⇒ 2/3
-- eval heads′ t ⇒ 1/3
