-- Levels, large eliminations, records, irrelevance and induction-recursion, without K.
{-# OPTIONS --safe --without-K #-}
module Universes where

open import Agda.Primitive

data ⊥ : Set where

record ⊤ : Set where

data Bool : Set where
  true false : Bool

data _≡_ {a} {A : Set a} (x : A) : A → Set a where
  refl : x ≡ x

record Σ {a b} (A : Set a) (B : A → Set b) : Set (a ⊔ b) where
  constructor _,_
  field
    fst : A
    snd : B fst

T : Bool → Set
T true  = ⊤
T false = ⊥

subst : ∀ {a} {A : Set a} (P : A → Set) {x y} → x ≡ y → P x → P y
subst P refl p = p

true≢false : true ≡ false → ⊥
true≢false p = subst T p _

witness : Σ Bool T → Bool
witness (true  , _) = true
witness (false , ())

record Squash (A : Set) : Set where
  constructor squash
  field .item : A

all-equal : (a b : Bool) → squash a ≡ squash b
all-equal a b = refl

escape : Squash ⊥ → ⊥
escape (squash ())

constant : .Bool → Bool
constant _ = true

record Pointed : Set₁ where
  field
    Carrier : Set
    point   : Carrier

booleans : Pointed
booleans .Pointed.Carrier = Bool
booleans .Pointed.point   = false

data Code : Set
El : Code → Set

data Code where
  bool  : Code
  empty : Code
  pi    : (a : Code) → (El a → Code) → Code

El bool     = Bool
El empty    = ⊥
El (pi a b) = (x : El a) → El (b x)

negation : El (pi bool λ _ → bool)
negation true  = false
negation false = true

twice : ∀ b → negation (negation b) ≡ b
twice b with b
... | true  = refl
... | false = refl
