//! Inputs that are long, deep or wildly ambiguous.

use super::Library;
use crate::base::Options;
use crate::scope::tree::{Argument, DeclKind, Expr, ExprKind, Rhs};
use crate::scope::{ErrorKind, Limit};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn errors(body: &str) -> Vec<ErrorKind> {
    let checked =
        Library::new().scope(&format!("module Test where\nopen import Base\n{body}"), "Test", &Options::default());
    checked.errors.into_iter().map(|error| error.kind).collect()
}

/// The right side of the last definition.
fn right_side(library: &Library, text: &str) -> Expr {
    let checked = library.scope(&format!("open import Base\n{text}"), "Test", &Options::default());
    assert_eq!(checked.errors, []);
    let mut decls = &checked.file.decls[..];
    loop {
        match &decls.last().unwrap().kind {
            DeclKind::Section(section) => decls = &section.body,
            DeclKind::Block(members) => decls = members,
            DeclKind::Function(function) => match &function.clauses[0].rhs {
                Rhs::Expr(rhs) => return rhs.clone(),
                other => panic!("{other:?}"),
            },
            other => panic!("{other:?}"),
        }
    }
}

fn depth(mut expr: &Expr, side: usize) -> usize {
    let mut depth = 0;
    while let ExprKind::App(_, arguments) = &*expr.kind
        && let Argument::Value(passed) = &arguments[side]
    {
        (expr, depth) = (&passed.value, depth + 1);
    }
    depth
}

#[test]
fn long_chains_stay_within_the_step_limit() {
    let library = Library::new();
    assert_eq!(depth(&right_side(&library, &format!("x = {}[]", "f a ∷ ".repeat(20_000))), 1), 20_000);
    assert_eq!(depth(&right_side(&library, &format!("x = a{}", " + b * c".repeat(20_000))), 0), 20_000);
}

#[test]
fn deep_phrases_do_not_overflow_the_stack() {
    assert_eq!(errors(&format!("h : N\nh ({}[]) = a", "_ ∷ ".repeat(20_000))), []);
    assert_eq!(errors(&format!("postulate ⟦_⟧ : N\nx = {}a{}", "⟦ ".repeat(10_000), " ⟧".repeat(10_000))), []);
    assert_eq!(errors(&format!("postulate _>>_ : N\nx = do\n{}", "  a\n".repeat(10_000))), []);
}

#[test]
fn wild_ambiguity_meets_a_limit() {
    assert_eq!(errors(&format!("postulate ∷ : N\nx = {}[]", "a ∷ ".repeat(600))), [ErrorKind::Limit(Limit::Readings)]);
}

#[test]
fn what_multiplies_meets_a_limit() {
    let chain = |count, link: &dyn Fn(usize) -> String| (0..count).map(link).collect::<String>();
    let aliases = chain(300, &|n| format!("module M{} = M{n}\n", n + 1));
    assert_eq!(errors(&format!("module M0 where\n{aliases}")), [ErrorKind::Limit(Limit::Applications)]);
    let reopened = chain(300, &|n| format!("module M{} (n : N) where open M{n} n public\n", n + 1));
    assert_eq!(errors(&format!("module M0 (n : N) where x = a\n{reopened}"))[0], ErrorKind::Limit(Limit::Applications));
    let withs =
        "... | _ with a | a | a | a | a | a | a | a | a | a\n... | _ | _ | _ | _ | _ | _ | _ | _ | _ | _ with a\n"
            .repeat(100);
    assert_eq!(errors(&format!("h : N\nh with a\n{withs}")), [ErrorKind::Limit(Limit::WithPatterns)]);
}

/// A tree of operators, written with every parenthesis and with only those that its level needs.
#[derive(Clone, Debug)]
struct Written {
    full: String,
    bare: String,
    level: u8,
}

fn operator_trees() -> impl Strategy<Value = Written> {
    // The word, its level, and the levels that its operands need.
    const INFIX: [(&str, u8, u8, u8); 5] =
        [("==", 4, 5, 5), ("∷", 5, 6, 5), ("+", 6, 6, 7), ("-", 6, 6, 7), ("*", 7, 7, 8)];
    let at = |tree: &Written, level| if tree.level >= level { tree.bare.clone() } else { format!("({})", tree.bare) };
    let leaf = prop::sample::select(&["a", "b", "c"][..]).prop_map(|name| Written {
        full: name.into(),
        bare: name.into(),
        level: 99,
    });
    leaf.prop_recursive(6, 40, 2, move |inner| {
        (0..INFIX.len() + 3, inner.clone(), inner).prop_map(move |(choice, left, right)| {
            let (name, bare, level) = match (INFIX.get(choice), choice.saturating_sub(INFIX.len())) {
                (Some(&(word, level, l, r)), _) => {
                    (format!("_{word}_"), format!("{} {word} {}", at(&left, l), at(&right, r)), level)
                }
                (None, 0) => ("if_then_".into(), format!("if {} then {}", left.bare, at(&right, 1)), 1),
                (None, 1) => ("_[_]".into(), format!("{} [ {} ]", at(&left, 9), right.bare), 9),
                (None, _) => ("f".into(), format!("f {} {}", at(&left, 99), at(&right, 99)), 98),
            };
            Written { full: format!("{name} ({}) ({})", left.full, right.full), bare, level }
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn needless_parentheses_can_be_left_out(tree in operator_trees()) {
        let library = Library::new();
        let shown = |expr: &str| {
            let text = format!("open import Base\npostulate if_then_ _[_] : N\ninfix 1 if_then_\ninfix 9 _[_]\nx = {expr}");
            super::show::file(&library.scope(&text, "Test", &Options::default()), &library)
        };
        prop_assert_eq!(shown(&tree.bare), shown(&tree.full));
    }
}
