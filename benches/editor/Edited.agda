module Edited where

open import Data.List using (List; []; _∷_; _++_; length; map)
open import Data.List.Properties using (length-++; length-map)
open import Data.Maybe using (Maybe; just; nothing)
open import Data.Nat using (ℕ; zero; suc; _+_; _*_; _≤_; _≤?_; z≤n; s≤s)
open import Data.Nat.Properties
open import Data.Product using (∃; _,_)
open import Data.Vec using (Vec; []; _∷_)
open import Function using (_∘_)
open import Relation.Binary.PropositionalEquality
open import Relation.Nullary using (yes; no)
open ≡-Reasoning

-- The benchmark repeats this module under new names.
module Part where
  data Tree (A : Set) : Set where
    leaf : Tree A
    node : Tree A → A → Tree A → Tree A

  size : ∀ {A} → Tree A → ℕ
  size leaf         = 0
  size (node l _ r) = size l + suc (size r)

  flatten : ∀ {A} → Tree A → List A
  flatten leaf         = []
  flatten (node l x r) = flatten l ++ x ∷ flatten r

  length-flatten : ∀ {A} (t : Tree A) → length (flatten t) ≡ size t
  length-flatten leaf         = refl
  length-flatten (node l x r) = begin
    length (flatten l ++ x ∷ flatten r)           ≡⟨ length-++ (flatten l) ⟩
    length (flatten l) + suc (length (flatten r)) ≡⟨ cong₂ _+_ (length-flatten l) (cong suc (length-flatten r)) ⟩
    size l + suc (size r)                         ∎

  insert : ℕ → Tree ℕ → Tree ℕ
  insert x leaf = node leaf x leaf
  insert x (node l y r) with x ≤? y
  ... | yes _ = node (insert x l) y r
  ... | no  _ = node l y (insert x r)

  size-insert : ∀ x t → size (insert x t) ≡ suc (size t)
  size-insert x leaf = refl
  size-insert x (node l y r) with x ≤? y
  ... | yes _ rewrite size-insert x l = refl
  ... | no  _ rewrite size-insert x r = +-suc (size l) (suc (size r))

  grows : ∀ x t → size t ≤ size (insert x t)
  grows x t = subst (size t ≤_) (sym (size-insert x t)) (n≤1+n (size t))

  vector : ∀ {A : Set} → List A → ∃ (Vec A)
  vector []       = 0 , []
  vector (x ∷ xs) = let n , v = vector xs in suc n , x ∷ v

  doubled : ∀ t → length (map (suc ∘ (2 *_)) (flatten t)) ≡ size t
  doubled t = trans (length-map _ (flatten t)) (length-flatten t)
