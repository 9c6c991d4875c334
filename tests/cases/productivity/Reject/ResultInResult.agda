-- The value of a computation is the computation itself, which is then run.
{-# OPTIONS --guardedness #-}
module Reject.ResultInResult where

open import Base

data Knot : Set where
  knot : Delay Knot → Knot

untie : Knot → Delay Knot
untie (knot d) = d

rush : Delay Knot → Delay Knot
rush (now k)   = untie k
rush (later d) = d .force

loop : Delay Knot
loop = later λ where .force → rush (rush (now (knot loop)))
