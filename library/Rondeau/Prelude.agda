{-# OPTIONS --safe --without-K #-}

-- The finite types and the reasoning that the rest of the library builds on. The types are
-- Agda's built-in ones, so they mix with those of any other library.
module Rondeau.Prelude where

open import Agda.Builtin.Bool public
open import Agda.Builtin.Equality public
open import Agda.Builtin.List public
open import Agda.Builtin.Maybe public
open import Agda.Builtin.Nat public hiding (div-helper; mod-helper)
open import Agda.Builtin.Sigma public
open import Agda.Builtin.String public using (String)
open import Agda.Builtin.Unit public
open import Agda.Primitive public using (Level; lzero; lsuc; _⊔_)

open import Agda.Builtin.Nat using (div-helper; mod-helper)

-- Functions

infixr 9 _∘_
infix  0 case_of_

id : ∀ {a} {A : Set a} → A → A
id x = x

const : ∀ {a b} {A : Set a} {B : Set b} → A → B → A
const x _ = x

_∘_ : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} → (B → C) → (A → B) → A → C
(f ∘ g) x = f (g x)

case_of_ : ∀ {a b} {A : Set a} {B : Set b} → A → (A → B) → B
case x of f = f x

-- Logic

infix  3 ¬_
infixr 2 _×_
infixr 1 _⊎_

data ⊥ : Set where

absurd : ∀ {a} {A : Set a} → ⊥ → A
absurd ()

¬_ : ∀ {a} → Set a → Set a
¬ A = A → ⊥

_×_ : ∀ {a b} → Set a → Set b → Set (a ⊔ b)
A × B = Σ A λ _ → B

∃ : ∀ {a b} {A : Set a} → (A → Set b) → Set (a ⊔ b)
∃ {A = A} B = Σ A B

data _⊎_ {a b} (A : Set a) (B : Set b) : Set (a ⊔ b) where
  left  : A → A ⊎ B
  right : B → A ⊎ B

-- Equality

sym : ∀ {a} {A : Set a} {x y : A} → x ≡ y → y ≡ x
sym refl = refl

trans : ∀ {a} {A : Set a} {x y z : A} → x ≡ y → y ≡ z → x ≡ z
trans refl q = q

cong : ∀ {a b} {A : Set a} {B : Set b} (f : A → B) {x y} → x ≡ y → f x ≡ f y
cong _ refl = refl

cong₂ : ∀ {a b c} {A : Set a} {B : Set b} {C : Set c} (f : A → B → C) {x y u v} →
        x ≡ y → u ≡ v → f x u ≡ f y v
cong₂ _ refl refl = refl

subst : ∀ {a p} {A : Set a} (P : A → Set p) {x y} → x ≡ y → P x → P y
subst _ refl p = p

-- Booleans

infixr 6 _∧_
infixr 5 _∨_
infix  0 if_then_else_

not : Bool → Bool
not true  = false
not false = true

_∧_ : Bool → Bool → Bool
true  ∧ b = b
false ∧ _ = false

_∨_ : Bool → Bool → Bool
true  ∨ _ = true
false ∨ b = b

if_then_else_ : ∀ {a} {A : Set a} → Bool → A → A → A
if true  then x else _ = x
if false then _ else y = y

-- Numbers

infixl 7 _div_ _mod_

-- Division by zero gives zero and leaves the whole number as the remainder.
_div_ _mod_ : Nat → Nat → Nat
_ div zero  = zero
n div suc m = div-helper 0 m n m
n mod zero  = n
n mod suc m = mod-helper 0 m n m

isEven : Nat → Bool
isEven n = n mod 2 == 0
