{-# OPTIONS --safe --without-K --guardedness #-}

-- Equality of streams: no observation tells them apart.
module Rondeau.Stream.Bisimilarity where

open import Rondeau.Prelude
open import Rondeau.Stream

infix 4 _≈_

record _≈_ {a} {A : Set a} (s t : Stream A) : Set a where
  coinductive
  field
    head≈ : s .head ≡ t .head
    tail≈ : s .tail ≈ t .tail
open _≈_ public

module _ {a} {A : Set a} where

  -- It is an equivalence.

  ≈-refl : {s : Stream A} → s ≈ s
  ≈-refl .head≈ = refl
  ≈-refl .tail≈ = ≈-refl

  ≈-sym : {s t : Stream A} → s ≈ t → t ≈ s
  ≈-sym p .head≈ = sym (p .head≈)
  ≈-sym p .tail≈ = ≈-sym (p .tail≈)

  ≈-trans : {s t u : Stream A} → s ≈ t → t ≈ u → s ≈ u
  ≈-trans p q .head≈ = trans (p .head≈) (q .head≈)
  ≈-trans p q .tail≈ = ≈-trans (p .tail≈) (q .tail≈)

  -- It holds exactly when the streams agree at every position.

  ≈⇒pointwise : {s t : Stream A} → s ≈ t → ∀ n → lookup s n ≡ lookup t n
  ≈⇒pointwise p zero    = p .head≈
  ≈⇒pointwise p (suc n) = ≈⇒pointwise (p .tail≈) n

  pointwise⇒≈ : {s t : Stream A} → (∀ n → lookup s n ≡ lookup t n) → s ≈ t
  pointwise⇒≈ p .head≈ = p zero
  pointwise⇒≈ p .tail≈ = pointwise⇒≈ λ n → p (suc n)

  -- It contains every relation that gives equal heads and is kept by `tail`.
  coinduction : ∀ {r} (R : Stream A → Stream A → Set r) →
                (∀ {s t} → R s t → s .head ≡ t .head × R (s .tail) (t .tail)) →
                ∀ {s t} → R s t → s ≈ t
  coinduction R step r .head≈ = step r .fst
  coinduction R step r .tail≈ = coinduction R step (step r .snd)

  -- The operations respect it.

  ◂-cong : ∀ x {s t : Stream A} → s ≈ t → x ◂ s ≈ x ◂ t
  ◂-cong _ _ .head≈ = refl
  ◂-cong _ p .tail≈ = p

  interleave-cong : {s s′ t t′ : Stream A} → s ≈ s′ → t ≈ t′ → interleave s t ≈ interleave s′ t′
  interleave-cong p q .head≈ = p .head≈
  interleave-cong p q .tail≈ = interleave-cong q (p .tail≈)

  evens-cong : {s t : Stream A} → s ≈ t → evens s ≈ evens t
  evens-cong p .head≈ = p .head≈
  evens-cong p .tail≈ = evens-cong (p .tail≈ .tail≈)

  drop-cong : ∀ n {s t : Stream A} → s ≈ t → drop n s ≈ drop n t
  drop-cong zero    p = p
  drop-cong (suc n) p = drop-cong n (p .tail≈)

  take-cong : ∀ n {s t : Stream A} → s ≈ t → take n s ≡ take n t
  take-cong zero    _ = refl
  take-cong (suc n) p = cong₂ _∷_ (p .head≈) (take-cong n (p .tail≈))

map-cong : ∀ {a b} {A : Set a} {B : Set b} (f : A → B) {s t} → s ≈ t → map f s ≈ map f t
map-cong f p .head≈ = cong f (p .head≈)
map-cong f p .tail≈ = map-cong f (p .tail≈)

zipWith-cong : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} (f : A → B → C) {s s′ t t′} →
               s ≈ s′ → t ≈ t′ → zipWith f s t ≈ zipWith f s′ t′
zipWith-cong f p q .head≈ = cong₂ f (p .head≈) (q .head≈)
zipWith-cong f p q .tail≈ = zipWith-cong f (p .tail≈) (q .tail≈)

-- Laws

map-id : ∀ {a} {A : Set a} (s : Stream A) → map id s ≈ s
map-id s .head≈ = refl
map-id s .tail≈ = map-id (s .tail)

map-∘ : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} (g : B → C) (f : A → B) s →
        map g (map f s) ≈ map (g ∘ f) s
map-∘ g f s .head≈ = refl
map-∘ g f s .tail≈ = map-∘ g f (s .tail)

map-iterate : ∀ {a} {A : Set a} (f : A → A) x → map f (iterate f x) ≈ iterate f (f x)
map-iterate f x .head≈ = refl
map-iterate f x .tail≈ = map-iterate f (f x)

evens-interleave : ∀ {a} {A : Set a} (s t : Stream A) → evens (interleave s t) ≈ s
evens-interleave s t .head≈ = refl
evens-interleave s t .tail≈ = evens-interleave (s .tail) (t .tail)

interleave-evens-odds : ∀ {a} {A : Set a} (s : Stream A) → interleave (evens s) (odds s) ≈ s
interleave-evens-odds s .head≈ = refl
interleave-evens-odds s .tail≈ = interleave-evens-odds (s .tail)
