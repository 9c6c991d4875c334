{-# OPTIONS --guardedness #-}

-- Paths and cycles in graphs, and grammars against an automaton.
module Graphs where

open import Agda.Builtin.Coinduction
open import Rondeau.Prelude
open import Rondeau.Regular.Automaton using (Automaton; machine)
open import Rondeau.Regular.Grammar
open import Rondeau.Regular.Graph
open import Rondeau.Vec using (Fin; zero; suc)

-- n vertices in a circle, with edges both ways.
ring : Nat → Vertex
ring n = vertex (λ i → suc i mod n ∷ (i + n - 1) mod n ∷ []) 0

all : (Vertex → Bool) → List Vertex → Bool
all _ []       = true
all p (v ∷ vs) = p v ∧ all p vs

-- Depth-first search, where the active calls are the path so far. Unlike `isBipartite`, it follows every path.
corec[trace ignoring side] twoColoured : Vertex → (side : Bool) → Bool
twoColoured v side = all (λ w → twoColoured w (not side)) (v .neighbours)
finally twoColoured _ now after twoColoured _ before = if now then before else not before

pattern a = zero
pattern b = suc zero
pattern c = suc (suc zero)

-- a*b
automaton : Automaton 3
automaton = machine (_== 1) step 0
  where
    step : Nat → Fin 3 → Nat
    step 0 a = 0
    step 0 b = 1
    step _ _ = 2

a*b anyThenB onlyC : Grammar 3
a*b      = b · ♯ ε ∣ a · ♯ a*b
anyThenB = a · ♯ anyThenB ∣ b · ♯ anyThenB ∣ b · ♯ ε
onlyC    = c · ♯ onlyC

-- eval isConnected (ring 5) 3 ⇒ true
-- eval isConnected (ring 5) 7 ⇒ false
-- eval isBipartite (ring 6) ⇒ true
-- eval isBipartite (ring 5) ⇒ false
-- eval twoColoured (ring 6) true ⇒ true
-- eval twoColoured (ring 5) true ⇒ false
-- eval included a*b automaton ⇒ true
-- eval included anyThenB automaton ⇒ false
-- eval included onlyC automaton ⇒ true
-- eval emptySet onlyC ⇒ true
-- eval emptySet anyThenB ⇒ false
