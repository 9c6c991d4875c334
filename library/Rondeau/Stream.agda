{-# OPTIONS --safe --without-K --guardedness #-}

-- Infinite sequences, defined by what can be observed of them.
module Rondeau.Stream where

open import Rondeau.Prelude

record Stream {a} (A : Set a) : Set a where
  coinductive
  field
    head : A
    tail : Stream A
open Stream public

-- Making streams

infixr 5 _◂_ _++_

_◂_ : ∀ {a} {A : Set a} → A → Stream A → Stream A
(x ◂ _) .head = x
(_ ◂ s) .tail = s

_++_ : ∀ {a} {A : Set a} → List A → Stream A → Stream A
[]       ++ s = s
(x ∷ xs) ++ s = x ◂ xs ++ s

repeat : ∀ {a} {A : Set a} → A → Stream A
repeat x .head = x
repeat x .tail = repeat x

-- x, f x, f (f x), …
iterate : ∀ {a} {A : Set a} → (A → A) → A → Stream A
iterate f x .head = x
iterate f x .tail = iterate f (f x)

-- The outputs of a machine that gives an element and its next state.
unfold : ∀ {a b} {A : Set a} {S : Set b} → (S → A × S) → S → Stream A
unfold step state .head = step state .fst
unfold step state .tail = unfold step (step state .snd)

-- The list `x ∷ xs`, over and over.
cycle : ∀ {a} {A : Set a} → A → List A → Stream A
cycle {A = A} x xs = go x xs
  where
    go : A → List A → Stream A
    go y _        .head = y
    go _ []       .tail = go x xs
    go _ (y ∷ ys) .tail = go y ys

-- n, n + 1, n + 2, …
from : Nat → Stream Nat
from = iterate suc

-- Transforming streams

map : ∀ {a b} {A : Set a} {B : Set b} → (A → B) → Stream A → Stream B
map f s .head = f (s .head)
map f s .tail = map f (s .tail)

zipWith : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} →
          (A → B → C) → Stream A → Stream B → Stream C
zipWith f s t .head = f (s .head) (t .head)
zipWith f s t .tail = zipWith f (s .tail) (t .tail)

-- Every state of a left fold, from the first.
scan : ∀ {a b} {A : Set a} {B : Set b} → (B → A → B) → B → Stream A → Stream B
scan f z s .head = z
scan f z s .tail = scan f (f z (s .head)) (s .tail)

-- Elements of the two streams in turn.
interleave : ∀ {a} {A : Set a} → Stream A → Stream A → Stream A
interleave s t .head = s .head
interleave s t .tail = interleave t (s .tail)

-- The elements at positions 0, 2, 4, … and those at 1, 3, 5, …
evens odds : ∀ {a} {A : Set a} → Stream A → Stream A
evens s .head = s .head
evens s .tail = evens (s .tail .tail)
odds s = evens (s .tail)

-- Observing streams

take : ∀ {a} {A : Set a} → Nat → Stream A → List A
take zero    _ = []
take (suc n) s = s .head ∷ take n (s .tail)

drop : ∀ {a} {A : Set a} → Nat → Stream A → Stream A
drop zero    s = s
drop (suc n) s = drop n (s .tail)

-- The element at a position, counted from 0.
lookup : ∀ {a} {A : Set a} → Stream A → Nat → A
lookup s zero    = s .head
lookup s (suc n) = lookup (s .tail) n
