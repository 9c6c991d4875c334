-- The `with` looks at the element that it is to choose.
{-# OPTIONS --guardedness #-}
module Reject.WithPeeks where

open import Base

bad : Stream Nat
bad .head = 0
bad .tail with bad
... | s with s .tail .head
...   | zero  = constant 1
...   | suc _ = constant 0
