//! Messages: holes, going on after an error, and the step limit.

use super::reports;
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
