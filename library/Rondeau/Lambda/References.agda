{-# OPTIONS --safe --without-K --guardedness #-}

-- The `references` evaluator: a variable refers to what binds it. There is no environment, and
-- the types show that evaluation never meets a variable that has to be looked up.
module Rondeau.Lambda.References where

open import Rondeau.Delay hiding (map)
open import Rondeau.Lambda.Evaluator
open import Rondeau.Lambda.References.Graph
open import Rondeau.Lambda.Term using (Name)
open import Rondeau.Prelude

mutual
  eval : Graph 0 → Delay (Result (Name × Graph 1))
  eval (num k)              = now (number k)
  eval (var _ (to t))       = enter t
  eval (var _ (waiting ()))
  eval (lam x b)            = now (function (x , b))
  eval (app f a) = eval f >>= λ where
    (function (_ , b)) → enter (bind b a)
    _                  → now stuck
  eval (op o a b) = eval a >>= λ where
    (number x) → eval b >>= λ y → now (arithmetic o x y)
    _          → now stuck
  eval (ifz c a b) = eval c >>= λ where
    (number zero)    → eval a
    (number (suc _)) → eval b
    _                → now stuck
  eval (letrec xs ds b) = enter (unroll xs ds b)

  -- Following a reference, or going on with a linked copy, takes a step.
  enter : Graph 0 → Delay (Result (Name × Graph 1))
  enter t = later λ where .force → eval t

evaluator : Evaluator
evaluator = record
  { strategy = by-name
  ; run      = λ fuel t → outcome (λ f → asTerm (lam (f .fst) (f .snd)))
                                  (runFor fuel (eval (translate t)))
  }
