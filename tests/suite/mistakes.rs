//! What a newcomer gets wrong, on the command line and in a file, and what the messages offer.

use crate::support::Project;
use expect_test::{Expect, expect};

/// The lines that say what is wrong and what to do, without the quoted source.
fn advice(text: &str) -> String {
    let is_advice = |line: &&str| ["error", "warning", "= ", "tip:"].iter().any(|start| line.starts_with(start));
    text.lines().map(str::trim).filter(is_advice).flat_map(|line| ["  ", line, "\n"]).collect()
}

#[test]
fn on_the_command_line() {
    let project = Project::new().file("Streams.agda", "").file("sum.lam", "1 + 1");
    let lines = [
        "chek Streams.agda",
        "check Stream.agda",
        "check Streams",
        "sum.lam",
        "compare Streams.agda",
        "eval Streams.agda take 3 ones",
        "check --guardednes Streams.agda",
        "--library-file absent Streams.agda",
        "--html Streams.agda",
        "explain error[hol]",
    ];
    let answer = |line: &str| {
        let run = project.run(&line.split(' ').collect::<Vec<_>>());
        format!("{line}: status {}\n{}", run.status, advice(&run.text()))
    };
    expect![[r#"
        chek Streams.agda: status 2
          error: unrecognized subcommand 'chek'
          tip: a similar subcommand exists: 'check'
        check Stream.agda: status 2
          error[unreadable-file]: cannot read `Stream.agda`: there is no such file
          = help: did you mean `Streams.agda`?
        check Streams: status 2
          error[unreadable-file]: cannot read `Streams`: there is no such file
          = help: did you mean `Streams.agda`?
        sum.lam: status 2
          error[unreadable-file]: `sum.lam` is not an Agda source file
          = the name of one ends in `.agda`, `.lagda`, `.lagda.md` or the like
          = help: `rondeau compare` runs a λ-program
        compare Streams.agda: status 2
          error: `Streams.agda` is Agda, and `compare` takes a λ-program; `--evaluator FILE:NAME` adds an evaluator
        eval Streams.agda take 3 ones: status 2
          error: unexpected argument '3' found
          tip: put the whole expression in quotes, as in 'take 5 ones'
        check --guardednes Streams.agda: status 2
          error: unexpected argument '--guardednes' found
          tip: a similar argument exists: '--guardedness'
        --library-file absent Streams.agda: status 2
          error: there is no list of libraries at `absent`
        --html Streams.agda: status 3
          error[unsupported]: not supported: highlighted HTML; `rondeau doc` writes pages (`--html`)
        explain error[hol]: status 2
          error: there is no code `hol`; did you mean `hole`?
    "#]]
    .assert_eq(&lines.map(answer).concat());
}

#[track_caller]
fn in_files(sources: &[&str], expected: Expect) {
    let head = "open import Agda.Builtin.Bool\nopen import Agda.Builtin.List\nopen import Agda.Builtin.Nat\n";
    let answer = |source: &&str| {
        let run = Project::of(&format!("{head}{source}")).check(&[]);
        format!("{}\n{}", source.lines().last().unwrap(), advice(&run.text()))
    };
    expected.assert_eq(&sources.iter().map(answer).collect::<String>());
}

#[test]
fn with_spaces_and_spelling() {
    let sources = [
        "f : Nat → Nat\nf x = x+1",
        "postulate f : (n:Nat) → Nat",
        "f: Nat → Nat",
        "f = λx → 1",
        "one = [1]",
        "two = 1 :: []",
        "postulate n : ℕ",
        "n = if true then 1 else 2",
        "f : Nat → Nat\n  f x = x",
    ];
    in_files(
        &sources,
        expect![[r#"
            f x = x+1
              error[unknown-name]: `x+1` is not in scope
              = help: a name may hold any symbol, so only spaces set words apart: `x + 1`
            postulate f : (n:Nat) → Nat
              error[unknown-name]: `n:Nat` is not in scope
              = help: a name may hold any symbol, so only spaces set words apart: `n : Nat`
            f: Nat → Nat
              error[not-a-pattern]: this is not a pattern
              = a signature has one colon, with a space on each side, as in `f : A → B`
            f = λx → 1
              error[unknown-name]: `λx` is not in scope
              = help: put a space after the `λ`, as in `λ x → …`
            one = [1]
              error[unknown-name]: `[1]` is not in scope
              = help: did you mean `[]`?
              = help: a list is written `1 ∷ 2 ∷ []`
            two = 1 :: []
              error[unknown-name]: `::` is not in scope
              = help: did you mean `_∷_`?
              = `::` and `∷` only look alike: the first has U+003A U+003A where the second has U+2237
            postulate n : ℕ
              error[unknown-name]: `ℕ` is not in scope
              = help: `Agda.Builtin.Nat` calls it `Nat`; `ℕ` is in the standard library's `Data.Nat`
            n = if true then 1 else 2
              error[unknown-name]: `if` is not in scope
              = help: `open import Rondeau.Prelude` supplies it
              error[unknown-name]: `then` is not in scope
              = help: `open import Rondeau.Prelude` supplies it
              error[unknown-name]: `else` is not in scope
              = help: `open import Rondeau.Prelude` supplies it
              f x = x
              error[unexpected-token]: unexpected `=`
              = a clause starts in the column of its signature; in a type, equality is `≡`
        "#]],
    );
}

#[test]
fn with_patterns_records_and_claims() {
    let sources = [
        "f : Nat → Nat\nf zero = 0\nf suc n = n",
        "f : Bool → Nat\nf True = 0\nf False = 1",
        "record R : Set where field x : Nat\nr : R\nr .x = 1",
        "record R : Set where field x : Nat\nr : R\nx r = 1",
        "record R : Set where field x : Nat\nf : R → Nat\nf r = r.x",
        "data T where",
        "postulate p : 1 + 1 == 2",
        "T : Set\nT = Set",
    ];
    in_files(
        &sources,
        expect![[r#"
        f suc n = n
          error[bad-pattern]: this constructor takes 1 argument, and is given 0
          = help: put brackets around it and its arguments, as in `(suc n)`
        f False = 1
          warning[unreachable-clause]: the clauses before this one cover all its cases
          = in a pattern, a name that is no constructor in scope is a variable, and matches anything
        r .x = 1
          error[unknown-name]: `x` is not in scope
          = help: `open R` brings it into scope
        x r = 1
          error[no-parse]: this left side cannot be read as `r` applied to patterns
          = help: a copattern needs its field in scope: `open` the record
        f r = r.x
          error[unknown-module]: no module `r` is in scope
          = help: did you mean `R`?
          = help: for a field, put a space before the dot, as in `r .field`
        data T where
          error[missing-signature]: no signature of `T` is waiting for a definition
          = help: give the sort of a new type, as in `T : Set where`
        postulate p : 1 + 1 == 2
          error[not-a-type]: a type is expected, but this is a value of type `Bool`
          = help: a claim is a type, such as `a ≡ b` or `test ≡ true`
        T = Set
          error[type-mismatch]: this has the type `Set₁`, but `Set` is expected
    "#]],
    );
}
