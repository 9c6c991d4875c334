{-# OPTIONS --without-K #-}

-- Bisimulation between the states of finite Kripke structures.
module Rondeau.Regular.Kripke where

open import Rondeau.Prelude
open import Rondeau.Search

record Kripke : Set where
  field
    states     : List Nat
    label      : Nat → Nat
    successors : Nat → List Nat
open Kripke public

private
  oneOf : List Nat → Nat
  oneOf []       = fail
  oneOf (x ∷ xs) = x ⁇ oneOf xs

  all : (Nat → Bool) → List Nat → Bool
  all _ []       = true
  all p (x ∷ xs) = p x ∧ all p xs

  corec[search] related : Kripke → Nat → Kripke → Nat → Bool
  related m s n t =
    (m .label s =:= n .label t) ∧
    all (λ s′ → related m s′ n (oneOf (n .successors t))) (m .successors s) ∧
    all (λ t′ → related m (oneOf (m .successors s)) n t′) (n .successors t)
  finally related _ _ _ _ = true

-- `true` if the states are bisimilar; else there is no answer. Either may be a free variable.
bisim : Kripke → Nat → Kripke → Nat → Bool
bisim m s n t = (s =:= oneOf (m .states)) ∧ (t =:= oneOf (n .states)) ∧ related m s n t
