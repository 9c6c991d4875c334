-- `cons` gives one element, but it is read from the same place.
{-# OPTIONS --guardedness #-}
module Reject.ConsOfItself where

open import Base

lies : Stream ⊥
lies = cons (lies .head) lies

absurd : ⊥
absurd = lies .head
