{-# OPTIONS --safe --without-K #-}

-- Renaming and substitution. No evaluator takes a step with them: they turn a function that
-- an evaluator returns back into a term, to be printed.
module Rondeau.Lambda.Substitution where

open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

Renaming Substitution : Nat → Nat → Set
Renaming     m n = Fin m → Fin n
Substitution m n = Name → Fin m → Term n

-- A renaming under k binders, whose own variables it leaves alone.
renameUnder : ∀ {m n} k → Renaming m n → Renaming (k + m) (k + n)
renameUnder zero    r i       = r i
renameUnder (suc _) _ zero    = zero
renameUnder (suc k) r (suc i) = suc (renameUnder k r i)

mutual
  rename : ∀ {m n} → Renaming m n → Term m → Term n
  rename _ (num k)     = num k
  rename r (var x i)   = var x (r i)
  rename r (lam x b)   = lam x (rename (renameUnder 1 r) b)
  rename r (app f a)   = app (rename r f) (rename r a)
  rename r (op o a b)  = op o (rename r a) (rename r b)
  rename r (ifz c a b) = ifz (rename r c) (rename r a) (rename r b)
  rename r (letrec {k} xs ds b) =
    letrec xs (renameAll (renameUnder k r) ds) (rename (renameUnder k r) b)

  renameAll : ∀ {m n k} → Renaming m n → Vec (Term m) k → Vec (Term n) k
  renameAll _ []       = []
  renameAll r (d ∷ ds) = rename r d ∷ renameAll r ds

substituteUnder : ∀ {m n} k → Substitution m n → Substitution (k + m) (k + n)
substituteUnder zero    s x i       = s x i
substituteUnder (suc _) _ x zero    = var x zero
substituteUnder (suc k) s x (suc i) = rename suc (substituteUnder k s x i)

mutual
  substitute : ∀ {m n} → Substitution m n → Term m → Term n
  substitute _ (num k)     = num k
  substitute s (var x i)   = s x i
  substitute s (lam x b)   = lam x (substitute (substituteUnder 1 s) b)
  substitute s (app f a)   = app (substitute s f) (substitute s a)
  substitute s (op o a b)  = op o (substitute s a) (substitute s b)
  substitute s (ifz c a b) = ifz (substitute s c) (substitute s a) (substitute s b)
  substitute s (letrec {k} xs ds b) =
    letrec xs (substituteAll (substituteUnder k s) ds) (substitute (substituteUnder k s) b)

  substituteAll : ∀ {m n k} → Substitution m n → Vec (Term m) k → Vec (Term n) k
  substituteAll _ []       = []
  substituteAll s (d ∷ ds) = substitute s d ∷ substituteAll s ds

-- Replaces every variable by a closed term.
close : ∀ {n} → Term n → Vec (Term 0) n → Term 0
close t ts = substitute (λ _ → lookup ts) t
