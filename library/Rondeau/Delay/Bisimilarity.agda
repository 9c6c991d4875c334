{-# OPTIONS --safe --without-K --guardedness #-}

-- Equality of computations: the same result after the same number of steps, or no result.
-- The monad laws hold up to it.
module Rondeau.Delay.Bisimilarity where

open import Rondeau.Delay
open import Rondeau.Prelude

infix 4 _≈_ _≈′_

mutual
  data _≈_ {a} {A : Set a} : Delay A → Delay A → Set a where
    now   : ∀ {x y} → x ≡ y → now x ≈ now y
    later : ∀ {d e} → d ≈′ e → later d ≈ later e

  record _≈′_ {a} {A : Set a} (d e : Later A) : Set a where
    coinductive
    field force≈ : d .force ≈ e .force
open _≈′_ public

module _ {a} {A : Set a} where

  -- It is an equivalence.

  ≈-refl : {d : Delay A} → d ≈ d
  ≈-refl {now _}   = now refl
  ≈-refl {later _} = later λ where .force≈ → ≈-refl

  ≈-sym : {d e : Delay A} → d ≈ e → e ≈ d
  ≈-sym (now p)   = now (sym p)
  ≈-sym (later p) = later λ where .force≈ → ≈-sym (p .force≈)

  ≈-trans : {d e f : Delay A} → d ≈ e → e ≈ f → d ≈ f
  ≈-trans (now p)   (now q)   = now (trans p q)
  ≈-trans (later p) (later q) = later λ where .force≈ → ≈-trans (p .force≈) (q .force≈)

  -- The operations respect it.

  >>=-cong : ∀ {b} {B : Set b} {d e : Delay A} {k l : A → Delay B} →
             d ≈ e → (∀ x → k x ≈ l x) → (d >>= k) ≈ (e >>= l)
  >>=-cong (now refl) q = q _
  >>=-cong (later p)  q = later λ where .force≈ → >>=-cong (p .force≈) q

  runFor-cong : ∀ n {d e : Delay A} → d ≈ e → runFor n d ≡ runFor n e
  runFor-cong _       (now p)   = cong just p
  runFor-cong zero    (later _) = refl
  runFor-cong (suc n) (later p) = runFor-cong n (p .force≈)

-- The monad laws

left-identity : ∀ {a b} {A : Set a} {B : Set b} (x : A) (k : A → Delay B) → (now x >>= k) ≈ k x
left-identity _ _ = ≈-refl

right-identity : ∀ {a} {A : Set a} (d : Delay A) → (d >>= now) ≈ d
right-identity (now _)   = now refl
right-identity (later d) = later λ where .force≈ → right-identity (d .force)

associativity : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c}
                (d : Delay A) (k : A → Delay B) (l : B → Delay C) →
                ((d >>= k) >>= l) ≈ (d >>= λ x → k x >>= l)
associativity (now _)   _ _ = ≈-refl
associativity (later d) k l = later λ where .force≈ → associativity (d .force) k l

-- Nothing happens after a computation that does not end.
never->>= : ∀ {a b} {A : Set a} {B : Set b} (k : A → Delay B) → (never >>= k) ≈ never
never->>= k = later λ where .force≈ → never->>= k
