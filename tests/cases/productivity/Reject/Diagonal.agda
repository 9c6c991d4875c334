-- The diagonal reads ever deeper into the elements.
{-# OPTIONS --guardedness #-}
module Reject.Diagonal where

open import Base

diagonal : Stream (Stream Nat) → Stream Nat
diagonal ss .head = ss .head .head
diagonal ss .tail = diagonal (map tail (ss .tail))

bad : Stream Nat
bad .head = 0
bad .tail = diagonal (constant (bad .tail))
