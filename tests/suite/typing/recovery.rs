//! Messages: holes, going on after an error, and the step limit.

use super::{accepted_under, reports};
use expect_test::expect;

#[test]
fn a_hole_shows_its_type_and_context() {
    reports(
        &[],
        "
        f : (n : Nat) → Vec Bool n → Vec Bool (suc n)
        f n xs = true ∷ ?",
        expect![[r#"
            error[hole]: this hole needs a value of type `Vec Bool n`
              ┌─ Test.agda:4:17
              │
            4 │ f n xs = true ∷ ?
              │                 ^
              │
              = where
                  n : Nat
                  xs : Vec Bool n
        "#]],
    );
}

#[test]
fn each_wrong_definition_is_reported() {
    reports(
        &[],
        "
        a : Nat
        a = true
        b : Bool
        b = 1",
        expect![[r#"
            error[type-mismatch]: this has the type `Bool`, but `Nat` is expected
              ┌─ Test.agda:4:5
              │
            4 │ a = true
              │     ^^^^

            error[type-mismatch]: this has the type `Nat`, but `Bool` is expected
              ┌─ Test.agda:6:5
              │
            6 │ b = 1
              │     ^
        "#]],
    );
}

#[test]
fn each_wrong_clause_is_reported() {
    reports(
        &[],
        "
        f : Bool → Nat
        f true = tt
        f false = false",
        expect![[r#"
            error[type-mismatch]: this has the type `⊤`, but `Nat` is expected
              ┌─ Test.agda:4:10
              │
            4 │ f true = tt
              │          ^^

            error[type-mismatch]: this has the type `Bool`, but `Nat` is expected
              ┌─ Test.agda:5:11
              │
            5 │ f false = false
              │           ^^^^^
        "#]],
    );
}

#[test]
fn the_uses_of_a_wrong_definition_are_not_blamed() {
    reports(
        &[],
        "
        a : Nat
        a = true
        b : a ≡ 1
        b = refl
        T : Set
        T = 1
        c : T → Nat
        c (suc n) = n",
        expect![[r#"
            error[type-mismatch]: this has the type `Bool`, but `Nat` is expected
              ┌─ Test.agda:4:5
              │
            4 │ a = true
              │     ^^^^

            error[type-mismatch]: this has the type `Nat`, but `Set` is expected
              ┌─ Test.agda:8:5
              │
            8 │ T = 1
              │     ^
        "#]],
    );
}

#[test]
fn missing_cases_are_listed() {
    reports(
        &[],
        "
        f : Nat → Bool → Nat
        f zero true = 0
        f (suc (suc n)) _ = n",
        expect![[r#"
            error[missing-case]: `f` does not cover every case
              ┌─ Test.agda:4:1
              │
            4 │ ╭ f zero true = 0
            5 │ │ f (suc (suc n)) _ = n
              │ ╰─────────────────────^
              │
              = missing:
                  f zero false
                  f (suc zero) x
        "#]],
    );
}

#[test]
fn an_unreachable_clause_is_a_warning() {
    reports(
        &[],
        "
        f : Bool → Nat
        f _ = 0
        f true = 1",
        expect![[r#"
            warning[unreachable-clause]: the clauses before this one cover all its cases
              ┌─ Test.agda:5:1
              │
            5 │ f true = 1
              │ ^^^^^^
              │
              = in a pattern, a name that is no constructor in scope is a variable, and matches anything
        "#]],
    );
}

#[test]
fn the_step_limit_ends_one_definition_only() {
    reports(
        &["--max-steps=5000"],
        "
        even : Nat → Bool
        even zero = true
        even (suc n) = not (even n)
        slow : even 1000000 ≡ true
        slow = refl
        wrong : even 2 ≡ false
        wrong = refl",
        expect![[r#"
            error[checking-limit]: checking this takes more than 5000 steps
              ┌─ Test.agda:6:1
              │
            6 │ ╭ slow : even 1000000 ≡ true
            7 │ │ slow = refl
              │ ╰───────────^
              │
              = help: if it does end, raise `--max-steps`

            error[type-mismatch]: this has the type `even 2 ≡ even 2`, but `even 2 ≡ false` is expected
              ┌─ Test.agda:9:9
              │
            9 │ wrong = refl
              │         ^^^^ `even 2` is not `false`
        "#]],
    );
}

#[test]
fn what_depends_on_an_unsolved_meta_may_stay_unsolved() {
    accepted_under(
        "--allow-unsolved-metas",
        "
        Later : Set
        Later = _
        value : Later
        value = true
        matched : Later → Bool
        matched true = true
        matched false = false
        count : Nat → Nat
        count zero = 0
        count (suc n) = count ?",
    );
}

#[test]
fn an_unsolved_argument_does_not_excuse_a_loop() {
    reports(
        &[],
        "
        Wrong : {A : Set} → Bool → Set
        Wrong true = Nat
        Wrong false = Wrong false
        value : Wrong {Nat} false
        value = 0",
        expect![[r#"
            error[unsolved]: cannot infer the argument `A`, of type `Set`
              ┌─ Test.agda:5:15
              │
            5 │ Wrong false = Wrong false
              │               ^^^^^ this needs `A`
              │
              = help: give it, as in `{A = …}`

            error[may-not-terminate]: `Wrong` may not terminate
              ┌─ Test.agda:5:15
              │
            5 │ Wrong false = Wrong false
              │               ^^^^^ no argument of this call is seen to get smaller
              │
              = the cycle of calls: Wrong → Wrong
              = help: recurse on a part of a pattern, or add an argument that gets smaller, such as fuel or an `Acc` proof
        "#]],
    );
}

#[test]
fn a_computation_that_stops_at_a_hole_is_no_further_error() {
    let source = "open import Prelude\nodd : Nat → Bool\nodd n = ?\n_ : not (not (odd 1)) ≡ true\n_ = refl";
    assert_eq!(super::project(source).check(&[]).codes(), ["hole"]);
}
