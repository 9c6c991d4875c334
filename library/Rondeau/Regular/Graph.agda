{-# OPTIONS --without-K --guardedness #-}

-- Directed graphs, each given by a vertex. Vertices with different names are different values.
module Rondeau.Regular.Graph where

open import Rondeau.Prelude

record Vertex : Set where
  coinductive
  field
    name       : Nat
    neighbours : List Vertex
open Vertex public

mutual
  -- The vertex with a name, in the graph with these edges from each name.
  vertex : (Nat → List Nat) → Nat → Vertex
  vertex edges n .name       = n
  vertex edges n .neighbours = vertices edges (edges n)

  vertices : (Nat → List Nat) → List Nat → List Vertex
  vertices _     []       = []
  vertices edges (n ∷ ns) = vertex edges n ∷ vertices edges ns

private
  any all : (Vertex → Bool) → List Vertex → Bool
  any _ []       = false
  any p (v ∷ vs) = p v ∨ any p vs
  all _ []       = true
  all p (v ∷ vs) = p v ∧ all p vs

-- Whether a path leads to the vertex with this name. A path that comes back has found nothing.
corec[trace] isConnected : Vertex → Nat → Bool
isConnected v goal = (v .name == goal) ∨ any (λ w → isConnected w goal) (v .neighbours)
finally isConnected _ _ = false

private
  corec[trace ignoring side] twoColoured : Vertex → (side : Bool) → Bool
  twoColoured v side = all (λ w → twoColoured w (not side)) (v .neighbours)
  finally twoColoured _ now after twoColoured _ before = if now then before else not before

-- Whether every cycle that the vertex reaches is of even length.
isBipartite : Vertex → Bool
isBipartite v = twoColoured v true
