{-# OPTIONS --safe --without-K --guardedness #-}

-- `fuel` and `hybrid` agree: one gives a result for some fuel exactly when the other converges
-- to it. A result is a number, a closure or `stuck`, so they also fail alike.
module Rondeau.Lambda.Agreement where

open import Rondeau.Delay hiding (map)
open import Rondeau.Delay.Convergence
open import Rondeau.Lambda.Closure
open import Rondeau.Lambda.Evaluator
import Rondeau.Lambda.Fuel as Fuel
import Rondeau.Lambda.Hybrid as Hybrid
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

-- The two evaluators have the same shape. So each direction is a relation between the monads
-- that return and bind preserve, and its proof has that shape once more.

-- Whatever the first gives, the second converges to.
record Sound {A : Set} (m : Maybe A) (d : Delay A) : Set where
  constructor sound
  field converges : ∀ {x} → m ≡ just x → d ⇓ x
open Sound

sound-now : ∀ {A} {x : A} → Sound (just x) (now x)
sound-now = sound λ where refl → now

sound-bind : ∀ {A B} {m : Maybe A} {d} {k : A → Maybe B} {l} →
             Sound m d → (∀ x → Sound (k x) (l x)) → Sound (m Fuel.>>= k) (d >>= l)
sound-bind {m = just x}  p q = sound λ r → ⇓->>= (p .converges refl) (q x .converges r)
sound-bind {m = nothing} _ _ = sound λ ()

mutual
  sound-eval : ∀ {n} fuel (t : Term n) ρ → Sound (Fuel.eval fuel t ρ) (Hybrid.eval t ρ)
  sound-eval _    (num _)   _ = sound-now
  sound-eval fuel (var _ i) ρ = sound-enter fuel (lookup ρ i)
  sound-eval _    (lam _ _) _ = sound-now
  sound-eval fuel (app f a) ρ = sound-bind (sound-eval fuel f ρ) λ where
    (function (closure _ b σ)) → sound-enter fuel ⟨ b , suspend a ρ ∷ σ ⟩
    (number _)                 → sound-now
    stuck                      → sound-now
  sound-eval fuel (op _ a b) ρ = sound-bind (sound-eval fuel a ρ) λ where
    (number _)   → sound-bind (sound-eval fuel b ρ) λ _ → sound-now
    (function _) → sound-now
    stuck        → sound-now
  sound-eval fuel (ifz c a b) ρ = sound-bind (sound-eval fuel c ρ) λ where
    (number zero)    → sound-eval fuel a ρ
    (number (suc _)) → sound-eval fuel b ρ
    (function _)     → sound-now
    stuck            → sound-now
  sound-eval fuel (letrec xs ds b) ρ = sound-eval fuel b (unroll xs ds ρ)

  sound-enter : ∀ fuel θ → Sound (Fuel.enter fuel θ) (Hybrid.enter θ)
  sound-enter zero       _         = sound λ ()
  sound-enter (suc fuel) ⟨ t , ρ ⟩ = sound λ r → later (sound-eval fuel t ρ .converges r)

-- Whatever the second gives within n steps, the first gives. Fuel bounds the depth of the
-- calls and steps count all of them, so n steps never need more than n fuel.
record Complete {A : Set} (n : Nat) (m : Maybe A) (d : Delay A) : Set where
  constructor complete
  field gives : ∀ {x} → runFor n d ≡ just x → m ≡ just x
open Complete

complete-now : ∀ {A n} {x : A} → Complete n (just x) (now x)
complete-now = complete id

complete-bind : ∀ {A B n} {m : Maybe A} {d} {k : A → Maybe B} {l} →
                Complete n m d → (∀ x → Complete n (k x) (l x)) →
                Complete n (m Fuel.>>= k) (d >>= l)
complete-bind {n = n} {d = d} {k} p q = complete λ r → case runFor->>= n d r of λ where
  (x , first , second) → trans (cong (λ m → m Fuel.>>= k) (p .gives first)) (q x .gives second)

mutual
  complete-eval : ∀ {n} fuel (t : Term n) ρ → Complete fuel (Fuel.eval fuel t ρ) (Hybrid.eval t ρ)
  complete-eval _    (num _)   _ = complete-now
  complete-eval fuel (var _ i) ρ = complete-enter fuel (lookup ρ i)
  complete-eval _    (lam _ _) _ = complete-now
  complete-eval fuel (app f a) ρ = complete-bind (complete-eval fuel f ρ) λ where
    (function (closure _ b σ)) → complete-enter fuel ⟨ b , suspend a ρ ∷ σ ⟩
    (number _)                 → complete-now
    stuck                      → complete-now
  complete-eval fuel (op _ a b) ρ = complete-bind (complete-eval fuel a ρ) λ where
    (number _)   → complete-bind (complete-eval fuel b ρ) λ _ → complete-now
    (function _) → complete-now
    stuck        → complete-now
  complete-eval fuel (ifz c a b) ρ = complete-bind (complete-eval fuel c ρ) λ where
    (number zero)    → complete-eval fuel a ρ
    (number (suc _)) → complete-eval fuel b ρ
    (function _)     → complete-now
    stuck            → complete-now
  complete-eval fuel (letrec xs ds b) ρ = complete-eval fuel b (unroll xs ds ρ)

  complete-enter : ∀ fuel θ → Complete fuel (Fuel.enter fuel θ) (Hybrid.enter θ)
  complete-enter zero       ⟨ _ , _ ⟩ = complete λ ()
  complete-enter (suc fuel) ⟨ t , ρ ⟩ = complete (complete-eval fuel t ρ .gives)

-- The theorem.

fuel⇒hybrid : ∀ {n} (t : Term n) ρ {r} →
              (∃ λ fuel → Fuel.eval fuel t ρ ≡ just r) → Hybrid.eval t ρ ⇓ r
fuel⇒hybrid t ρ (fuel , p) = sound-eval fuel t ρ .converges p

hybrid⇒fuel : ∀ {n} (t : Term n) ρ {r} →
              Hybrid.eval t ρ ⇓ r → ∃ λ fuel → Fuel.eval fuel t ρ ≡ just r
hybrid⇒fuel t ρ p = case ⇓⇒runFor p of λ where
  (steps , q) → steps , complete-eval steps t ρ .gives q
