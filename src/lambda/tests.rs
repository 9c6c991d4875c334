//! The reader and the printer.

use super::{Limit, ReadError, ReadErrorKind, Tree};
use crate::fuzz::{Fuzzer, samples};
use crate::report::lambda::{Cycles, draw, read_diagnostic, show};
use crate::report::render;
use expect_test::{Expect, expect};

const NESTING: u32 = 20_000;

fn read(text: &str) -> Result<Tree, Vec<ReadError>> {
    super::read(text, NESTING)
}

/// The term as it prints, or the messages.
#[track_caller]
fn check(text: &str, expected: Expect) {
    let shown = match read(text) {
        Ok(tree) => show(&tree),
        Err(errors) => render::for_test(text, errors.iter().map(read_diagnostic)),
    };
    expected.assert_eq(shown.trim_end());
}

#[test]
fn operators_bind_as_in_arithmetic() {
    check("((1 - 2) - (3 * 4)) + (5 - 6) * (7 * 8)", expect!["1 - 2 - 3 * 4 + (5 - 6) * (7 * 8)"]);
    check("λf. (f 1) * (f (f 2)) - (f 3) 4", expect!["λf. f 1 * f (f 2) - f 3 4"]);
    check("λn. n-1", expect!["λn. n - 1"]);
}

#[test]
fn an_open_form_reaches_as_far_right_as_it_can() {
    check("λf. f λx. x 1 + 2", expect!["λf. f (λx. x 1 + 2)"]);
    check("1 + ifz 0 then 2 else 3 * 4 + 5", expect!["1 + (ifz 0 then 2 else 3 * 4 + 5)"]);
    check(
        "ifz ifz 0 then 1 else 2 then λx. x else let y = 1 in y + 1",
        expect!["ifz ifz 0 then 1 else 2 then λx. x else (λy. y + 1) 1"],
    );
    check("letrec a = letrec b = a in b and c = a in c", expect!["letrec a = letrec b = a in b and c = a in c"]);
}

#[test]
fn sugar_and_comments() {
    check("\\x y' z₁. {- a {- nested -} é -} λx.x -- to the end", expect!["λx y' z₁ x. x"]);
    check("λe\u{301}. é", expect!["λé. é"]);
    check("123456789012345678901234567890", expect!["123456789012345678901234567890"]);
}

#[test]
fn a_syntax_error_has_its_place() {
    check(
        "let x = (1 + 2 in x",
        expect![[r#"
        error[lambda-syntax]: expected `)`, found `in`
          ┌─ Test.agda:1:16
          │
        1 │ let x = (1 + 2 in x
          │         -      ^^
          │         │
          │         this `(` needs it"#]],
    );
    check(
        "letrec f x = x in f",
        expect![[r#"
        error[lambda-syntax]: expected `=`, found `x`
          ┌─ Test.agda:1:10
          │
        1 │ letrec f x = x in f
          │ ------   ^
          │ │
          │ this `letrec` needs it
          │
          = help: parameters go in a λ, as in `f = λx. …`"#]],
    );
    check(
        "λx → x",
        expect![[r#"
        error[lambda-syntax]: the character `→` has no meaning in a λ-program
          ┌─ Test.agda:1:4
          │
        1 │ λx → x
          │    ^"#]],
    );
    check(
        "ifz 0 then 1\n\n",
        expect![[r#"
        error[lambda-syntax]: expected `else`, found the end of the program
          ┌─ Test.agda:1:13
          │
        1 │ ifz 0 then 1
          │ ---         ^
          │ │
          │ this `ifz` needs it"#]],
    );
    check(
        "1 {- 2",
        expect![[r#"
        error[lambda-syntax]: this comment is never closed
          ┌─ Test.agda:1:3
          │
        1 │ 1 {- 2
          │   ^^
          │
          = help: end it with `-}`"#]],
    );
    check(
        "2x",
        expect![[r#"
        error[lambda-syntax]: a number runs into a name
          ┌─ Test.agda:1:1
          │
        1 │ 2x
          │ ^^
          │
          = help: put a space between them, or begin the name with a letter"#]],
    );
    check(
        "",
        expect![[r#"
        error[lambda-syntax]: expected an expression, found the end of the program
          ┌─ Test.agda:1:1
          │
        1 │
          │ ^"#]],
    );
}

#[test]
fn every_unbound_name_is_reported() {
    check(
        "letrec count = λn. cuont n in n",
        expect![[r#"
        error[lambda-unbound]: `cuont` is not bound
          ┌─ Test.agda:1:20
          │
        1 │ letrec count = λn. cuont n in n
          │                    ^^^^^ no λ, `let` or `letrec` around it binds this name
          │
          = help: did you mean `count`?

        error[lambda-unbound]: `n` is not bound
          ┌─ Test.agda:1:31
          │
        1 │ letrec count = λn. cuont n in n
          │                               ^ no λ, `let` or `letrec` around it binds this name"#]],
    );
    check(
        "let x = x in x",
        expect![[r#"
        error[lambda-unbound]: `x` is not bound
          ┌─ Test.agda:1:9
          │
        1 │ let x = x in x
          │         ^ no λ, `let` or `letrec` around it binds this name"#]],
    );
    check(
        "letrec f = 1 and f = 2 in f",
        expect![[r#"
        error[lambda-duplicate]: `f` is defined twice in one `letrec`
          ┌─ Test.agda:1:18
          │
        1 │ letrec f = 1 and f = 2 in f
          │        -         ^
          │        │
          │        first defined here"#]],
    );
}

#[test]
fn a_huge_program_meets_a_limit() {
    let far_variables = format!("λx. λ{}. {}", "y ".repeat(1_000), "x ".repeat(1_000));
    let cases = [
        ("(".repeat(NESTING as usize + 1), Limit::Nesting(NESTING)),
        ("1".repeat(Limit::Digits.maximum() + 1), Limit::Digits),
        ("1+".repeat(Limit::Size.maximum()), Limit::Size),
        (far_variables, Limit::Size),
    ];
    for (text, limit) in cases {
        assert_eq!(read(&text).unwrap_err()[0].kind, ReadErrorKind::Limit(limit));
    }
}

#[test]
fn a_deep_program_within_the_limits_is_read_and_printed() {
    let depth = NESTING as usize;
    assert_eq!(show(&read(&format!("{}7{}", "(".repeat(depth), ")".repeat(depth))).unwrap()), "7");
    let sum = vec!["1"; 50_000].join(" + ");
    assert_eq!(show(&read(&sum).unwrap()), sum);
}

#[test]
fn variables_are_drawn_as_edges_that_lead_back() {
    let tree = read("letrec r = (λx. x) r in r").unwrap();
    expect![[r#"
        digraph term {
          ordering=out;
          node [shape=plaintext];
          subgraph cluster_recursion {
            label="a recursive variable is its definition";
            recursion0 [label="x"];
            recursion1 [label="λx"];
            recursion1 -> recursion0;
            recursion2 [label="r"];
            recursion3 [label="@"];
            recursion3 -> recursion1;
            recursion3 -> recursion2;
            recursion4 [label="r"];
            recursion5 [label="letrec"];
            recursion5 -> recursion3 [label=" r"];
            recursion5 -> recursion4 [label=" in"];
            recursion2 -> recursion3 [style=dashed, color=red, constraint=false];
            recursion4 -> recursion3 [style=dashed, color=red, constraint=false];
          }
          subgraph cluster_references {
            label="a variable refers to what binds it";
            references0 [label="x"];
            references1 [label="λx"];
            references1 -> references0;
            references2 [label="r"];
            references3 [label="@"];
            references3 -> references1;
            references3 -> references2;
            references4 [label="r"];
            references5 [label="letrec"];
            references5 -> references3 [label=" r"];
            references5 -> references4 [label=" in"];
            references0 -> references3 [style=dashed, color=red, constraint=false];
            references2 -> references3 [style=dashed, color=red, constraint=false];
            references4 -> references3 [style=dashed, color=red, constraint=false];
          }
        }
    "#]]
    .assert_eq(&draw(&tree, &[Cycles::Recursion, Cycles::References]));
}

/// Text of any shape gives a term or errors that point into it, and a printed term prints the same again.
#[test]
fn fuzz_the_lambda_reader() {
    const WORDS: &str = "x y 0 12 λx. \\y. λ . = ( ) + - * let letrec and in ifz then else {- -} --";
    let accepted = std::cell::Cell::new(0);
    Fuzzer::new(samples("lam"), WORDS).run_on_text(|text, traits| match read(text) {
        Ok(tree) => {
            accepted.set(accepted.get() + 1);
            let (kind, printed) = (|id| std::mem::discriminant(&tree[id]), show(&tree));
            for (id, node) in tree.nodes() {
                traits.note((kind(id), Vec::from_iter(node.children().into_iter().take(3).map(|(it, _)| kind(it)))));
            }
            assert_eq!(read(&printed).map(|again| show(&again)), Ok(printed));
        }
        Err(errors) => {
            assert!(errors.iter().all(|error| text.get(error.span.range()).is_some()));
            assert!(!render::for_test(text, errors.iter().map(read_diagnostic)).is_empty());
            traits.note((std::mem::discriminant(&errors[0].kind), errors.len()));
        }
    });
    assert!(accepted.get() > 50, "only {} texts were programs", accepted.get());
}
