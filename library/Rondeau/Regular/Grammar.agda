{-# OPTIONS --without-K --guardedness #-}

-- Right-linear grammars, as cyclic terms, and whether an automaton accepts all that one generates.
module Rondeau.Regular.Grammar where

open import Agda.Builtin.Coinduction
open import Rondeau.Prelude
open import Rondeau.Regular.Automaton using (Automaton; isAccepting; next)
open import Rondeau.Vec using (Fin; lookup)

infixr 5 _·_
infixr 4 _∣_

-- Over an alphabet of n letters.
data Grammar (n : Nat) : Set where
  ε   : Grammar n
  _·_ : Fin n → ∞ (Grammar n) → Grammar n
  _∣_ : Grammar n → Grammar n → Grammar n

-- Whether it generates no word: every derivation goes on for ever.
corec[iterator true] emptySet : ∀ {n} → Grammar n → Bool
emptySet ε       = false
emptySet (_ · g) = emptySet (♭ g)
emptySet (g ∣ h) = emptySet g ∧ emptySet h

corec[iterator true] included : ∀ {n} → Grammar n → Automaton n → Bool
included ε       a = a .isAccepting
included (l · g) a = included (♭ g) (lookup (a .next) l)
included (g ∣ h) a = included g a ∧ included h a
