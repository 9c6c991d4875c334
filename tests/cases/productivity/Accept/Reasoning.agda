-- A proof by coinduction in the style of equational reasoning, over any preorder.
{-# OPTIONS --guardedness #-}
module Accept.Reasoning where

open import Base

record Preorder (A : Set) : Set₁ where
  field
    _∼_        : A → A → Set
    reflexive  : (x : A) → x ∼ x
    transitive : {x y z : A} → x ∼ y → y ∼ z → x ∼ z

module Reasoning {A : Set} (order : Preorder A) where
  open Preorder order
  infix  1 begin_
  infixr 2 _∼⟨_⟩_
  infix  3 _∎

  data Chain (x y : A) : Set where
    chain : x ∼ y → Chain x y

  begin_ : {x y : A} → Chain x y → x ∼ y
  begin chain p = p

  _∼⟨_⟩_ : (x : A) {y z : A} → x ∼ y → Chain y z → Chain x z
  _ ∼⟨ p ⟩ chain q = chain (transitive p q)

  _∎ : (x : A) → Chain x x
  x ∎ = chain (reflexive x)

trans : {A : Set} {x y z : A} → x ≡ y → y ≡ z → x ≡ z
trans refl q = q

≈-refl : (s : Stream Nat) → s ≈ s
≈-refl s .head≈ = refl
≈-refl s .tail≈ = ≈-refl (s .tail)

≈-trans : {s t u : Stream Nat} → s ≈ t → t ≈ u → s ≈ u
≈-trans p q .head≈ = trans (p .head≈) (q .head≈)
≈-trans p q .tail≈ = ≈-trans (p .tail≈) (q .tail≈)

open Reasoning record { _∼_ = _≈_ ; reflexive = ≈-refl ; transitive = ≈-trans }

steady : (s : Stream Nat) → (s .tail) ≈ s → s ≈ constant (s .head)
steady s p .head≈ = refl
steady s p .tail≈ = begin
  s .tail            ∼⟨ p ⟩
  s                  ∼⟨ steady s p ⟩
  constant (s .head) ∎
