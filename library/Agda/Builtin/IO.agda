{-# OPTIONS --safe --cubical-compatible --level-universe --no-guardedness --no-sized-types #-}

-- The type of actions. Programs that mention it can be checked, but no action can be run.
module Agda.Builtin.IO where

postulate IO : ∀ {a} → Set a → Set a
{-# BUILTIN IO IO #-}
