//! Each way in which a solver fails has its own message.

use super::run;
use expect_test::{Expect, expect};

#[track_caller]
fn fails(status: i32, source: &str, expression: &str, expected: Expect) {
    let run = run(source, expression, &["--fuel", "20000"]);
    let text = run.text();
    expected.assert_eq(&text[text.find("error[").unwrap_or(0)..]);
    assert_eq!(run.status, status);
}

#[track_caller]
fn fails_with(code: &str, source: &str, expression: &str) {
    let run = run(source, expression, &["--fuel", "20000"]);
    assert_eq!(run.codes().last().map(String::as_str), Some(code), "{}", run.text());
    assert_ne!(run.status, 0);
}

#[test]
fn data_that_is_not_regular() {
    let source = "
        corec[iterator true] bounded : Nat → Colist Nat → Bool
        bounded n []       = true
        bounded n (x ∷ xs) = bounded n (♭ xs)
        ";
    fails(
        4,
        source,
        "bounded 3 (from 0)",
        expect![[r#"
        error[not-regular]: argument 2 of `bounded`, which `from` makes, is not regular, or is too large: out of fuel after 20000 steps
           ┌─ Test.agda:26:22
           │
        26 │ corec[iterator true] bounded : Nat → Colist Nat → Bool
           │                      ^^^^^^^
           │
           = it kept changing, with no end and no cycle; it begins
               0 ∷ 1 ∷ 2 ∷ 3 ∷ 4 ∷ 5 ∷ 6 ∷ …
           = help: if the run does end, give it more fuel, as in `--fuel 200000`
    "#]],
    );
    fails_with("not-regular", source, "bisimilar (from 0) (from 0)");
}

#[test]
fn an_argument_that_keeps_changing() {
    let source = "
        corec[constructor] numbered : Colist Nat → (next : Nat) → Colist Nat
        numbered []       _    = []
        numbered (_ ∷ xs) next = next ∷ ♯ numbered (♭ xs) (suc next)
        ";
    fails(
        4,
        source,
        "numbered (counting 2 0) 10",
        expect![[r#"
            error[endless-calls]: argument 2 (`next`) of `numbered` kept changing: out of fuel after 20000 steps
               ┌─ Test.agda:26:20
               │
            26 │ corec[constructor] numbered : Colist Nat → (next : Nat) → Colist Nat
               │                    ^^^^^^^^
               │
               = a solver needs the calls to be regular, that is, finitely many; 569 were found
               = its first values:
                   10
                   11
                   12
                   13
                   14
                   15
               = help: if the run does end, give it more fuel, as in `--fuel 200000`
               = while solving `numbered (s where s = 0 ∷ 1 ∷ s) 10`
        "#]],
    );
}

#[test]
fn an_iteration_that_oscillates_or_climbs() {
    let source = "
        corec[iterator true] liar : Nat → Bool
        liar n = not (liar (suc n mod 3))

        corec[iterator 0] length : Colist Nat → Nat
        length []       = 0
        length (_ ∷ xs) = suc (length (♭ xs))
        ";
    fails(
        1,
        source,
        "liar 0",
        expect![[r#"
        error[oscillation]: the iteration oscillates, and reaches no fixed point
           ┌─ Test.agda:26:22
           │
        26 │ corec[iterator true] liar : Nat → Bool
           │                      ^^^^
           │
           = these changes repeat for ever:
               liar 1 becomes false
               liar 0 becomes true
               liar 2 becomes false
               liar 1 becomes true
               liar 0 becomes false
               liar 2 becomes true
           = help: an iteration settles if each result can move in one direction only, and only finitely often
           = while solving `liar 0`
    "#]],
    );
    fails(
        4,
        source,
        "length (counting 2 0)",
        expect![[r#"
            error[unsettled]: the iteration does not settle: out of fuel after 20000 steps
               ┌─ Test.agda:29:19
               │
            29 │ corec[iterator 0] length : Colist Nat → Nat
               │                   ^^^^^^
               │
               = `length (s where s = 1 ∷ 0 ∷ s)` kept changing; its first values:
                   1
                   3
                   5
                   7
                   9
                   11
               = help: if the run does end, give it more fuel, as in `--fuel 200000`
               = while solving `length (s where s = 0 ∷ 1 ∷ s)`
        "#]],
    );
}

#[test]
fn a_cycle_with_no_constructor() {
    let source = "
        corec[constructor] large : Colist Nat → Colist Nat
        large []       = []
        large (x ∷ xs) = if 5 < x then x ∷ ♯ large (♭ xs) else large (♭ xs)
        ";
    fails(
        1,
        source,
        "large (counting 2 7)",
        expect![[r#"
        error[no-constructor]: a cycle of calls passes no constructor
           ┌─ Test.agda:26:20
           │
        26 │ corec[constructor] large : Colist Nat → Colist Nat
           │                    ^^^^^
           │
           = each of these is defined as the next, and the last as the first:
               large (s where s = 0 ∷ 1 ∷ s)
               large (s where s = 1 ∷ 0 ∷ s)
           = help: name the value of such a cycle, as in `corec[constructor []]`
           = while solving `large (7 ∷ s where s = 0 ∷ 1 ∷ s)`
    "#]],
    );
}

#[test]
fn no_solver_makes_an_infinite_list_or_number() {
    let source = "
        corec[constructor []] toList : Colist Nat → List Nat
        toList []       = []
        toList (x ∷ xs) = x ∷ toList (♭ xs)

        corec[constructor 0] length : Colist Nat → Nat
        length []       = 0
        length (_ ∷ xs) = suc (length (♭ xs))
        ";
    fails(
        1,
        source,
        "toList (counting 2 0)",
        expect![[r#"
        error[inductive-cycle]: a cycle passes only inductive constructors, such as `_∷_`
           ┌─ Test.agda:26:23
           │
        26 │ corec[constructor []] toList : Colist Nat → List Nat
           │                       ^^^^^^
           │
           = a value of an inductive type is finite
           = help: put the recursive part of the type under `∞`, or in a coinductive record
           = while solving `toList (s where s = 0 ∷ 1 ∷ s)`
    "#]],
    );
    fails(
        1,
        source,
        "length (counting 1 0)",
        expect![[r#"
        error[undetermined]: a call needs its own result before it has built a constructor, so it is undetermined
           ┌─ Test.agda:30:22
           │
        30 │ corec[constructor 0] length : Colist Nat → Nat
           │                      ^^^^^^
           │
           = each of these waits for the next, and the last for the first:
               length (s where s = 0 ∷ s)
           = help: no solver makes an infinite `Nat`; to look at a result within its own cycle, use `iterator`
           = while solving `length (s where s = 0 ∷ s)`
    "#]],
    );
}

#[test]
fn a_system_that_is_not_linear() {
    let source = "
        corec[gaussian] extinct : ℚ
        extinct = 1 / 4 ⊕ 3 / 4 ⊛ (extinct ⊛ extinct)

        corec[gaussian] inverse : ℚ
        inverse = 1 / 1 ÷ inverse

        corec[gaussian] root : Float
        root = primFloatSqrt root

        corec[gaussian] tested : ℚ
        tested = if tested Fraction.< 1 / 2 then 1 / 1 else 0 / 1
        ";
    fails(
        1,
        source,
        "extinct",
        expect![[r#"
        error[nonlinear]: a product of unknowns is not linear
           ┌─ Test.agda:27:36
           │
        27 │ extinct = 1 / 4 ⊕ 3 / 4 ⊛ (extinct ⊛ extinct)
           │                                    ^
           │
           = in the equation of `extinct`, on which these depend in turn:
               extinct
               extinct
           = while solving `extinct`
    "#]],
    );
    ["inverse", "root", "tested"].into_iter().for_each(|expression| fails_with("nonlinear", source, expression));
}

#[test]
fn checking_warns_of_what_is_plainly_not_linear() {
    let cases =
        [("f n ⊛ (1 / 1 ⊖ f n)", true), ("1 / 1 ÷ f n", true), ("f n ⊛ f (n - 1)", false), ("f n ÷ 2 / 1", false)];
    for (right, is_warned) in cases {
        let run = super::project(&format!("corec[gaussian] f : Nat → ℚ\nf n = {right}")).check(&[]);
        assert_eq!((run.status, run.codes() == ["nonlinear"]), (0, is_warned), "{right}\n{}", run.text());
    }
}

#[test]
fn a_singular_system() {
    let source = "
        corec[gaussian] total : Colist Nat → ℚ
        total []       = 0 / 1
        total (x ∷ xs) = x / 1 ⊕ total (♭ xs)
        ";
    fails(
        1,
        source,
        "total (counting 1 0)",
        expect![[r#"
        error[free-unknown]: the system is singular: its equations leave `total (s where s = 0 ∷ s)` free
           ┌─ Test.agda:26:17
           │
        26 │ corec[gaussian] total : Colist Nat → ℚ
           │                 ^^^^^
           │
           = help: name the value of a free unknown, as in `corec[gaussian 0 / 1]`
           = while solving `total (s where s = 0 ∷ s)`
    "#]],
    );
    fails(
        1,
        source,
        "total (counting 2 0)",
        expect![[r#"
        error[contradictory-system]: the system is singular: its equations are contradictory, and have no solution
           ┌─ Test.agda:26:17
           │
        26 │ corec[gaussian] total : Colist Nat → ℚ
           │                 ^^^^^
           │
           = the equations are those of:
               total (s where s = 0 ∷ 1 ∷ s)
               total (s where s = 1 ∷ 0 ∷ s)
           = while solving `total (s where s = 0 ∷ 1 ∷ s)`
    "#]],
    );
}

#[test]
fn definitions_that_call_each_other_need_one_solver() {
    let source = "
        corec[iterator true] ping : Bool
        corec[constructor true] pong : Bool
        ping = pong
        pong = ping
        ";
    fails_with("mixed-solvers", source, "ping");
}

#[test]
fn what_a_postulate_stands_for_is_neither_equal_nor_different() {
    fails_with("postulate-reached", "postulate f : Nat → Nat", "bisimilar (just (f 1)) (just (f 2))");
}

#[test]
fn a_solver_has_arguments_of_the_right_types() {
    fails_with("gaussian-result", "corec[gaussian] n : Nat\nn = n", "0");
    let mistyped = ["iterator true", "constructor true", "custom true true", "custom suc suc"];
    for solver in mistyped {
        let run = run(&format!("corec[{solver}] n : Nat\nn = n"), "0", &["--format=json"]);
        assert_eq!(run.objects("diagnostic")[0]["kind"], "type", "{solver}");
    }
}
