{-# OPTIONS --safe --without-K --guardedness #-}

-- `(λx. x x) (λx. x x)` diverges: a fact about the whole of an infinite computation, which no
-- run with fuel can show.
module Rondeau.Lambda.Omega where

open import Rondeau.Delay hiding (map)
open import Rondeau.Delay.Bisimilarity
open import Rondeau.Delay.Convergence
open import Rondeau.Lambda.Agreement using (fuel⇒hybrid)
open import Rondeau.Lambda.Closure
import Rondeau.Lambda.Fuel as Fuel
open import Rondeau.Lambda.Hybrid
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

selfApplication : Term 1
selfApplication = app (var "x" zero) (var "x" zero)

ω Ω : Term 0
ω = lam "x" selfApplication
Ω = app ω ω

-- After two steps, one to enter x and one to call it, the state is the same again.
selfApplication-diverges : Diverges (eval selfApplication (⟨ ω , [] ⟩ ∷ []))
selfApplication-diverges =
  later λ where .force≈ → later λ where .force≈ → selfApplication-diverges

Ω-diverges : Diverges (eval Ω [])
Ω-diverges = later λ where .force≈ → selfApplication-diverges

Ω-has-no-result : ∀ {r} → ¬ eval Ω [] ⇓ r
Ω-has-no-result = diverges⇒¬⇓ Ω-diverges

-- So no amount of fuel is enough.
Ω-exhausts-all-fuel : ∀ fuel {r} → ¬ Fuel.eval fuel Ω [] ≡ just r
Ω-exhausts-all-fuel fuel p = Ω-has-no-result (fuel⇒hybrid Ω [] (fuel , p))
