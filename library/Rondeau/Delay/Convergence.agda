{-# OPTIONS --safe --without-K --guardedness #-}

-- What a computation comes to, however many steps it takes.
module Rondeau.Delay.Convergence where

open import Rondeau.Delay
open import Rondeau.Delay.Bisimilarity
open import Rondeau.Prelude

infix 4 _⇓_

-- `d ⇓ x`: after finitely many steps, `d` gives `x`.
data _⇓_ {a} {A : Set a} : Delay A → A → Set a where
  now   : ∀ {x} → now x ⇓ x
  later : ∀ {d x} → d .force ⇓ x → later d ⇓ x

-- A computation diverges when it takes step after step for ever.
Diverges : ∀ {a} {A : Set a} → Delay A → Set a
Diverges d = d ≈ never

module _ {a} {A : Set a} where

  ⇓-unique : {d : Delay A} {x y : A} → d ⇓ x → d ⇓ y → x ≡ y
  ⇓-unique now       now       = refl
  ⇓-unique (later p) (later q) = ⇓-unique p q

  ⇓-cong : {d e : Delay A} {x : A} → d ≈ e → d ⇓ x → e ⇓ x
  ⇓-cong (now refl) now       = now
  ⇓-cong (later p)  (later q) = later (⇓-cong (p .force≈) q)

  -- Diverging is the same as having no result.

  diverges⇒¬⇓ : {d : Delay A} {x : A} → Diverges d → ¬ d ⇓ x
  diverges⇒¬⇓ (later p) (later q) = diverges⇒¬⇓ (p .force≈) q

  ¬⇓⇒diverges : (d : Delay A) → (∀ {x} → ¬ d ⇓ x) → Diverges d
  ¬⇓⇒diverges (now _)   none = absurd (none now)
  ¬⇓⇒diverges (later d) none = later λ where .force≈ → ¬⇓⇒diverges (d .force) λ p → none (later p)

  -- Converging is the same as finishing within some number of steps.

  runFor⇒⇓ : ∀ n (d : Delay A) {x} → runFor n d ≡ just x → d ⇓ x
  runFor⇒⇓ _       (now _)   refl = now
  runFor⇒⇓ (suc n) (later d) p    = later (runFor⇒⇓ n (d .force) p)

  ⇓⇒runFor : {d : Delay A} {x : A} → d ⇓ x → ∃ λ n → runFor n d ≡ just x
  ⇓⇒runFor now       = 0 , refl
  ⇓⇒runFor (later p) = suc (⇓⇒runFor p .fst) , ⇓⇒runFor p .snd

  runFor-suc : ∀ n (d : Delay A) {x} → runFor n d ≡ just x → runFor (suc n) d ≡ just x
  runFor-suc _       (now _)   p = p
  runFor-suc (suc n) (later d) p = runFor-suc n (d .force) p

module _ {a b} {A : Set a} {B : Set b} where

  ⇓->>= : {d : Delay A} {k : A → Delay B} {x : A} {y : B} → d ⇓ x → k x ⇓ y → (d >>= k) ⇓ y
  ⇓->>= now       q = q
  ⇓->>= (later p) q = later (⇓->>= p q)

  -- If a sequence finishes within n steps, so does each of its parts.
  runFor->>= : ∀ n (d : Delay A) {k : A → Delay B} {y} → runFor n (d >>= k) ≡ just y →
               ∃ λ x → runFor n d ≡ just x × runFor n (k x) ≡ just y
  runFor->>= _       (now x)       p = x , refl , p
  runFor->>= (suc n) (later d) {k} p with runFor->>= n (d .force) p
  ... | x , first , second = x , first , runFor-suc n (k x) second
