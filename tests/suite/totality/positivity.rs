//! Strict positivity, and what follows from it for records.

use crate::support::{accepts, check, refuses};
use expect_test::expect;

const NEGATIVE: &str = "not-strictly-positive";

#[test]
fn a_type_may_stand_right_of_an_arrow_but_not_left() {
    accepts(
        "
        open import Agda.Builtin.Nat
        data Ordinal : Set where
          limit : (Nat → Ordinal) → Ordinal
        ",
    );
    check(
        "
        open import Agda.Builtin.Nat
        data Twice : Set where
          twice : ((Twice → Nat) → Nat) → Twice
        ",
        expect![[r#"
            error[not-strictly-positive]: `Twice` is not strictly positive
              ┌─ Test.agda:3:13
              │
            3 │   twice : ((Twice → Nat) → Nat) → Twice
              │             ^^^^^ in `twice`, `Twice` occurs to the left of an arrow
              │
              = a value that holds a function on its own type can be applied to itself, which loops
        "#]],
    );
}

#[test]
fn a_parameter_passes_on_how_it_is_used() {
    accepts(
        "
        open import Agda.Builtin.List
        open import Agda.Builtin.Sigma
        data Phantom (A : Set) : Set where
        data Rose : Set where
          node : List (Σ Rose λ _ → Rose) → Phantom (Rose → Rose) → Rose
        ",
    );
    check(
        "
        data Endo (A : Set) : Set where
          endo : (A → A) → Endo A
        data Bad : Set where
          bad : Endo Bad → Bad
        ",
        expect![[r#"
            error[not-strictly-positive]: `Bad` is not strictly positive
              ┌─ Test.agda:4:14
              │
            4 │   bad : Endo Bad → Bad
              │              ^^^ in `bad`, `Bad` occurs in an argument that `Endo` is not known to use strictly positively
              │
              = a value that holds a function on its own type can be applied to itself, which loops
        "#]],
    );
}

#[test]
fn a_stuck_function_is_known_by_its_clauses() {
    accepts(
        "
        open import Agda.Builtin.Nat
        Nary : Nat → Set → Set
        Nary zero    A = A
        Nary (suc n) = λ A → Nat → Nary n A
        data Tree : Set where
          node : (n : Nat) → Nary n Tree → Tree
        ",
    );
    refuses(
        NEGATIVE,
        "
        open import Agda.Builtin.Nat
        Nary : Nat → Set → Set
        Nary zero    A = A
        Nary (suc n) A = let B = A in B → Nary n A
        data Tree : Set where
          node : (n : Nat) → Nary n Tree → Tree
        ",
    );
}

#[test]
fn variables_postulates_indices_and_abstract_names_hide_their_use() {
    refuses(
        NEGATIVE,
        "
        data Fix (F : Set → Set) : Set where
          fix : F (Fix F) → Fix F
        ",
    );
    refuses(
        NEGATIVE,
        "
        postulate F : Set → Set
        data Fix : Set where
          fix : F Fix → Fix
        ",
    );
    refuses(
        NEGATIVE,
        "
        data Tag : Set → Set where
        data Bad : Set where
          bad : Tag Bad → Bad
        ",
    );
    refuses(
        NEGATIVE,
        "
        abstract
          Same : Set → Set
          Same A = A
        data Bad : Set where
          bad : Same Bad → Bad
        ",
    );
}

#[test]
fn pragmas_are_believed() {
    accepts(
        "
        postulate F : Set → Set
        {-# POLARITY F ++ #-}
        data Fix : Set where
          fix : F Fix → Fix
        {-# NO_POSITIVITY_CHECK #-}
        data Bad : Set where
          bad : (Bad → Bad) → Bad
        ",
    );
}

#[test]
fn induction_recursion_may_decode_left_of_an_arrow() {
    accepts(
        "
        open import Agda.Builtin.Nat
        data Code : Set
        El : Code → Set
        data Code where
          nat : Code
          pi  : (a : Code) → (El a → Code) → Code
        El nat      = Nat
        El (pi a b) = (x : El a) → El (b x)
        ",
    );
    check(
        "
        data Code : Set
        El : Code → Set
        data Code where
          self : Code
          pi   : (a : Code) → (El a → Code) → Code
        El self     = Code
        El (pi a b) = (x : El a) → El (b x)
        ",
        expect![[r#"
            error[not-strictly-positive]: `Code` is not strictly positive
              ┌─ Test.agda:5:24
              │
            5 │   pi   : (a : Code) → (El a → Code) → Code
              │                        ^^ in `pi`, `El` occurs to the left of an arrow
              │
              = `El` and `Code` are defined in terms of each other
              = a value that holds a function on its own type can be applied to itself, which loops
        "#]],
    );
}

#[test]
fn a_recursive_record_says_how() {
    check(
        "
        open import Agda.Builtin.List
        record Tree : Set where
          field children : List Tree
        ",
        expect![[r#"
            error[undeclared-recursion]: the record `Tree` is recursive, but does not say how
              ┌─ Test.agda:2:8
              │
            2 │ record Tree : Set where
              │        ^^^^
              │
              = help: write `inductive` before its fields if its values are finite, or `coinductive` if they need not be
        "#]],
    );
}

#[test]
fn only_a_record_whose_recursion_is_guarded_has_eta() {
    accepts(
        "
        open import Agda.Builtin.Equality
        open import Agda.Builtin.List
        record Tree : Set where
          inductive
          constructor node
          field children : List Tree
        eta : (t : Tree) → t ≡ node (Tree.children t)
        eta t = refl
        ",
    );
    assert_eq!(
        crate::support::Project::of(
            "
        open import Agda.Builtin.Equality
        record Loop : Set where
          inductive
          constructor loop
          field next : Loop
        eta : (t : Loop) → t ≡ loop (Loop.next t)
        eta t = refl
        "
        )
        .check(&[])
        .status,
        1
    );
}

#[test]
fn a_type_is_no_index_of_itself_anywhere_in_its_block() {
    refuses(
        NEGATIVE,
        "
        postulate
          Code : Set
          code : Set → Code
        mutual
          data Has : Code → Set where
          Twice : Code → Set
          Twice c = Has (code (Has c))
        ",
    );
}
