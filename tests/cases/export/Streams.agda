-- Corecursion by guardedness and by certificates.
{-# OPTIONS --safe --guardedness #-}
module Streams where

open import Agda.Builtin.Equality
open import Agda.Builtin.Nat

record Stream : Set where
  coinductive
  field
    head : Nat
    tail : Stream
open Stream

cons : Nat → Stream → Stream
cons n s .head = n
cons n s .tail = s

ones : Stream
ones = cons 1 ones

zipWith : (Nat → Nat → Nat) → Stream → Stream → Stream
zipWith f s t .head = f (s .head) (t .head)
zipWith f s t .tail = zipWith f (s .tail) (t .tail)

fibonacci : Stream
fibonacci .head       = 0
fibonacci .tail .head = 1
fibonacci .tail .tail = zipWith _+_ fibonacci (fibonacci .tail)

interleave : Stream → Stream → Stream
interleave s t .head = s .head
interleave s t .tail = interleave t (s .tail)

twice : (Stream → Stream) → Stream → Stream
twice f s = f (f s)

ruler : Stream
ruler .head = 0
ruler .tail = interleave (twice (λ s → zipWith _+_ s ones) ruler) ones

nth : Nat → Stream → Nat
nth zero    s = s .head
nth (suc n) s = nth n (s .tail)

record _≈_ (s t : Stream) : Set where
  coinductive
  field
    heads : s .head ≡ t .head
    tails : s .tail ≈ t .tail
open _≈_

≈-refl : ∀ s → s ≈ s
≈-refl s .heads = refl
≈-refl s .tails = ≈-refl (s .tail)

_ : nth 4 fibonacci ≡ 3
_ = refl
