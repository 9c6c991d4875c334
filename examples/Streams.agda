{-# OPTIONS --safe --guardedness #-}

-- Infinite streams, defined by their observations. Agda accepts this file too.
--
--     rondeau eval examples/Streams.agda 'take 10 fibonacci'
module Streams where

open import Rondeau.Prelude
open import Rondeau.Stream

-- A stream is given by its head and its tail. Only what is observed is computed.
countFrom : Nat → Stream Nat
countFrom n .head = n
countFrom n .tail = countFrom (suc n)

naturals : Stream Nat
naturals = countFrom 0

squares : Stream Nat
squares = map (λ n → n * n) naturals

-- 0, 0, 0 + 1, 0 + 1 + 2, …
triangles : Stream Nat
triangles = scan _+_ 0 naturals

fibonacci : Stream Nat
fibonacci = after 0 1
  where
    after : Nat → Nat → Stream Nat
    after a b .head = a
    after a b .tail = after b (a + b)

-- Definitions may call each other. These have two distinct tails each, so `eval` prints them whole.
tick tock : Stream Bool
tick .head = true
tick .tail = tock
tock .head = false
tock .tail = tick

-- The checker runs streams too, so a test is a proof.
_ : take 6 squares ≡ 0 ∷ 1 ∷ 4 ∷ 9 ∷ 16 ∷ 25 ∷ []
_ = refl
