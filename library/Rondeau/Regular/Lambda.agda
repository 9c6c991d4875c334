{-# OPTIONS --without-K --guardedness #-}

-- Free variables and substitution in cyclic λ-terms. A variable is given by its level: the
-- outermost is 0. Unlike an index, a level means the same inside a definition and at its use.
module Rondeau.Regular.Lambda where

open import Rondeau.FiniteSet
open import Rondeau.Lambda.Delay.Graph
open import Rondeau.Lambda.Meaning using (_⊑_; same; deeper; weaken)
import Rondeau.Lambda.Substitution as Finite
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec using (Fin; zero; suc)

level : ∀ {n} → Fin n → Nat
level (zero {n}) = n
level (suc i)    = level i

corec[iterator ∅] freeVariables : ∀ {n} → Graph n → FiniteSet
freeVariables     (num _)     = ∅
freeVariables     (var _ i)   = singleton (level i)
freeVariables     (rec _ _ d) = freeVariables (d .body)
freeVariables {n} (lam _ b)   = remove n (freeVariables b)
freeVariables     (app f a)   = freeVariables f ∪ freeVariables a
freeVariables     (op _ a b)  = freeVariables a ∪ freeVariables b
freeVariables     (ifz c a b) = freeVariables c ∪ freeVariables a ∪ freeVariables b

private
  sameNumber : (m n : Nat) → Maybe (m ≡ n)
  sameNumber zero    zero    = just refl
  sameNumber (suc m) (suc n) with sameNumber m n
  ... | just refl = just refl
  ... | nothing   = nothing
  sameNumber _       _       = nothing

  -- If the variable has level k, the scope that it was bound in is scope k.
  boundIn : ∀ k {n} → Fin n → Maybe (k ⊑ n)
  boundIn k (zero {n}) with sameNumber k n
  ... | just refl = just (deeper same)
  ... | nothing   = nothing
  boundIn k (suc i) with boundIn k i
  ... | just w  = just (deeper w)
  ... | nothing = nothing

  substituteText : ∀ {k n} → Graph k → Term n → Term n
  substituteText {k} u = Finite.substitute λ x i → case boundIn k i of λ where
    (just w) → Finite.rename (weaken w) (cut u)
    nothing  → var x i

-- Puts u, a term of the k outermost variables, in place of the variable of level k.
corec[constructor] substitute : ∀ {k n} → Graph k → Graph n → Graph n
substitute     _ (num m)     = num m
substitute {k} u (var x i) with boundIn k i
... | just w  = rec x w record { body = u ; text = cut u }
... | nothing = var x i
substitute     u (rec x w d) = rec x w λ where
  .body → substitute u (d .body)
  .text → substituteText u (d .text)
substitute     u (lam x b)   = lam x (substitute u b)
substitute     u (app f a)   = app (substitute u f) (substitute u a)
substitute     u (op o a b)  = op o (substitute u a) (substitute u b)
substitute     u (ifz c a b) = ifz (substitute u c) (substitute u a) (substitute u b)
