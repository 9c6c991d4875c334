//! What a refusal for productivity says, and the inferred signatures.

use crate::support::Project;
use expect_test::{Expect, expect};

const BASE: &str = include_str!("../../cases/productivity/Base.agda");

fn project(source: &str) -> Project {
    let lines: String =
        source.trim().lines().flat_map(|line| [line.strip_prefix("        ").unwrap_or(line), "\n"]).collect();
    Project::of(&format!("{{-# OPTIONS --guardedness #-}}\nopen import Base\n{lines}")).file("Base.agda", BASE)
}

#[track_caller]
fn check(flags: &[&str], source: &str, expected: Expect) {
    expected.assert_eq(&project(source).check(flags).text());
}

#[test]
fn signatures_are_printed() {
    let run = project("").run(&["check", "--quiet", "--explain-productivity", "Base.agda"]);
    expect![[r#"
        id x: depth ≥ x
        if_then_else_ x y: depth ≥ min(x, y)
        cons s: depth ≥ s + 1
        map s: depth ≥ s
        zipWith s t: depth ≥ min(s, t)
        interleave s t: depth ≥ min(s, t + 1)
        take s: may read all of s
        _>>=_ arg1 k: depth ≥ min(arg1, k)
        runFor arg1: may read all of arg1
    "#]]
    .assert_eq(&run.text());
}

#[test]
fn a_projection_takes_one_observation() {
    check(
        &[],
        "
        fib : Stream Nat
        fib .head = 1
        fib .tail = zipWith _+_ fib (fib .tail)
        ",
        expect![[r#"
            error[not-productive]: `fib` may not be productive
              ┌─ Test.agda:5:30
              │
            5 │ fib .tail = zipWith _+_ fib (fib .tail)
              │                              ^^^ `tail` takes one observation of this call, and the left side gives only one
              │
              = the cycle of calls: fib → fib
              = help: a cycle must give more than it takes: define 1 more before this call is needed
        "#]],
    );
}

#[test]
fn a_function_takes_what_its_signature_says() {
    check(
        &[],
        "
        skip : Stream Nat → Stream Nat
        skip s = map suc (s .tail .tail)
        bad : Stream Nat
        bad .head = 0
        bad .tail = map suc (skip bad)
        ",
        expect![[r#"
            error[not-productive]: `bad` may not be productive
              ┌─ Test.agda:7:27
              │
            7 │ bad .tail = map suc (skip bad)
              │                           ^^^ `skip` takes 2 observations of this call, and the left side gives only one
              │
              = the cycle of calls: bad → bad
              = help: a cycle must give more than it takes: define 2 more before this call is needed
        "#]],
    );
}

#[test]
fn a_function_may_take_any_number() {
    check(
        &[],
        "
        evens : Stream Nat → Stream Nat
        evens s .head = s .head
        evens s .tail = evens (s .tail .tail)
        bad : Stream Nat
        bad .head = 0
        bad .tail = map suc (evens bad)
        ",
        expect![[r#"
            error[not-productive]: `bad` may not be productive
              ┌─ Test.agda:8:28
              │
            8 │ bad .tail = map suc (evens bad)
              │                            ^^^ `evens` may take any number of observations of this call
              │
              = the cycle of calls: bad → bad
              = help: move the call out of `evens`, or use a function that looks no deeper than it yields
        "#]],
    );
}

#[test]
fn nothing_is_known_of_a_variable() {
    check(
        &[],
        "
        fix : (Stream Nat → Stream Nat) → Stream Nat
        fix f .head = 0
        fix f .tail = f (fix f)
        ",
        expect![[r#"
            error[not-productive]: `fix` may not be productive
              ┌─ Test.agda:5:18
              │
            5 │ fix f .tail = f (fix f)
              │                  ^^^ this call is passed to a function of which nothing is known, which may take any number of observations
              │
              = the cycle of calls: fix → fix
              = help: put the definition of that function in its place, or pass it only finished values
        "#]],
    );
}

#[test]
fn the_undelayed_call_is_blamed_and_not_the_others() {
    check(
        &[],
        "
        ping pong : Nat → Delay Nat
        ping n = now n >>= pong
        pong zero    = later λ where .force → ping 1
        pong (suc n) = ping (suc n)
        ",
        expect![[r#"
            error[not-productive]: `ping` may not be productive
              ┌─ Test.agda:4:20
              │
            4 │ ping n = now n >>= pong
              │                    ^^^^ nothing delays this call, and no argument gets smaller
            5 │ pong zero    = later λ where .force → ping 1
            6 │ pong (suc n) = ping (suc n)
              │                ---- the cycle passes through this call
              │
              = the cycle of calls: ping → pong → ping
              = help: put the call under `♯` or a copattern, as in `f .tail = …` or `later λ where .force → …`
        "#]],
    );
}

#[test]
fn only_the_root_cause_is_an_error() {
    check(
        &[],
        "
        stall : Stream Nat → Stream Nat
        stall s = stall (map suc s)
        user : Stream Nat
        user .head = 0
        user .tail = stall user
        ",
        expect![[r#"
            error[not-productive]: `stall` may not be productive
              ┌─ Test.agda:4:11
              │
            4 │ stall s = stall (map suc s)
              │           ^^^^^ nothing delays this call, and no argument gets smaller
              │
              = the cycle of calls: stall → stall
              = help: put the call under `♯` or a copattern, as in `f .tail = …` or `later λ where .force → …`
        "#]],
    );
}

#[test]
fn agdas_rule_names_what_stands_in_the_way() {
    check(
        &["--agda"],
        "
        nats : Stream Nat
        nats .head = 0
        nats .tail = map suc nats
        ",
        expect![[r#"
            error[not-productive]: `nats` may not be productive
              ┌─ Test.agda:5:22
              │
            5 │ nats .tail = map suc nats
              │                      ^^^^ this call is not guarded, because it is passed to `map`
              │
              = the cycle of calls: nats → nats
              = under `--agda`, only constructors may stand between a copattern and a corecursive call
              = help: without `--agda`, a function that looks no deeper than it yields may stand there too
        "#]],
    );
}

#[test]
fn a_coinductive_field_is_no_smaller() {
    check(
        &[],
        "
        run : Delay Nat → Nat
        run (now n)   = n
        run (later d) = run (d .force)
        ",
        expect![[r#"
            error[may-not-terminate]: `run` may not terminate
              ┌─ Test.agda:5:17
              │
            5 │ run (later d) = run (d .force)
              │                 ^^^ `force` observes a coinductive value, and what it gives is no smaller
              │
              = the cycle of calls: run → run
              = help: recurse on fuel, or give a coinductive result, such as a `Delay`
        "#]],
    );
}

#[test]
fn comparing_definitions_that_have_no_copatterns_ends() {
    assert_eq!(
        project(
            "
        ones also : Stream Nat
        ones = cons 1 ones
        also = cons 1 also
        _ : ones .tail ≡ also .tail
        _ = refl
        "
        )
        .check(&[])
        .status,
        1
    );
}
