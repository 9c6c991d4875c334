{-# OPTIONS --safe --without-K --guardedness #-}

-- Computations that may never finish, as values: each is a result, or one step and then the
-- rest. See Capretta, "General recursion via coinductive types".
module Rondeau.Delay where

open import Rondeau.Prelude

mutual
  data Delay {a} (A : Set a) : Set a where
    now   : A → Delay A
    later : Later A → Delay A

  record Later {a} (A : Set a) : Set a where
    coinductive
    field force : Delay A
open Later public

never : ∀ {a} {A : Set a} → Delay A
never = later λ where .force → never

infixl 1 _>>=_ _>>_

-- One computation and then another. Each step of the first is a step of the whole.
_>>=_ : ∀ {a b} {A : Set a} {B : Set b} → Delay A → (A → Delay B) → Delay B
now x   >>= k = k x
later d >>= k = later λ where .force → d .force >>= k

_>>_ : ∀ {a b} {A : Set a} {B : Set b} → Delay A → Delay B → Delay B
d >> e = d >>= λ _ → e

map : ∀ {a b} {A : Set a} {B : Set b} → (A → B) → Delay A → Delay B
map f d = d >>= λ x → now (f x)

-- Whichever finishes in fewer steps; the first, in a tie.
race : ∀ {a} {A : Set a} → Delay A → Delay A → Delay A
race (now x)   _         = now x
race (later _) (now y)   = now y
race (later d) (later e) = later λ where .force → race (d .force) (e .force)

-- A loop: `step` gives the next state on the left, or the result on the right.
loop : ∀ {a b} {S : Set a} {A : Set b} → (S → S ⊎ A) → S → Delay A
loop {S = S} {A} step state = go (step state)
  where
    go : S ⊎ A → Delay A
    go (left next) = later λ where .force → go (step next)
    go (right x)   = now x

-- The least number that passes the test, if there is one.
search : (Nat → Bool) → Delay Nat
search test = loop (λ n → if test n then right n else left (suc n)) 0

-- The result, if it takes no more than the given number of steps.
runFor : ∀ {a} {A : Set a} → Nat → Delay A → Maybe A
runFor _       (now x)   = just x
runFor zero    (later _) = nothing
runFor (suc n) (later d) = runFor n (d .force)
