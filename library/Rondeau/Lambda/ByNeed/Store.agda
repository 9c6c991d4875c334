{-# OPTIONS --safe --without-K #-}

-- A store of results. Reading and writing take time logarithmic in the number of addresses.
module Rondeau.Lambda.ByNeed.Store where

open import Rondeau.Prelude

-- The positive numbers in binary, lowest digit first: a path from the root of a tree.
data Address : Set where
  one      : Address
  even odd : Address → Address

next : Address → Address
next one      = even one
next (even a) = odd a
next (odd a)  = even (next a)

skip : Nat → Address → Address
skip zero    a = a
skip (suc k) a = skip k (next a)

data Tree (A : Set) : Set where
  leaf : Tree A
  node : Tree A → Maybe A → Tree A → Tree A

find : ∀ {A} → Address → Tree A → Maybe A
find _        leaf         = nothing
find one      (node _ x _) = x
find (even a) (node l _ _) = find a l
find (odd a)  (node _ _ r) = find a r

insert : ∀ {A} → Address → A → Tree A → Tree A
insert one      y leaf         = node leaf (just y) leaf
insert (even a) y leaf         = node (insert a y leaf) nothing leaf
insert (odd a)  y leaf         = node leaf nothing (insert a y leaf)
insert one      y (node l _ r) = node l (just y) r
insert (even a) y (node l x r) = node (insert a y l) x r
insert (odd a)  y (node l x r) = node l x (insert a y r)

-- An address with no result belongs to a term that is not evaluated yet, so none dangles.
data Store (A : Set) : Set where
  store : (fresh : Address) (results : Tree A) → Store A

empty : ∀ {A} → Store A
empty = store one leaf

fresh : ∀ {A} → Store A → Address
fresh (store a _) = a

-- Takes k addresses, from `fresh` on.
reserve : ∀ {A} → Nat → Store A → Store A
reserve k (store a results) = store (skip k a) results

read : ∀ {A} → Address → Store A → Maybe A
read a (store _ results) = find a results

write : ∀ {A} → Address → A → Store A → Store A
write a x (store b results) = store b (insert a x results)
