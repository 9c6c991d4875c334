{-# OPTIONS --without-K --guardedness #-}

-- Deterministic automata, each given by its start state. Letters are the numbers from 0.
-- The constructions are ordinary guarded definitions; only the questions need a solver.
module Rondeau.Regular.Automaton where

open import Rondeau.FiniteSet
open import Rondeau.Prelude
open import Rondeau.Vec using (Fin; zero; suc; Vec; []; _∷_; lookup)

-- A state over an alphabet of n letters.
record Automaton (n : Nat) : Set where
  coinductive
  field
    isAccepting : Bool
    next        : Vec (Automaton n) n
open Automaton public

accepts : ∀ {n} → Automaton n → List (Fin n) → Bool
accepts a []       = a .isAccepting
accepts a (l ∷ ls) = accepts (lookup (a .next) l) ls

-- Constructions

mutual
  -- The automaton of a machine with states of any type. It is finite if finitely many are reached.
  machine : ∀ {n} {S : Set} → (S → Bool) → (S → Fin n → S) → S → Automaton n
  machine final step s .isAccepting = final s
  machine final step s .next        = row final step (step s)

  private
    row : ∀ {n k} {S : Set} → (S → Bool) → (S → Fin n → S) → (Fin k → S) → Vec (Automaton n) k
    row {k = zero}  _     _    _      = []
    row {k = suc _} final step target = machine final step (target zero) ∷ row final step (target ∘ suc)

complement : ∀ {n} → Automaton n → Automaton n
complement = machine (λ a → not (a .isAccepting)) (λ a → lookup (a .next))

-- Runs two automata side by side.
combine : ∀ {n} → (Bool → Bool → Bool) → Automaton n → Automaton n → Automaton n
combine op a b = machine (λ (a , b) → op (a .isAccepting) (b .isAccepting))
                         (λ (a , b) l → lookup (a .next) l , lookup (b .next) l)
                         (a , b)

intersection union : ∀ {n} → Automaton n → Automaton n → Automaton n
intersection = combine _∧_
union        = combine _∨_

-- The subset construction, for a nondeterministic automaton whose states are numbers.
determinise : ∀ {n} → (final : FiniteSet) → (Nat → Fin n → FiniteSet) → (start : FiniteSet) → Automaton n
determinise {n} final step = machine isFinal successors
  where
    isFinal : FiniteSet → Bool
    isFinal []       = false
    isFinal (s ∷ ss) = (s ∈ final) ∨ isFinal ss

    successors : FiniteSet → Fin n → FiniteSet
    successors []       _ = ∅
    successors (s ∷ ss) l = setOf (step s l) ∪ successors ss l

-- Questions

private
  every : ∀ {A : Set} {n} → (A → Bool) → Vec A n → Bool
  every _ []       = true
  every p (x ∷ xs) = p x ∧ every p xs

corec[iterator true] isEmpty : ∀ {n} → Automaton n → Bool
isEmpty a = not (a .isAccepting) ∧ every isEmpty (a .next)

-- Whether it accepts finitely many words: no cycle can still reach an accepting state.
corec[iterator false] isFinite : ∀ {n} → Automaton n → Bool
isFinite a = isEmpty a ∨ every isFinite (a .next)

included equivalent : ∀ {n} → Automaton n → Automaton n → Bool
included   a b = isEmpty (intersection a (complement b))
equivalent a b = included a b ∧ included b a
