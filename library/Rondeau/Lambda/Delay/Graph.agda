{-# OPTIONS --safe --without-K --guardedness #-}

-- Cyclic terms: there is no `letrec`, and a recursive variable is its definition.
module Rondeau.Lambda.Delay.Graph where

open import Rondeau.Lambda.Meaning
open import Rondeau.Lambda.Substitution
open import Rondeau.Lambda.Term
open import Rondeau.Prelude
open import Rondeau.Vec

-- Only λ binds. A definition was made in an outer scope, whose variables it may use.
mutual
  data Graph (n : Nat) : Set where
    num : Nat → Graph n
    var : Name → Fin n → Graph n
    rec : ∀ {m} → Name → m ⊑ n → Definition m → Graph n
    lam : Name → Graph (suc n) → Graph n
    app : Graph n → Graph n → Graph n
    op  : Operator → Graph n → Graph n → Graph n
    ifz : Graph n → Graph n → Graph n → Graph n

  record Definition (n : Nat) : Set where
    coinductive
    field
      body : Graph n
      text : Term n
open Definition public

mutual
  translate : ∀ {k n} → Term k → Vec (Meaning n) k → Graph n
  translate (num k)          _ = num k
  translate (var x i)        σ = refer x (lookup σ i)
  translate (lam x b)        σ = lam x (translate b (underLam σ))
  translate (app f a)        σ = app (translate f σ) (translate a σ)
  translate (op o a b)       σ = op o (translate a σ) (translate b σ)
  translate (ifz c a b)      σ = ifz (translate c σ) (translate a σ) (translate b σ)
  translate (letrec xs ds b) σ = translate b (underLetrec xs ds σ)

  refer : ∀ {n} → Name → Meaning n → Graph n
  refer x (parameter i)      = var x i
  refer x (definition w t σ) = rec x w λ where
    .body → translate t σ
    .text → writeOut t σ

-- A finite term with the same meaning: each cycle is cut by the text of its definition.
cut : ∀ {n} → Graph n → Term n
cut (num k)     = num k
cut (var x i)   = var x i
cut (rec _ w d) = rename (weaken w) (d .text)
cut (lam x b)   = lam x (cut b)
cut (app f a)   = app (cut f) (cut a)
cut (op o a b)  = op o (cut a) (cut b)
cut (ifz c a b) = ifz (cut c) (cut a) (cut b)

-- Environments, as in `Rondeau.Lambda.Closure`. They hold arguments and no definitions.

data Thunk : Set where
  ⟨_,_⟩ : ∀ {n} → Graph n → Vec Thunk n → Thunk

Env : Nat → Set
Env = Vec Thunk

data Closure : Set where
  closure : ∀ {n} → Name → Graph (suc n) → Env n → Closure

suspend : ∀ {n} → Graph n → Env n → Thunk
suspend (var _ i) ρ = lookup ρ i
suspend t         ρ = ⟨ t , ρ ⟩

terms : ∀ {n} → Env n → Vec (Term 0) n
terms []              = []
terms (⟨ t , σ ⟩ ∷ ρ) = close (cut t) (terms σ) ∷ terms ρ

asTerm : Closure → Term 0
asTerm (closure x b ρ) = close (lam x (cut b)) (terms ρ)
