use super::{Format, Limits, outline, parse, parse_expression};
use crate::syntax::lexer::Lexer;
use crate::syntax::{TokenKind, layout};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const PIECES: &str = r#"a B.c _+_ _ 1 -2.5 0x " ' \ λ → ∀ . .. ... ; : = | @ @0 ? ( ) { } {{ }} ⦃ ⦄ (| |) {- -} -- {! !}
    {-# #-} OPTIONS DISPLAY FOREIGN INLINE CATCHALL let in where do with rewrite using ← module open import as record
    data field instance private constructor pattern syntax infix renaming to corec[ corec[trace] ] iterator finally after
    ``` :: \begin{code} \end{code} #+end_src"#;

const PROGRAM: &str = r#"{-# OPTIONS --safe #-}
module M (A : Set) where
open import N using (x ; module X) renaming (y to z) -- why
private variable a b : A
record R {n} : Set where
  constructor _,_
  field {{i}} : ∀ {x} .(y : A) → B
corec[iterator []] f : A → A
f (c x) with g x in p
... | 'y' = λ where
  .h → do z ← let w = "\n" in w
          ⦇ k (record { l = λ { () } }) ⦈
 where {- here -} m = 1.5
finally f _ after f y = res
syntax S (λ x → B) = ⟨ x ⟩ B
{-# DISPLAY f x = g #-}
"#;

fn holds<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap();
}

/// Mostly pieces of Agda, which reach further into the grammar than other text.
fn piece() -> impl Strategy<Value = String> {
    let word = select(PIECES.split_whitespace().collect::<Vec<_>>());
    let gap = select(&["", " ", " ", " ", " ", "\n", "\n ", "\n   ", "\r\n"][..]);
    prop_oneof![
        20 => (word, gap).prop_map(|(word, gap)| [word, gap].concat()),
        1 => any::<char>().prop_map(String::from),
    ]
}

fn soup() -> impl Strategy<Value = String> {
    prop::collection::vec(piece(), 0..30).prop_map(|pieces| pieces.concat())
}

/// The program, with a few stretches replaced.
fn mutant() -> impl Strategy<Value = String> {
    prop::collection::vec((any::<Index>(), 0..4usize, piece()), 0..4).prop_map(|edits| {
        let mut text: Vec<char> = PROGRAM.chars().collect();
        for (place, length, piece) in edits {
            let start = place.index(text.len() - length);
            text.splice(start..start + length, piece.chars());
        }
        text.into_iter().collect()
    })
}

fn outline_of(text: &str, format: Format) -> (String, usize) {
    let parsed = parse(text, format, Limits::default());
    (outline::file(&parsed.file), parsed.errors.len())
}

#[test]
fn the_lexer_advances_and_skips_only_space_and_comments() {
    holds(1000, soup(), |text| {
        let mut lexer = Lexer::new(&text, 0);
        let mut covered = Vec::new();
        while let Some(lexeme) = lexer.next() {
            let span = lexeme.token.span.range();
            assert!(lexeme.start <= span.start && !text[span.clone()].is_empty() && span.end <= lexer.offset);
            covered.push(lexeme.start..lexer.offset);
        }
        covered.extend(lexer.comments.iter().map(|comment| comment.range()));
        assert!(text.char_indices().all(|(at, c)| c.is_whitespace() || covered.iter().any(|it| it.contains(&at))));
    });
}

#[test]
fn blocks_are_balanced() {
    holds(1000, prop_oneof![soup(), mutant()], |text| {
        let tokens = layout::file(&text, Limits::default()).unwrap().tokens;
        let depth = tokens.iter().try_fold(0u32, |depth, token| match token.kind {
            TokenKind::BeginBlock => Some(depth + 1),
            TokenKind::EndBlock => depth.checked_sub(1),
            _ => Some(depth),
        });
        assert_eq!(depth, Some(0));
    });
}

#[test]
fn any_text_gives_a_tree_and_errors_that_lie_in_it() {
    let format = prop_oneof![3 => Just(Format::Plain), 1 => select(Format::EXTENSIONS).prop_map(|(_, format)| format)];
    holds(1000, (prop_oneof![soup(), mutant()], format), |(text, format)| {
        let errors = parse(&text, format, Limits::default()).errors;
        for error in errors.into_iter().chain(parse_expression(&text, Limits::default()).err()) {
            assert!(text.get(error.span.range()).is_some(), "{error:?}");
        }
    });
}

#[test]
fn line_endings_and_fences_make_no_difference() {
    assert_eq!(outline_of(PROGRAM, Format::Plain).1, 0);
    holds(200, mutant(), |text| {
        let text = text.replace(['\r', '`'], "") + "\n";
        let expected = outline_of(&text, Format::Plain);
        assert_eq!(outline_of(&text.replace('\n', "\r\n"), Format::Plain), expected);
        assert_eq!(outline_of(&text.replace('\n', "\r"), Format::Plain), expected);
        assert_eq!(outline_of(&format!("Prosé (\n```agda\n{text}```\n"), Format::Markdown), expected);
    });
}
