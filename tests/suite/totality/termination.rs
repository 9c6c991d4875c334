//! Size-change termination and guardedness, as Agda has them.

use crate::support::{Project, accepts, check, refuses};
use expect_test::expect;
use std::fmt::Write;

const LOOPS: &str = "may-not-terminate";

#[track_caller]
fn agda_accepts(source: &str) {
    let run = Project::of(source).check(&["--agda"]);
    assert_eq!(run.status, 0, "{}", run.text());
}

/// A ring of functions that swap their arguments, so that no one position falls.
fn ring(size: usize, first_clause: &str) -> Project {
    let mut source = "open import Agda.Builtin.Nat\n".to_string();
    (0..size).for_each(|n| writeln!(source, "f{n} : Nat → Nat → Nat").unwrap());
    writeln!(source, "{first_clause}\nf0 _ _ = 0").unwrap();
    (1..size).for_each(|n| writeln!(source, "f{n} x y = f{} y x", (n + 1) % size).unwrap());
    Project::of(&source)
}

#[test]
fn a_block_of_a_thousand_is_checked_and_gets_one_error() {
    assert_eq!(ring(1001, "f0 (suc x) y = f1 y x").check(&[]).status, 0);
    assert_eq!(ring(1001, "f0 (suc x) y = f1 y (suc x)").check(&[]).codes(), [LOOPS]);
}

#[test]
fn arguments_may_fall_in_turn_or_change_places() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        ack swap : Nat → Nat → Nat
        ack zero    n       = suc n
        ack (suc m) zero    = ack m 1
        ack (suc m) (suc n) = ack m (ack (suc m) n)
        swap zero    n = n
        swap (suc m) n = swap n m
        ",
    );
    check(
        "
        open import Agda.Builtin.Nat
        trade : Nat → Nat → Nat
        trade (suc m) zero    = trade m 2
        trade m       (suc n) = trade (suc m) n
        trade zero    zero    = 0
        ",
        expect![[r#"
            error[may-not-terminate]: `trade` may not terminate
              ┌─ Test.agda:4:25
              │
            3 │ trade (suc m) zero    = trade m 2
              │                         ----- the cycle passes through this call
            4 │ trade m       (suc n) = trade (suc m) n
              │                         ^^^^^ around the cycle, what gets smaller in one place is lost in another
              │
              = the cycle of calls: trade → trade → trade
              = help: recurse on a part of a pattern, or add an argument that gets smaller, such as fuel or an `Acc` proof
        "#]],
    );
}

#[test]
fn parts_are_found_under_pairs_projections_and_applications() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        open import Agda.Builtin.Sigma
        data Tree : Set where
          leaf : Tree
          fork : (Σ Tree λ _ → Nat → Tree) → Tree
        walk : Tree → Nat
        walk leaf     = 0
        walk (fork p) = walk (fst p) + walk (snd p 0)
        count : (Σ Nat λ _ → Nat) → Nat
        count (suc m , n)  = count (m , n)
        count (zero , n)   = n
        ",
    );
}

#[test]
fn literals_are_constructors() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        f : Nat → Nat
        f 3 = f 2 + f 0
        f (suc (suc n)) = f (suc n)
        f _ = 0
        ",
    );
    refuses(
        LOOPS,
        "
        open import Agda.Builtin.Nat
        f : Nat → Nat
        f 2 = f 3
        f (suc n) = f n
        f _ = 0
        ",
    );
}

#[test]
fn a_dot_pattern_has_parts() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        data Is : Nat → Set where
          zero : Is zero
          suc  : (n : Nat) → Is (suc n)
        is : (n : Nat) → Is n
        is zero    = zero
        is (suc n) = suc n
        f : (n : Nat) → Is n → Nat
        f .zero    zero    = 0
        f .(suc n) (suc n) = f n (is n)
        ",
    );
}

#[test]
fn an_inline_function_is_seen_through_in_an_argument() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        f : Nat → Nat
        f zero    = 0
        f (suc n) = f smaller
          where smaller : Nat
                smaller = n
                {-# INLINE smaller #-}
        ",
    );
}

#[test]
fn let_lambda_and_inline_functions_are_seen_through() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        _$_ : {A B : Set} → (A → B) → A → B
        f $ x = f x
        {-# INLINE _$_ #-}
        f : Nat → Nat
        f zero    = 0
        f (suc n) = let m = n; again = λ k → f k in again m + (f $ n)
        g h : Nat → Nat → Nat
        g a = h a
        h a zero    = a
        h a (suc n) = g a n
        ",
    );
}

#[test]
fn a_call_that_a_plain_clause_answers_is_no_call() {
    agda_accepts(
        "
        open import Agda.Builtin.Bool
        open import Agda.Builtin.Nat
        f : Bool → Nat
        f true  = 1
        f false = suc (f true)
        ",
    );
    refuses(
        LOOPS,
        "
        open import Agda.Builtin.Bool
        open import Agda.Builtin.Nat
        f : Bool → Nat
        f true  = f false
        f false = suc (f true)
        ",
    );
}

#[test]
fn with_where_and_pattern_lambdas_are_members_of_the_cycle() {
    agda_accepts(
        "
        open import Agda.Builtin.Bool
        open import Agda.Builtin.Nat
        f : Nat → Bool → Nat
        f zero _ = 0
        f (suc n) with n == 1
        ... | true  = λ where true → f n false; false → 1
        ... | false = again where again = f n
        ",
    );
    check(
        "
        open import Agda.Builtin.Nat
        f : Nat → Nat
        f n with suc n
        ... | zero  = 0
        ... | suc m = f m
        ",
        expect![[r#"
            error[may-not-terminate]: `f` may not terminate
              ┌─ Test.agda:5:15
              │
            5 │ ... | suc m = f m
              │               ^ an argument is smaller than what was matched here, but not than the function's own
              │
              = the cycle of calls: f → with → f
              = help: match on the function's argument in its clauses, and pass a part of that
        "#]],
    );
}

#[test]
fn termination_depth_counts_constructors() {
    check(
        "
        open import Agda.Builtin.Nat
        f g : Nat → Nat
        f (suc (suc n)) = g n
        f _ = 0
        g n = f (suc n)
        ",
        expect![[r#"
            error[may-not-terminate]: `g` may not terminate
              ┌─ Test.agda:5:7
              │
            3 │ f (suc (suc n)) = g n
              │                   - the cycle passes through this call
            4 │ f _ = 0
            5 │ g n = f (suc n)
              │       ^ around the cycle, what gets smaller in one place is lost in another
              │
              = the cycle of calls: f → g → f
              = help: `--termination-depth=2` counts constructors far enough to accept this
        "#]],
    );
    agda_accepts(
        "
        {-# OPTIONS --termination-depth=2 #-}
        open import Agda.Builtin.Nat
        f g : Nat → Nat
        f (suc (suc n)) = g n
        f _ = 0
        g n = f (suc n)
        ",
    );
}

#[test]
fn without_k_a_type_must_show_in_the_signature() {
    accepts(
        "
        open import Agda.Builtin.Equality
        open import Agda.Builtin.Nat
        f : {A : Set} → A ≡ Nat → A → Nat
        f refl zero    = 0
        f refl (suc n) = f refl n
        ",
    );
    check(
        "
        {-# OPTIONS --without-K #-}
        open import Agda.Builtin.Equality
        open import Agda.Builtin.Nat
        f : {A : Set} → A ≡ Nat → A → Nat
        f refl zero    = 0
        f refl (suc n) = f refl n
        ",
        expect![[r#"
            error[may-not-terminate]: `f` may not terminate
              ┌─ Test.agda:6:18
              │
            6 │ f refl (suc n) = f refl n
              │                  ^ no argument of this call is seen to get smaller
              │
              = the cycle of calls: f → f
              = under `--without-K`, structure counts only where the signature shows a data type or a record
              = help: give the argument that gets smaller a type that does not rest on matching `refl`
        "#]],
    );
}

#[test]
fn copatterns_and_sharp_guard_through_constructors() {
    agda_accepts(
        "
        {-# OPTIONS --guardedness #-}
        open import Agda.Builtin.Coinduction
        open import Agda.Builtin.List
        open import Agda.Builtin.Nat
        record Tree : Set where
          coinductive
          field children : Nat → List Tree
        tree : Tree
        tree .Tree.children = λ _ → tree ∷ tree ∷ []
        data Conat : Set where
          suc : ∞ Conat → Conat
        infinity : Conat
        infinity = suc (♯ suc (♯ infinity))
        ",
    );
}

#[test]
fn guardedness_is_off_unless_asked_for() {
    refuses(
        "not-productive",
        "
        record Always : Set where
          coinductive
          field again : Always
        always : Always
        always .Always.again = always
        ",
    );
}

#[test]
fn an_earlier_field_is_smaller() {
    agda_accepts(
        "
        open import Agda.Builtin.Nat
        open import Agda.Builtin.Sigma
        f : Nat → Σ Nat λ _ → Nat
        f zero    .fst = 0
        f (suc n) .fst = f n .snd
        f n       .snd = f n .fst
        ",
    );
    refuses(
        LOOPS,
        "
        open import Agda.Builtin.Nat
        open import Agda.Builtin.Sigma
        p : Σ Nat λ _ → Nat
        p .fst = p .snd
        p .snd = p .fst
        ",
    );
}

#[test]
fn a_pragma_covers_the_local_functions() {
    accepts(
        "
        open import Agda.Builtin.Nat
        {-# TERMINATING #-}
        f : Nat → Nat
        f n = go n where
          go : Nat → Nat
          go m = go (f m)
        ",
    );
}

#[test]
fn a_refused_function_never_unfolds_and_its_callers_are_not_blamed() {
    assert_eq!(
        Project::of(
            "
        open import Agda.Builtin.Equality
        open import Agda.Builtin.Nat
        spin user : Nat → Nat
        spin n = spin n
        user zero    = spin 0
        user (suc n) = user n
        _ : user 1 ≡ spin 0
        _ = refl
        "
        )
        .check(&[])
        .codes(),
        [LOOPS]
    );
}

#[test]
fn a_large_forced_argument_is_no_part_in_any_module() {
    let large = "
        {-# OPTIONS --safe --large-indices --no-forced-argument-recursion #-}
        module Large where
        data Holds : ((A : Set) → A → A) → Set where
          holds : (f : (A : Set) → A → A) → Holds f
        ";
    let user = "
        {-# OPTIONS --safe #-}
        open import Large
        data ⊥ : Set where
        open-up : {f : (A : Set) → A → A} → Holds f → ⊥
        open-up (holds f) = open-up (f _ (holds λ _ x → x))
        ";
    assert_eq!(Project::of(user).file("Large.agda", large).check(&[]).codes(), [LOOPS]);
}

#[test]
fn an_inline_constructor_stands_for_copatterns() {
    let source = "
        {-# OPTIONS --guardedness #-}
        open import Agda.Builtin.Equality
        open import Agda.Builtin.Nat
        record Stream : Set where
          coinductive
          constructor _∷_
          field
            head : Nat
            tail : Stream
        open Stream
        {-# INLINE _∷_ #-}
        saw : Nat → Stream
        saw zero    = 0 ∷ (9 ∷ saw 1)
        saw (suc n) = suc n ∷ saw n
        _ : saw 1 .tail .tail .head ≡ 9
        _ = refl
        ";
    agda_accepts(source);
    let without = Project::of(&source.replace("{-# INLINE _∷_ #-}", ""));
    assert_eq!(without.check(&["--agda"]).codes()[0], "not-productive");
}
