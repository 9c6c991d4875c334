-- Indexed families, refutations, and recursion on trees.
{-# OPTIONS --safe #-}
module Families where

data ⊥ : Set where

data Bool : Set where
  true false : Bool

data Nat : Set where
  zero : Nat
  suc  : Nat → Nat
{-# BUILTIN NATURAL Nat #-}

data _≡_ {A : Set} (x : A) : A → Set where
  refl : x ≡ x
infix 4 _≡_

_+_ : Nat → Nat → Nat
zero  + n = n
suc m + n = suc (m + n)
{-# BUILTIN NATPLUS _+_ #-}

cong : {A B : Set} (f : A → B) {x y : A} → x ≡ y → f x ≡ f y
cong f refl = refl

plus-zero : ∀ n → n + 0 ≡ n
plus-zero zero    = refl
plus-zero (suc n) = cong suc (plus-zero n)

true≢false : true ≡ false → ⊥
true≢false ()

no-cycle : ∀ n → n ≡ suc n → ⊥
no-cycle n ()

data Fin : Nat → Set where
  first : ∀ {n} → Fin (suc n)
  next  : ∀ {n} → Fin n → Fin (suc n)

no-fin : Fin 0 → ⊥
no-fin ()

data Vec (A : Set) : Nat → Set where
  []  : Vec A 0
  _∷_ : ∀ {n} → A → Vec A n → Vec A (suc n)

lookup : ∀ {A n} → Vec A n → Fin n → A
lookup (x ∷ _)  first    = x
lookup (_ ∷ xs) (next i) = lookup xs i

data Tree : Set where
  leaf  : Tree
  node  : Tree → Tree → Tree
  limit : (Bool → Tree) → Tree

size : Tree → Nat
size leaf       = 1
size (node l r) = size l + size r
size (limit f)  = size (f true) + size (f false)

even odd : Nat → Bool
even zero    = true
even (suc n) = odd n
odd zero    = false
odd (suc n) = even n

three-is-odd : odd (size (node leaf (limit λ _ → leaf))) ≡ true
three-is-odd = refl
