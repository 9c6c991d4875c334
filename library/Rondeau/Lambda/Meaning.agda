{-# OPTIONS --safe --without-K #-}

-- What the variables of a finite term stand for while it is turned into a cyclic one, whose
-- scope counts only the variables that a λ binds.
module Rondeau.Lambda.Meaning where

open import Rondeau.Lambda.Substitution
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

infix 4 _⊑_

-- `m ⊑ n`: scope n is scope m under some more λs.
data _⊑_ (m : Nat) : Nat → Set where
  same   : m ⊑ m
  deeper : ∀ {n} → m ⊑ n → m ⊑ suc n

-- Leaves those λs.
restrict : ∀ {A : Set} {m n} → m ⊑ n → Vec A n → Vec A m
restrict same       ρ       = ρ
restrict (deeper w) (_ ∷ ρ) = restrict w ρ

weaken : ∀ {m n} → m ⊑ n → Renaming m n
weaken same       i = i
weaken (deeper w) i = suc (weaken w i)

-- A variable is a λ's parameter, or a definition that was made in an outer scope.
data Meaning (n : Nat) : Set where
  parameter  : Fin n → Meaning n
  definition : ∀ {m k} → m ⊑ n → Term k → Vec (Meaning m) k → Meaning n

underLam : ∀ {k n} → Vec (Meaning n) k → Vec (Meaning (suc n)) (suc k)
underLam σ = parameter zero ∷ map shift σ
  where
    shift : ∀ {n} → Meaning n → Meaning (suc n)
    shift (parameter i)      = parameter (suc i)
    shift (definition w t τ) = definition (deeper w) t τ

underLetrec : ∀ {j k n} → Vec Name j → Vec (Term (j + k)) j →
              Vec (Meaning n) k → Vec (Meaning n) (j + k)
underLetrec xs ds σ = map (λ d → definition same (letrec xs ds d) σ) ds ++ σ

-- Writes the definitions out in place. A cyclic term keeps this text for printing.
mutual
  writeOut : ∀ {k n} → Term k → Vec (Meaning n) k → Term n
  writeOut t σ = substitute (written σ) t

  written : ∀ {k n} → Vec (Meaning n) k → Substitution k n
  written (parameter i ∷ _)      x zero    = var x i
  written (definition w t τ ∷ _) _ zero    = rename (weaken w) (writeOut t τ)
  written (_ ∷ σ)                x (suc i) = written σ x i
