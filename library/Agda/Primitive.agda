{-# OPTIONS --cubical-compatible --level-universe --no-import-sorts #-}

-- The sorts and universe levels. Every module sees `Set` and `Prop` from here.
module Agda.Primitive where

{-# BUILTIN TYPE Set #-}
{-# BUILTIN SETOMEGA Setω #-}
{-# BUILTIN PROP Prop #-}
{-# BUILTIN PROPOMEGA Propω #-}
{-# BUILTIN STRICTSET SSet #-}
{-# BUILTIN STRICTSETOMEGA SSetω #-}
{-# BUILTIN LEVELUNIV LevelUniv #-}

postulate Level : Set
{-# BUILTIN LEVEL Level #-}

-- The level of `Set`.
postulate lzero : Level
{-# BUILTIN LEVELZERO lzero #-}

-- The next level up.
postulate lsuc : (ℓ : Level) → Level
{-# BUILTIN LEVELSUC lsuc #-}

-- The greater of two levels.
infixl 6 _⊔_
postulate _⊔_ : (ℓ₁ ℓ₂ : Level) → Level
{-# BUILTIN LEVELMAX _⊔_ #-}
