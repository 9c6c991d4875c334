use super::{ErrorKind, Format, Limits, parse, parse_expression};
use crate::syntax::Limit;

/// What opens one level, and what closes it.
const NESTINGS: [(&str, &str); 8] = [
    ("(", ")"),
    ("λ x → ", ""),
    ("A → ", ""),
    ("let y = a in ", ""),
    ("do ", ""),
    ("λ { x → ", "}"),
    ("record { x = ", "}"),
    ("x where y = ", ""),
];

fn nested((open, close): (&str, &str), depth: usize) -> String {
    format!("f = {}a{}", open.repeat(depth), close.repeat(depth))
}

fn limit_passed(text: &str, limits: Limits) -> Option<Limit> {
    parse(text, Format::Plain, limits).errors.iter().find_map(|error| match error.kind {
        ErrorKind::Limit(limit) => Some(limit),
        _ => None,
    })
}

#[test]
fn each_kind_of_nesting_counts() {
    let limits = Limits { nesting: 40, ..Limits::default() };
    for nesting in NESTINGS {
        assert_eq!(limit_passed(&format!("{}\n", nested(nesting, 15)).repeat(9), limits), None, "{nesting:?}");
        assert_eq!(limit_passed(&nested(nesting, 41), limits), Some(Limit::Nesting(40)), "{nesting:?}");
    }
}

#[test]
fn each_binder_of_one_lambda_counts() {
    let passed = |binders| {
        limit_passed(&format!("f = λ {}→ a", "x ".repeat(binders)), Limits { nesting: 40, ..Limits::default() })
    };
    assert_eq!([passed(30), passed(41)], [None, Some(Limit::Nesting(40))]);
}

#[test]
fn each_rewrite_counts() {
    let text = format!("f x rewrite e{} = a", " | e".repeat(41));
    assert_eq!(limit_passed(&text, Limits { nesting: 40, ..Limits::default() }), Some(Limit::Nesting(40)));
}

#[test]
fn a_deep_tree_is_built_cloned_and_dropped_on_a_small_stack() {
    const DEPTH: usize = 5_000;
    let others = ["private ".repeat(DEPTH), nested((". ", ""), DEPTH), format!("f {}a = b", "x@".repeat(DEPTH))];
    for text in NESTINGS.map(|nesting| nested(nesting, DEPTH)).into_iter().chain(others) {
        let work = move || {
            let parsed = parse(&text, Format::Plain, Limits::default());
            drop(parsed.file.clone());
            parsed.errors.len()
        };
        assert_eq!(std::thread::Builder::new().stack_size(400 << 10).spawn(work).unwrap().join().unwrap(), 0);
    }
}

#[test]
fn a_long_list_is_flat() {
    let list = parse_expression(&("x ∷ ".repeat(30_000) + "[]"), Limits::default()).unwrap();
    assert_eq!(list.items().len(), 60_001);
}

#[test]
fn tokens_and_digits_are_bounded() {
    let limits = Limits { tokens: 3, ..Limits::default() };
    assert_eq!(limit_passed("f = a -- b", limits), None);
    for text in ["f = a b", "f = A.b", "f = 1000", "{-# REWRITE a b #-}"] {
        assert_eq!(limit_passed(text, limits), Some(Limit::Tokens(3)), "{text}");
    }
    assert_eq!(limit_passed(&format!("f = {}", "9".repeat(200_001)), Limits::default()), Some(Limit::Digits(200_000)));
}

#[test]
fn signatures_that_double_each_other_count_as_their_copies() {
    let text = nested(("let a b : ", " in c"), 60);
    assert_eq!(limit_passed(&text, Limits { tokens: 9_000, ..Limits::default() }), Some(Limit::Tokens(9_000)));
}

#[test]
fn reading_stops_after_many_errors() {
    assert_eq!(parse(&")\n".repeat(1000), Format::Plain, Limits::default()).errors.len(), 50);
}
