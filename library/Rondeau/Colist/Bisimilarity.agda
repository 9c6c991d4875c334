{-# OPTIONS --safe --without-K --guardedness #-}

-- Equality of colists: the same elements, and they end together or not at all.
module Rondeau.Colist.Bisimilarity where

open import Rondeau.Colist
open import Rondeau.Conat using (_+_)
open import Rondeau.Conat.Bisimilarity as Conat using (zero; suc)
open import Rondeau.Prelude hiding (_+_)

infix  4 _≈_
infixr 5 _∷_

data _≈_ {a} {A : Set a} : Colist A → Colist A → Set a where
  []  : [] ≈ []
  _∷_ : ∀ {x y xs ys} → x ≡ y → ∞ (♭ xs ≈ ♭ ys) → x ∷ xs ≈ y ∷ ys

module _ {a} {A : Set a} where

  -- It is an equivalence.

  ≈-refl : {xs : Colist A} → xs ≈ xs
  ≈-refl {[]}    = []
  ≈-refl {_ ∷ _} = refl ∷ ♯ ≈-refl

  ≈-sym : {xs ys : Colist A} → xs ≈ ys → ys ≈ xs
  ≈-sym []       = []
  ≈-sym (p ∷ ps) = sym p ∷ ♯ ≈-sym (♭ ps)

  ≈-trans : {xs ys zs : Colist A} → xs ≈ ys → ys ≈ zs → xs ≈ zs
  ≈-trans []       []       = []
  ≈-trans (p ∷ ps) (q ∷ qs) = trans p q ∷ ♯ ≈-trans (♭ ps) (♭ qs)

  -- The operations respect it.

  ++-cong : {xs xs′ ys ys′ : Colist A} → xs ≈ xs′ → ys ≈ ys′ → xs ++ ys ≈ xs′ ++ ys′
  ++-cong []       qs = qs
  ++-cong (p ∷ ps) qs = p ∷ ♯ ++-cong (♭ ps) qs

  map-cong : ∀ {b} {B : Set b} (f : A → B) {xs ys} → xs ≈ ys → map f xs ≈ map f ys
  map-cong _ []       = []
  map-cong f (p ∷ ps) = cong f p ∷ ♯ map-cong f (♭ ps)

  length-cong : {xs ys : Colist A} → xs ≈ ys → length xs Conat.≈ length ys
  length-cong []       = zero
  length-cong (_ ∷ ps) = suc (♯ length-cong (♭ ps))

  take-cong : ∀ n {xs ys : Colist A} → xs ≈ ys → take n xs ≡ take n ys
  take-cong zero    _        = refl
  take-cong (suc _) []       = refl
  take-cong (suc n) (p ∷ ps) = cong₂ List._∷_ p (take-cong n (♭ ps))

  -- Laws

  ++-[] : (xs : Colist A) → xs ++ [] ≈ xs
  ++-[] []       = []
  ++-[] (_ ∷ xs) = refl ∷ ♯ ++-[] (♭ xs)

  ++-assoc : (xs ys zs : Colist A) → (xs ++ ys) ++ zs ≈ xs ++ (ys ++ zs)
  ++-assoc []       _  _  = ≈-refl
  ++-assoc (_ ∷ xs) ys zs = refl ∷ ♯ ++-assoc (♭ xs) ys zs

  -- What follows an infinite list is never reached.
  repeat-++ : ∀ (x : A) ys → repeat x ++ ys ≈ repeat x
  repeat-++ x ys = refl ∷ ♯ repeat-++ x ys

  map-id : (xs : Colist A) → map id xs ≈ xs
  map-id []       = []
  map-id (_ ∷ xs) = refl ∷ ♯ map-id (♭ xs)

  length-++ : (xs ys : Colist A) → length (xs ++ ys) Conat.≈ length xs + length ys
  length-++ []       _  = Conat.≈-refl
  length-++ (_ ∷ xs) ys = suc (♯ length-++ (♭ xs) ys)

map-∘ : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} (g : B → C) (f : A → B) xs →
        map g (map f xs) ≈ map (g ∘ f) xs
map-∘ _ _ []       = []
map-∘ g f (_ ∷ xs) = refl ∷ ♯ map-∘ g f (♭ xs)
