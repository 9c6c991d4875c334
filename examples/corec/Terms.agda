{-# OPTIONS --guardedness #-}

-- Free variables of, and substitution in, the cyclic λ-term t = x (y t).
module Terms where

open import Rondeau.Lambda.Delay.Graph
open import Rondeau.Lambda.Meaning
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Regular.Lambda
open import Rondeau.Vec

-- In a scope where x has level 0 and y has level 1.
t : Graph 2
t = translate (letrec ("t" ∷ []) (app x (app y self) ∷ []) self) (parameter zero ∷ parameter (suc zero) ∷ [])
  where
    self y x : Term 3
    self = var "t" zero
    y    = var "y" (suc zero)
    x    = var "x" (suc (suc zero))

-- t with x x in place of y
t′ : Graph 2
t′ = substitute {1} (app (var "x" zero) (var "x" zero)) t

-- The infinite tree that a term of variables and applications unfolds to.
mutual
  data Node : Set where
    leaf : Name → Node
    _·_  : Tree → Tree → Node

  record Tree : Set where
    coinductive
    constructor ⟪_⟫
    field node : Node

corec[constructor ⟪ leaf "" ⟫] tree : ∀ {n} → Graph n → Tree
tree (var x _)   = ⟪ leaf x ⟫
tree (rec _ _ d) = tree (d .body)
tree (app f a)   = ⟪ tree f · tree a ⟫
tree _           = ⟪ leaf "" ⟫

-- eval freeVariables t ⇒ 0 ∷ 1 ∷ []
-- eval freeVariables (lam "y" t) ⇒ 0 ∷ []
-- eval freeVariables t′ ⇒ 0 ∷ []
-- eval tree t ⇒ s where s = ⟪ ⟪ leaf "x" ⟫ · ⟪ ⟪ leaf "y" ⟫ · s ⟫ ⟫
-- eval tree t′ ⇒ s where s = ⟪ ⟪ leaf "x" ⟫ · ⟪ ⟪ ⟪ leaf "x" ⟫ · ⟪ leaf "x" ⟫ ⟫ · s ⟫ ⟫
