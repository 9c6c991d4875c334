{-# OPTIONS --safe --without-K #-}

-- Terms in which a variable refers to what binds it: an argument, or a definition.
module Rondeau.Lambda.References.Graph where

open import Rondeau.Lambda.Substitution
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

-- Which argument a λ gets is known only when it is applied. Until then its variable waits,
-- and n counts the binders that are waited for.
mutual
  data Graph (n : Nat) : Set where
    num    : Nat → Graph n
    var    : Name → Reference n → Graph n
    lam    : Name → Graph (suc n) → Graph n
    app    : Graph n → Graph n → Graph n
    op     : Operator → Graph n → Graph n → Graph n
    ifz    : Graph n → Graph n → Graph n → Graph n
    letrec : ∀ {k} → Vec Name k → Vec (Graph (k + n)) k → Graph (k + n) → Graph n

  data Reference (n : Nat) : Set where
    to      : Graph 0 → Reference n
    waiting : Fin n → Reference n

mutual
  translate : ∀ {n} → Term n → Graph n
  translate (num k)          = num k
  translate (var x i)        = var x (waiting i)
  translate (lam x b)        = lam x (translate b)
  translate (app f a)        = app (translate f) (translate a)
  translate (op o a b)       = op o (translate a) (translate b)
  translate (ifz c a b)      = ifz (translate c) (translate a) (translate b)
  translate (letrec xs ds b) = letrec xs (translateAll ds) (translate b)

  translateAll : ∀ {n k} → Vec (Term n) k → Vec (Graph n) k
  translateAll []       = []
  translateAll (d ∷ ds) = translate d ∷ translateAll ds

Links : Nat → Nat → Set
Links m n = Fin m → Reference n

-- Links under k binders, whose own variables go on waiting.
under : ∀ {m n} k → Links m n → Links (k + m) (k + n)
under zero    l i       = l i
under (suc _) _ zero    = waiting zero
under (suc k) l (suc i) = case under k l i of λ where
  (to t)      → to t
  (waiting j) → waiting (suc j)

-- Copies a body and connects its variables. What they refer to is shared and never copied.
mutual
  link : ∀ {m n} → Links m n → Graph m → Graph n
  link _ (num k)              = num k
  link _ (var x (to t))       = var x (to t)
  link l (var x (waiting i))  = var x (l i)
  link l (lam x b)            = lam x (link (under 1 l) b)
  link l (app f a)            = app (link l f) (link l a)
  link l (op o a b)           = op o (link l a) (link l b)
  link l (ifz c a b)          = ifz (link l c) (link l a) (link l b)
  link l (letrec {k} xs ds b) = letrec xs (linkAll (under k l) ds) (link (under k l) b)

  linkAll : ∀ {m n k} → Links m n → Vec (Graph m) k → Vec (Graph n) k
  linkAll _ []       = []
  linkAll l (d ∷ ds) = link l d ∷ linkAll l ds

-- The body of a λ, with its variable referring to the argument. An argument that is itself a
-- variable passes its reference on, so no chain builds up.
bind : Graph 1 → Graph 0 → Graph 0
bind b (var _ r) = link (λ _ → r) b
bind b a         = link (λ _ → to a) b

-- The body of a `letrec`, with each variable referring to its definition under that `letrec`.
unroll : ∀ {k} → Vec Name k → Vec (Graph (k + 0)) k → Graph (k + 0) → Graph 0
unroll xs ds b = link (lookup (map (λ d → to (letrec xs ds d)) ds ++ [])) b

mutual
  asTerm : ∀ {n} → Graph n → Term n
  asTerm (num k)             = num k
  asTerm (var _ (to t))      = rename (λ ()) (asTerm t)
  asTerm (var x (waiting i)) = var x i
  asTerm (lam x b)           = lam x (asTerm b)
  asTerm (app f a)           = app (asTerm f) (asTerm a)
  asTerm (op o a b)          = op o (asTerm a) (asTerm b)
  asTerm (ifz c a b)         = ifz (asTerm c) (asTerm a) (asTerm b)
  asTerm (letrec xs ds b)    = letrec xs (asTerms ds) (asTerm b)

  asTerms : ∀ {n k} → Vec (Graph n) k → Vec (Term n) k
  asTerms []       = []
  asTerms (d ∷ ds) = asTerm d ∷ asTerms ds
