{-# OPTIONS --cubical-compatible --level-universe --no-guardedness --sized-types #-}

-- Sizes, which bound the depth of a value. Each pragma declares its name.
module Agda.Builtin.Size where

-- The type of sizes, its sort, and the sizes below a given one.
{-# BUILTIN SIZEUNIV SizeUniv #-}
{-# BUILTIN SIZE Size #-}
{-# BUILTIN SIZELT Size<_ #-}

-- The next size, the size that bounds nothing, and the greater of two sizes.
{-# BUILTIN SIZESUC ↑_ #-}
{-# BUILTIN SIZEINF ∞ #-}
{-# BUILTIN SIZEMAX _⊔ˢ_ #-}
