//! Whole messages, with their suggestions.

use super::{Library, unindent};
use crate::base::Options;
use crate::report::render;
use expect_test::{Expect, expect};

fn check(source: &str, expected: Expect) {
    let text = unindent(source);
    expected.assert_eq(&render::for_test(&text, Library::new().diagnostics(&text, &Options::default()).1));
}

#[test]
fn unknown_names_get_suggestions() {
    check(
        "
        open import Base
        length = a
        x = lenght , (a :: []) , lzero",
        expect![[r#"
            error[unknown-name]: `lenght` is not in scope
              ┌─ Test.agda:3:5
              │
            3 │ x = lenght , (a :: []) , lzero
              │     ^^^^^^
              │
              = help: did you mean `length`?

            error[unknown-name]: `::` is not in scope
              ┌─ Test.agda:3:17
              │
            3 │ x = lenght , (a :: []) , lzero
              │                 ^^
              │
              = help: did you mean `_∷_`?
              = `::` and `∷` only look alike: the first has U+003A U+003A where the second has U+2237

            error[unknown-name]: `lzero` is not in scope
              ┌─ Test.agda:3:26
              │
            3 │ x = lenght , (a :: []) , lzero
              │                          ^^^^^
              │
              = help: did you mean `zero`?
              = help: `open Agda.Primitive` brings it into scope

        "#]],
    );
}

#[test]
fn a_failed_parse_lists_the_operators() {
    check(
        "
        open import Base
        postulate if_then_else_ * : N
        x = a == b == c
        y = if a then b
        z = a + b * c",
        expect![[r#"
            error[no-parse]: the operators in this application do not fit together
              ┌─ Test.agda:3:5
              │
            3 │ x = a == b == c
              │     ^^^^^^^^^^^
              │
              = `_==_` is `infix 4`

            error[no-parse]: the operators in this application do not fit together
              ┌─ Test.agda:4:5
              │
            4 │ y = if a then b
              │     ^^^^^^^^^^^
              │
              = `if_then_else_` needs `else` too

            error[ambiguous-parse]: this application can be read in several ways
              ┌─ Test.agda:5:5
              │
            5 │ z = a + b * c
              │     ^^^^^^^^^
              │
              = it may be `_+_ a (b * c)`
              = it may be `_+_ a (_*_ b c)`
              = `_+_` is `infixl 6`
              = `_*_` is `infixl 7`

        "#]],
    );
}

#[test]
fn a_misspelt_constructor_is_named() {
    check(
        "
        open import Base
        h : N
        h (succ n) = n",
        expect![[r#"
            error[bad-pattern]: this pattern needs a constructor, and `succ` is not one
              ┌─ Test.agda:3:4
              │
            3 │ h (succ n) = n
              │    ^^^^
              │
              = help: did you mean `suc`?

        "#]],
    );
}
