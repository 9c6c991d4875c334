{-# BUILTIN TYPE Set #-}
postulate Level : Set
{-# BUILTIN LEVEL Level #-}
data Bool : Set where false true : Bool
{-# BUILTIN BOOL Bool #-}
{-# BUILTIN FALSE false #-}
{-# BUILTIN TRUE true #-}
data Nat : Set where
  zero : Nat
  suc  : Nat → Nat
{-# BUILTIN NATURAL Nat #-}
postulate String : Set
{-# BUILTIN STRING String #-}
primitive primStringAppend : String → String → String

infixl 6 _+_
infixl 7 _*_
infixr 5 _∷_

_+_ : Nat → Nat → Nat
zero  + n = n
suc m + n = suc (m + n)
{-# BUILTIN NATPLUS _+_ #-}

_*_ : Nat → Nat → Nat
zero  * _ = zero
suc m * n = n + m * n
{-# BUILTIN NATTIMES _*_ #-}

_<_ : Nat → Nat → Bool
_     < zero  = false
zero  < suc _ = true
suc m < suc n = m < n
{-# BUILTIN NATLESS _<_ #-}

pred : Nat → Nat
pred zero    = zero
pred (suc n) = n

not : Bool → Bool
not false = true
not true  = false

times : {A : Set} → Nat → (A → A) → A → A
times zero    f x = x
times (suc n) f x = f (times n f x)

data List (A : Set) : Set where
  []  : List A
  _∷_ : A → List A → List A

record Pair : Set where
  constructor _,_
  field first second : Nat
open Pair

record Stream : Set where
  coinductive
  field
    head : Nat
    tail : Stream
open Stream

postulate
  x y : Nat
  f   : Nat → Nat
