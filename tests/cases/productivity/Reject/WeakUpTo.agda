-- Weak bisimilarity up to transitivity would relate everything.
{-# OPTIONS --guardedness #-}
module Reject.WeakUpTo where

open import Base

mutual
  data _≋_ : Delay Nat → Delay Nat → Set where
    now   : (n : Nat) → now n ≋ now n
    left  : {d : Later Nat} {e : Delay Nat} → (d .force) ≋ e → later d ≋ e
    right : {d : Delay Nat} {e : Later Nat} → d ≋ (e .force) → d ≋ later e
    later : {d e : Later Nat} → (d .force) ≋′ (e .force) → later d ≋ later e

  record _≋′_ (d e : Delay Nat) : Set where
    coinductive
    field proof : d ≋ e
open _≋′_

unright : {d : Delay Nat} {e : Later Nat} → d ≋ later e → d ≋ (e .force)
unright (left p)  = left (unright p)
unright (right p) = p
unright (later p) = left (p .proof)

unleft : {d : Later Nat} {e : Delay Nat} → later d ≋ e → (d .force) ≋ e
unleft (left p)  = p
unleft (right p) = right (unleft p)
unleft (later p) = right (p .proof)

wait : Delay Nat → Later Nat
wait d .force = d

anything : (d e : Delay Nat) → d ≋ e
anything d e = unright {e = wait e} (unleft {d = wait d} (later λ where .proof → anything d e))
