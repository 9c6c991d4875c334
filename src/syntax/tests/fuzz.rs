//! What holds of each reader for any text.

use super::{Format, Limits, outline, parse, parse_expression};
use crate::fuzz::{Fuzzer, explained_programs, samples};
use crate::report::render::{self, Colour};
use crate::report::{self, Source, Sources};
use crate::syntax::lexer::{Lexer, number, quoted};
use crate::syntax::{TokenKind, layout};

const WORDS: &str = r#"a B.c _+_ _ 1 -2.5 1e9 0x 0b1 " ' \ \x \^ \SOH \& λ → ∀ . .. ... … ; : = | @ @0 @tactic ? ( ) { } {{ }}
    ⦃ ⦄ (| |) ⦇ ⦈ {- -} -- {! !} {-# #-} OPTIONS DISPLAY FOREIGN INLINE CATCHALL BUILTIN POLARITY WARNING_ON_USAGE let in
    where do with rewrite using hiding public ← module open import as record data codata field instance overlap private
    abstract opaque unfolding interleaved mutual macro postulate primitive variable constructor coinductive eta-equality
    pattern syntax infix renaming to quote unquoteDecl corec[ corec[trace] ] iterator finally after
    ``` ```agda :: \begin{code} \end{code} #+begin_src agda2 #+end_src"#;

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

/// Starts from the paragraphs of the library and the examples, and from the programs that explain errors.
fn fuzzer() -> Fuzzer {
    let paragraphs = samples("agda").into_iter().flat_map(|text| text.split("\n\n"));
    Fuzzer::new(paragraphs.chain(explained_programs()).chain([PROGRAM; 100]), WORDS)
}

#[test]
fn fuzz_the_lexer() {
    fuzzer().run_on_text(|text, traits| {
        let (mut lexer, mut covered, mut previous) = (Lexer::new(text, 0), Vec::new(), None);
        while let Some(lexeme) = lexer.next() {
            let (kind, span) = (lexeme.token.kind, lexeme.token.span.range());
            let word = &text[span.clone()];
            assert!(lexeme.start <= span.start && !word.is_empty() && span.end <= lexer.offset);
            match kind {
                TokenKind::Literal if word.starts_with(['"', '\'']) => drop(quoted::value(word)),
                TokenKind::Literal => assert!(number::value(word).is_ok()),
                _ => {}
            }
            traits.note((previous.replace(kind), kind, word.len().ilog2()));
            covered.push(lexeme.start..lexer.offset);
        }
        covered.extend(lexer.comments.iter().map(|comment| comment.range()));
        covered.sort_by_key(|range| range.start);
        let is_blank = |start, end| text[start..end].trim().is_empty();
        let end = covered.into_iter().try_fold(0, |end, next| is_blank(end, next.start).then_some(next.end));
        assert!(end.is_some_and(|end| is_blank(end, text.len())), "more than space and comments is skipped");
    });
}

#[test]
fn fuzz_the_layout() {
    fuzzer().run_on_text(|text, traits| {
        for tokens in [layout::file(text, Limits::default()), layout::fragment(text, 0..text.len(), Limits::default())]
        {
            let (mut depth, mut previous) = (0u32, None);
            for token in tokens.map_or(Vec::new(), |read| read.tokens) {
                match token.kind {
                    TokenKind::BeginBlock => depth += 1,
                    TokenKind::EndBlock => depth = depth.checked_sub(1).expect("a block that has begun"),
                    _ => {}
                }
                assert!(text.get(token.span.range()).is_some(), "{token:?}");
                traits.note((previous.replace(token.kind), token.kind, depth.min(3)));
            }
            assert_eq!(depth, 0);
        }
    });
}

#[test]
fn fuzz_the_parser() {
    fuzzer().run_on_text(|text, traits| {
        let (_, literate) = Format::EXTENSIONS[text.len() % Format::EXTENSIONS.len()];
        let errors = [Format::Plain, literate].map(|format| parse(text, format, Limits::default()).errors);
        let source = Source::new("Test.agda", text);
        for error in errors.into_iter().flatten().chain(parse_expression(text, Limits::default()).err()) {
            assert!(text.get(error.span.range()).is_some(), "{error:?}");
            let diagnostic = report::syntax::diagnostic(&error);
            let shown = render::human(&diagnostic, &source, &Sources::default(), Colour::Plain);
            assert!(!shown.contains(|c: char| c.is_control() && c != '\n' && c != '\t'), "{shown:?}");
            match error.kind {
                super::ErrorKind::Lexical(fault, _) => traits.note(fault),
                super::ErrorKind::Unexpected(it) => traits.note((it.found.map(|(kind, _)| kind), it.expected)),
                _ => traits.note(diagnostic.message),
            }
        }
    });
}

#[test]
fn line_endings_and_fences_make_no_difference() {
    let outline_of = |text: &str, format| {
        let parsed = parse(text, format, Limits::default());
        (outline::file(&parsed.file), parsed.errors.len())
    };
    assert_eq!(outline_of(PROGRAM, Format::Plain).1, 0);
    fuzzer().run_on_text(|text, _| {
        let text = text.chars().take(PROGRAM.len()).filter(|c| !"\r`".contains(*c)).chain(['\n']).collect::<String>();
        let expected = outline_of(&text, Format::Plain);
        assert_eq!(outline_of(&text.replace('\n', "\r\n"), Format::Plain), expected);
        assert_eq!(outline_of(&text.replace('\n', "\r"), Format::Plain), expected);
        assert_eq!(outline_of(&format!("Prosé (\n```agda\n{text}```\n"), Format::Markdown), expected);
    });
}
