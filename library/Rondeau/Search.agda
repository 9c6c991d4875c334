{-# OPTIONS --cubical-compatible #-}

-- Choices, free variables and unification, for `rondeau solve` and `corec[search]`.
-- All of it is unsafe, as `corec` is, and only a run computes it.
module Rondeau.Search where

open import Agda.Builtin.Bool
open import Agda.Builtin.List

private
  primitive
    primFree primFail : {A : Set} → A
    primChoice        : {A : Set} → A → A → A
    primUnify         : {A : Set} → A → A → Bool
    primAllValues     : {A : Set} → A → List A

infixr 1 _⁇_
infix  4 _=:=_

-- A fresh variable. Matching on it tries each constructor.
free : {A : Set} → A
free = primFree

-- No answer.
fail : {A : Set} → A
fail = primFail

-- Either value. A variable that is bound to a choice has the same value wherever it is used.
_⁇_ : {A : Set} → A → A → A
x ⁇ y = primChoice x y

-- Binds variables so that the two sides are bisimilar, and is `true`; or fails.
_=:=_ : {A : Set} → A → A → Bool
x =:= y = primUnify x y

-- The distinct answers of an expression, which must be finitely many.
allValues : {A : Set} → A → List A
allValues x = primAllValues x
