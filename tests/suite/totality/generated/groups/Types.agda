-- The types of generated groups, and the digests by which their results are compared.
{-# OPTIONS --safe --without-K --guardedness #-}
module Types where

open import Agda.Builtin.Bool public
open import Agda.Builtin.Coinduction public
open import Agda.Builtin.List public
open import Agda.Builtin.Nat public

record Pair : Set where
  constructor pair
  field fst snd : Nat

record Nest : Set where
  constructor nest
  field
    inner : Pair
    outer : Nat

record Box : Set where
  no-eta-equality
  pattern
  constructor box
  field top bottom : Nat

data Few : Set where
  one : Nat → Few
  two : Nat → Nat → Few

data Tree : Set where
  leaf : Tree
  node : Tree → Tree → Tree

record Twins : Set where
  constructor twins
  field left right : Tree

record Rose : Set where
  inductive
  pattern
  constructor rose
  field
    label    : Nat
    children : List Rose

data Ord : Set where
  nought : Ord
  next   : Ord → Ord
  limit  : (Bool → Ord) → Ord

data Vec : Nat → Set where
  vnil  : Vec zero
  vcons : Nat → (n : Nat) → Vec n → Vec (suc n)

data Pack : Set where
  pack : (n : Nat) → Vec n → Pack

data Colist : Set where
  stop : Colist
  more : Nat → ∞ Colist → Colist

record Stream : Set where
  coinductive
  field
    head : Nat
    tail : Stream
open Stream public

zeros : Stream
zeros .head = zero
zeros .tail = zeros

case : (A B : Set) → A → (A → B) → B
case _ _ x f = f x

abstract
  hide : (A : Set) → A → A
  hide _ x = x

digestNat : Nat → Nat
digestNat = suc

digestTree : Tree → Nat
digestTree leaf       = 1
digestTree (node l r) = suc (digestTree l + digestTree r)

digestOrd : Ord → Nat
digestOrd nought    = 1
digestOrd (next o)  = suc (digestOrd o)
digestOrd (limit f) = 2 + digestOrd (f false) + digestOrd (f true)

digestStream : Nat → Stream → Nat
digestStream zero    _ = 0
digestStream (suc n) s = digestNat (s .head) + 2 * digestStream n (s .tail)

digestColist : Nat → Colist → Nat
digestColist (suc n) (more x xs) = digestNat x + 2 * digestColist n (♭ xs)
digestColist _       _           = 0
