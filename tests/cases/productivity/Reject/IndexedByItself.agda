-- The second element says how far to look in the stream itself.
{-# OPTIONS --guardedness #-}
module Reject.IndexedByItself where

open import Base

index : Stream Nat → Nat → Nat
index s zero    = s .head
index s (suc n) = index (s .tail) n

bad : Stream Nat
bad .head = 1
bad .tail = map (index bad) bad
