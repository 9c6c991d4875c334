-- `map` gives no more than it takes.
{-# OPTIONS --guardedness #-}
module Reject.NothingGiven where

open import Base

lies : Stream ⊥
lies = map id lies

absurd : ⊥
absurd = lies .head
