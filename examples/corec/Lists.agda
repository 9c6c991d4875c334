{-# OPTIONS --guardedness #-}

-- The questions about cyclic lists in Jeannin, Kozen and Silva, "CoCaml: Functional Programming
-- with Regular Coinductive Types". Try: rondeau eval examples/corec/Lists.agda 'separate lasso'
module Lists where

open import Rondeau.FiniteSet
open import Rondeau.Prelude
open import Rondeau.Regular
open import Rondeau.Regular.Colist hiding (map)

-- Cyclic lists are ordinary guarded definitions.
zeros zeros₂ ones alternating lasso : Colist Nat
zeros       = 0 ∷ ♯ zeros
zeros₂      = 0 ∷ ♯ (0 ∷ ♯ zeros₂)
ones        = 1 ∷ ♯ ones
alternating = 1 ∷ ♯ (2 ∷ ♯ alternating)
lasso       = 1 ∷ ♯ (3 ∷ ♯ alternating)

-- The least solution of the equations, among sets.
corec[iterator ∅] set : Colist Nat → FiniteSet
set []       = ∅
set (x ∷ xs) = insert x (set (♭ xs))

corec[constructor] map : {A B : Set} → (A → B) → Colist A → Colist B
map _ []       = []
map f (x ∷ xs) = f x ∷ ♯ map f (♭ xs)

-- The lengths of the descending runs. A cycle must rise somewhere, so each run ends.
runs : Colist Nat → Colist Nat
runs []       = []
runs (x ∷ xs) = continue 1 x (♭ xs)
  where
    corec[constructor []] continue : (count last : Nat) → Colist Nat → Colist Nat
    continue count _    []       = count ∷ ♯ []
    continue count last (y ∷ ys) =
      if y < last then continue (suc count) y (♭ ys) else count ∷ ♯ continue 1 y (♭ ys)

-- eval set alternating ⇒ 1 ∷ 2 ∷ []
-- eval map (_+ 1) alternating ⇒ s where s = 2 ∷ 3 ∷ s
-- eval bisimilar zeros zeros₂ ⇒ true
-- eval bisimilar zeros ones ⇒ false
-- eval isFinite (fromList (0 ∷ [])) ⇒ true
-- eval isFinite ones ⇒ false
-- eval lasso ⇒ 1 ∷ 3 ∷ s where s = 1 ∷ 2 ∷ s
-- eval separate lasso ⇒ 1 ∷ 3 ∷ [] , 1 ∷ 2 ∷ []
-- eval separate (fromList (1 ∷ 2 ∷ 3 ∷ [])) ⇒ 1 ∷ 2 ∷ 3 ∷ [] , []
-- eval infinitelyOften lasso ⇒ 1 ∷ 2 ∷ []
-- eval elements lasso ⇒ 1 ∷ 2 ∷ 3 ∷ []
-- eval filter (_< 1) ones ⇒ []
-- eval filter (1 <_) lasso ⇒ 3 ∷ s where s = 2 ∷ s
-- eval exists (_== 3) lasso ⇒ true
-- eval all (_< 3) lasso ⇒ false
-- eval all (_< 4) lasso ⇒ true
-- eval runs (cycle (3 ∷ 2 ∷ 1 ∷ 5 ∷ 4 ∷ [])) ⇒ 3 ∷ s where s = 5 ∷ s
