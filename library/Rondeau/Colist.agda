{-# OPTIONS --safe --without-K --guardedness #-}

-- Lists that may or may not end.
module Rondeau.Colist where

open import Agda.Builtin.Coinduction public
open import Rondeau.Conat using (Conat; zero; suc)
open import Rondeau.Prelude
open import Rondeau.Stream using (Stream; head; tail)

infixr 5 _∷_ _++_

data Colist {a} (A : Set a) : Set a where
  []  : Colist A
  _∷_ : A → ∞ (Colist A) → Colist A

-- Making colists

fromList : ∀ {a} {A : Set a} → List A → Colist A
fromList []       = []
fromList (x ∷ xs) = x ∷ ♯ fromList xs

fromStream : ∀ {a} {A : Set a} → Stream A → Colist A
fromStream s = s .head ∷ ♯ fromStream (s .tail)

repeat : ∀ {a} {A : Set a} → A → Colist A
repeat x = x ∷ ♯ repeat x

-- The list over and over; empty if the list is.
cycle : ∀ {a} {A : Set a} → List A → Colist A
cycle []               = []
cycle {A = A} (x ∷ xs) = go (x ∷ xs)
  where
    go : List A → Colist A
    go []       = x ∷ ♯ go xs
    go (y ∷ ys) = y ∷ ♯ go ys

-- The outputs of a machine that gives an element and its next state, or stops.
unfold : ∀ {a b} {A : Set a} {S : Set b} → (S → Maybe (A × S)) → S → Colist A
unfold {A = A} {S} step state = go (step state)
  where
    go : Maybe (A × S) → Colist A
    go nothing           = []
    go (just (x , next)) = x ∷ ♯ go (step next)

-- Transforming colists

_++_ : ∀ {a} {A : Set a} → Colist A → Colist A → Colist A
[]       ++ ys = ys
(x ∷ xs) ++ ys = x ∷ ♯ (♭ xs ++ ys)

map : ∀ {a b} {A : Set a} {B : Set b} → (A → B) → Colist A → Colist B
map _ []       = []
map f (x ∷ xs) = f x ∷ ♯ map f (♭ xs)

-- As long as the shorter of the two.
zipWith : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} →
          (A → B → C) → Colist A → Colist B → Colist C
zipWith _ []       _        = []
zipWith _ (_ ∷ _)  []       = []
zipWith f (x ∷ xs) (y ∷ ys) = f x y ∷ ♯ zipWith f (♭ xs) (♭ ys)

takeWhile : ∀ {a} {A : Set a} → (A → Bool) → Colist A → Colist A
takeWhile _ [] = []
takeWhile p (x ∷ xs) with p x
... | true  = x ∷ ♯ takeWhile p (♭ xs)
... | false = []

-- Observing colists

length : ∀ {a} {A : Set a} → Colist A → Conat
length []       = zero
length (_ ∷ xs) = suc (♯ length (♭ xs))

take : ∀ {a} {A : Set a} → Nat → Colist A → List A
take zero    _        = []
take (suc _) []       = []
take (suc n) (x ∷ xs) = x ∷ take n (♭ xs)

drop : ∀ {a} {A : Set a} → Nat → Colist A → Colist A
drop zero    xs       = xs
drop (suc _) []       = []
drop (suc n) (_ ∷ xs) = drop n (♭ xs)

-- The element at a position, counted from 0.
lookup : ∀ {a} {A : Set a} → Colist A → Nat → Maybe A
lookup []       _       = nothing
lookup (x ∷ _)  zero    = just x
lookup (_ ∷ xs) (suc n) = lookup (♭ xs) n
