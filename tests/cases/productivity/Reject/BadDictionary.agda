-- The field of a dictionary is only as harmless as its value.
{-# OPTIONS --guardedness #-}
module Reject.BadDictionary where

open import Base

record Step (A : Set) : Set where
  field step : A → A
open Step {{...}}

instance
  streamStep : Step (Stream Nat)
  streamStep .step s = s .tail

bad : Stream Nat
bad .head = 0
bad .tail = step bad
