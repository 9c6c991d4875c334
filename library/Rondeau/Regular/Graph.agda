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
  any : (Vertex → Bool) → List Vertex → Bool
  any _ []       = false
  any p (v ∷ vs) = p v ∨ any p vs

-- Whether a path leads to the vertex with this name.
corec[iterator false] isConnected : Vertex → Nat → Bool
isConnected v goal = (v .name == goal) ∨ any (λ w → isConnected w goal) (v .neighbours)

private
  -- A table by numbers. The binary digits of a number are the path to its entry.
  data Table (A : Set) : Set where
    none : Table A
    fork : Maybe A → Table A → Table A → Table A

  blank : {A : Set} → (depth : Nat) → Table A
  blank zero    = none
  blank (suc n) = let below = blank n in fork nothing below below

  get : {A : Set} → Table A → Nat → Maybe A
  get none         _       = nothing
  get (fork x _ _) zero    = x
  get (fork _ l r) (suc n) = if isEven n then get l (n div 2) else get r (n div 2)

  set : {A : Set} → Table A → Nat → A → Table A
  set none         _       _ = none
  set (fork _ l r) zero    y = fork (just y) l r
  set (fork x l r) (suc n) y = if isEven n then fork x (set l (n div 2) y) r else fork x l (set r (n div 2) y)

  -- Tarjan's search for strongly connected components. Each is a subtree of the search, so it has an
  -- odd cycle just if one of its edges joins two vertices whose depths are both even or both odd.
  data Mark : Set where
    active : (number : Nat) → (isOdd : Bool) → Mark
    done   : Mark

  record Search : Set where
    constructor search
    field
      marks : Table Mark
      stack : List Nat
      count : Nat

  -- The least number of an active vertex that is reached, and the search so far; or an odd cycle.
  data Outcome : Set where
    reaches  : Nat → Search → Outcome
    oddCycle : Outcome

  finish : (root : Nat) → Table Mark → List Nat → Nat → Search
  finish _    marks []       = search marks []
  finish root marks (v ∷ vs) = if v == root then search (set marks v done) vs else finish root (set marks v done) vs

  least : Nat → Nat → Nat
  least m n = m - (m - n)

  module _ (edges : Table (List Nat)) where
    visit  : (fuel : Nat) → (isOdd : Bool) → Nat → Search → Outcome
    follow : (fuel : Nat) → (isOdd : Bool) → List Nat → Outcome → Outcome

    visit zero       _     _ s                          = reaches 0 s
    visit (suc fuel) isOdd v (search marks stack count) =
      leave (follow fuel isOdd (case get edges v of λ { (just ws) → ws ; nothing → [] })
                    (reaches count (search (set marks v (active count isOdd)) (v ∷ stack) (suc count))))
      where
        leave : Outcome → Outcome
        leave oddCycle                       = oddCycle
        leave (reaches low (search ms vs n)) = reaches low (if low == count then finish v ms vs n else search ms vs n)

    follow _    _     []       outcome         = outcome
    follow _    _     _        oddCycle        = oddCycle
    follow fuel isOdd (w ∷ ws) (reaches low s) = follow fuel isOdd ws (edge (get (s .Search.marks) w))
      where
        lower : Outcome → Outcome
        lower oddCycle       = oddCycle
        lower (reaches n s′) = reaches (least low n) s′

        edge : Maybe Mark → Outcome
        edge nothing                  = lower (visit fuel (not isOdd) w s)
        edge (just done)              = reaches low s
        edge (just (active n isOdd′)) = if (if isOdd then isOdd′ else not isOdd′) then oddCycle else lower (reaches n s)

  -- The solver numbers the vertices, and lists the neighbours of each.
  hasNoOddCycle : Nat → List (Σ Nat λ _ → List Nat) → Bool
  hasNoOddCycle root rows = case visit (table rows) (size rows) false root (search (blank 64) [] 0) of λ where
      (reaches _ _) → true
      oddCycle      → false
    where
      table : List (Σ Nat λ _ → List Nat) → Table (List Nat)
      table []                = blank 64
      table ((v , ws) ∷ rest) = set (table rest) v ws

      size : List (Σ Nat λ _ → List Nat) → Nat
      size []         = 0
      size (_ ∷ rest) = suc (size rest)

  gather : (Vertex → List Nat) → List Vertex → List Nat
  gather _      []       = []
  gather number (v ∷ vs) = case number v of λ where
    []      → gather number vs
    (n ∷ _) → n ∷ gather number vs

-- Whether every cycle that the vertex reaches is of even length.
corec[custom (_∷ []) hasNoOddCycle] isBipartite : Vertex → Bool
isBipartite v = gather isBipartite (v .neighbours)
