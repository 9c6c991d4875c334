{-# OPTIONS --safe --guardedness #-}

-- Definitions that Agda refuses, because a recursive call stands under a function. Each is
-- productive, and `rondeau` sees it with no annotation. With `--agda` it refuses them too.
--
--     rondeau eval examples/Productive.agda 'take 10 fibonacci'
module Productive where

open import Rondeau.Delay hiding (map)
open import Rondeau.Prelude
open import Rondeau.Stream
open import Rondeau.Stream.Bisimilarity

-- `id` gives back as much of a stream as it is given.
forever : {A : Set} → A → Stream A
forever x .head = x
forever x .tail = id (forever x)

-- So does `map`.
naturals : Stream Nat
naturals .head = 0
naturals .tail = map suc naturals

-- The left side gives two elements, and `.tail` on the right uses up only one.
fibonacci : Stream Nat
fibonacci .head       = 0
fibonacci .tail .head = 1
fibonacci .tail .tail = zipWith _+_ fibonacci (fibonacci .tail)

-- Two ascending streams as one, with no repeats.
merge : Stream Nat → Stream Nat → Stream Nat
merge s t .head = if s .head < t .head then s .head else t .head
merge s t .tail = merge (if t .head < s .head then s else s .tail)
                        (if s .head < t .head then t else t .tail)

-- The numbers with no prime factor above 5, in order.
hamming : Stream Nat
hamming .head = 1
hamming .tail = merge (map (2 *_) hamming) (merge (map (3 *_) hamming) (map (5 *_) hamming))

-- Nested general recursion, in the direct style: calls on both sides of `_>>=_`.
mcCarthy91 : Nat → Delay Nat
mcCarthy91 n =
  if 100 < n then now (n - 10)
  else later λ where .force → mcCarthy91 (n + 11) >>= mcCarthy91

-- Proofs gain as much: this one calls itself under a congruence and under transitivity.
naturals≈from0 : naturals ≈ from 0
naturals≈from0 .head≈ = refl
naturals≈from0 .tail≈ = ≈-trans (map-cong suc naturals≈from0) (map-iterate suc 0)
