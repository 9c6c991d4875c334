{-# OPTIONS --safe --cubical-compatible --level-universe --guardedness --no-sized-types #-}

-- Musical coinduction: a suspended value may be infinite.
module Agda.Builtin.Coinduction where

infix 1000 ♯_

-- `∞ A` is a suspended `A`; `♯` suspends and `♭` forces.
postulate
  ∞  : ∀ {a} (A : Set a) → Set a
  ♯_ : ∀ {a} {A : Set a} → A → ∞ A
  ♭  : ∀ {a} {A : Set a} → ∞ A → A

{-# BUILTIN INFINITY ∞ #-}
{-# BUILTIN SHARP ♯_ #-}
{-# BUILTIN FLAT ♭ #-}
