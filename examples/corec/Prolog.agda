{-# OPTIONS --guardedness #-}

-- The programs of Ancona, "Regular corecursion in Prolog". A predicate is `true`, or has no answer.
-- Try: rondeau solve examples/corec/Prolog.agda 'isNat n' --free 'n : Conat'
module Prolog where

open import Rondeau.Colist using (Colist; []; _∷_; ♯_; ♭; ∞; cycle; fromList)
open import Rondeau.Prelude
open import Rondeau.Search

data Conat : Set where
  z : Conat
  s : ∞ Conat → Conat

corec[search] isNat : Conat → Bool
isNat z     = true
isNat (s n) = isNat (♭ n)
finally isNat _ = true

corec[search unpruned] isNat′ : Conat → Bool
isNat′ z     = true
isNat′ (s n) = isNat′ (♭ n)
finally isNat′ _ = true

data Tree : Set where
  tree : Nat → ∞ Tree → ∞ Tree → Tree

t₁ t₂ : Tree
t₁ = tree 4 (♯ t₁) (♯ tree 5 (♯ t₁) (♯ t₁))
t₂ = tree 5 (♯ t₂) (♯ tree 4 (♯ t₂) (♯ t₂))

-- Each label of the first tree is less than that of the second. Only pruning lets this fail.
corec[search] lth : Tree → Tree → Bool
lth (tree m l r) (tree n l′ r′) = ((m < n) =:= true) ∧ lth (♭ l) (♭ l′) ∧ lth (♭ r) (♭ r′)
finally lth _ _ = true

corec[search] member : Nat → Colist Nat → Bool
member _ []       = false
member n (x ∷ xs) = (n == x) ∨ member n (♭ xs)
finally member _ _ = false

larger : Nat → Nat → Nat
larger m n = if m < n then n else m

corec[trace ignoring best] maxFrom : (best : Nat) → Colist Nat → Nat
maxFrom best []       = best
maxFrom best (x ∷ xs) = maxFrom (larger best x) (♭ xs)
finally maxFrom best _ = best

corec[trace] max : Colist Nat → Nat
max []       = 0
max (x ∷ xs) = larger x (max (♭ xs))
finally max (x ∷ _) = x

-- solve isNat n --free n : Conat ⇒ true  with n = z | true  with n = t where t = s t | true  with n = s z
-- solve isNat′ n --free n : Conat --limit 4 ⇒ true  with n = z | true  with n = t where t = s t | true  with n = s z | true  with n = s (s z)
-- solve lth t₁ t₂ ⇒ no answer
-- solve member 5 (cycle (1 ∷ 2 ∷ 3 ∷ [])) ⇒ false
-- eval maxFrom 0 (cycle (1 ∷ 2 ∷ 3 ∷ 2 ∷ 1 ∷ [])) ⇒ 3
-- eval max (cycle (1 ∷ 2 ∷ 3 ∷ 2 ∷ 1 ∷ [])) ⇒ 3
-- eval max (fromList (1 ∷ 2 ∷ 3 ∷ 2 ∷ 1 ∷ [])) ⇒ 3
