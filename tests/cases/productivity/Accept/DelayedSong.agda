-- The function gives a delay, and a helper takes one.
{-# OPTIONS --guardedness #-}
module Accept.DelayedSong where

open import Base
open import Agda.Builtin.Coinduction

data Song : Set where
  _◂_ : Nat → ∞ Song → Song

mix : Song → ∞ Song → Song
mix (x ◂ xs) ys = x ◂ (♯ mix (♭ ys) xs)

silence : Song
silence = 0 ◂ (♯ silence)

louder : Song → Song
louder (x ◂ xs) = suc x ◂ (♯ louder (♭ xs))

canon : Song
canon = mix silence (♯ louder canon)

note : Nat → Song → Nat
note zero    (x ◂ _)  = x
note (suc n) (_ ◂ xs) = note n (♭ xs)

_ : note 3 canon ≡ 2
_ = refl
