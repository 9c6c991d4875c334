{-# OPTIONS --safe --guardedness #-}

-- Proofs that two infinite streams are equal. A proof is itself infinite, and is defined as a
-- stream is: by its observations. Agda accepts this file too.
--
--     rondeau check examples/Bisimulation.agda
module Bisimulation where

open import Rondeau.Prelude
open import Rondeau.Stream
open import Rondeau.Stream.Bisimilarity

-- Three ways to write true, false, true, false, …
toggling woven cycling : Stream Bool
toggling = iterate not true
woven    = interleave (repeat true) (repeat false)
cycling  = cycle true (false ∷ [])

-- Two heads agree, and then the goal is the one that we began with.
toggling≈woven : toggling ≈ woven
toggling≈woven .head≈        = refl
toggling≈woven .tail≈ .head≈ = refl
toggling≈woven .tail≈ .tail≈ = toggling≈woven

woven≈cycling : woven ≈ cycling
woven≈cycling .head≈        = refl
woven≈cycling .tail≈ .head≈ = refl
woven≈cycling .tail≈ .tail≈ = woven≈cycling

toggling≈cycling : toggling ≈ cycling
toggling≈cycling = ≈-trans toggling≈woven woven≈cycling

-- When the goal does not come back, name the relation that does: a bisimulation.
-- Here it pairs every second number from n on with counting from n in twos.
evens-from : ∀ n → evens (from n) ≈ iterate (2 +_) n
evens-from n = coinduction Paired step (n , refl , refl)
  where
    Paired : Stream Nat → Stream Nat → Set
    Paired s t = ∃ λ m → s ≡ evens (from m) × t ≡ iterate (2 +_) m

    step : ∀ {s t} → Paired s t → s .head ≡ t .head × Paired (s .tail) (t .tail)
    step (m , refl , refl) = refl , 2 + m , refl , refl

-- One observation is enough to tell two streams apart.
toggling≉constant : ¬ toggling ≈ repeat true
toggling≉constant p with p .tail≈ .head≈
... | ()
