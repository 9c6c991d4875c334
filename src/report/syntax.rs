//! The errors of `syntax`.

use super::{Diagnostic, Kind};
use crate::base::Span;
use crate::syntax::{
    Error, ErrorKind, Fault, Limit, Malformed, NotationFault, PragmaShape, TokenKind, Unexpected, Warning,
};

pub(crate) fn diagnostic(error: &Error) -> Diagnostic {
    match &error.kind {
        ErrorKind::Lexical(fault, text) => lexical(*fault, text, error.span),
        ErrorKind::Unexpected(details) => unexpected(details, error.span),
        ErrorKind::Malformed(what) => malformed(*what, error.span),
        ErrorKind::Limit(limit) => past_limit(*limit, error.span),
    }
}

pub(crate) fn warning(warning: &Warning) -> Diagnostic {
    let warn = |code, span, message: &str, in_agda| {
        Diagnostic::warning(Kind::Parse, code, span, message).known_to_agda_as(in_agda)
    };
    match *warning {
        Warning::IgnoredAlias(span) => {
            warn("ignored-alias", span, "`as` takes a plain name, so this is ignored", "IllformedAsClause")
        }
        Warning::UnknownAttribute(span) => {
            warn("bad-attribute", span, "this attribute is unknown, and is ignored", "UnknownAttribute")
                .note("an as-pattern is written `name@pattern`")
        }
        Warning::AttributeOnClause(span) => {
            warn("bad-attribute", span, "an attribute on a clause is ignored", "MisplacedAttributes")
        }
        Warning::UnknownPolarity(span) => {
            warn("bad-pragma", span, "this is no polarity, and is read as `*`", "UnknownPolarity")
                .note("the polarities are `*`, `-`, `+`, `++` and `_`")
        }
        Warning::NoPolarities(span) => {
            warn("bad-pragma", span, "this pragma gives no polarity, and is ignored", "EmptyPolarityPragma")
        }
    }
}

fn lexical(fault: Fault, text: &str, span: Span) -> Diagnostic {
    let error = |code, message: &str| Diagnostic::error(Kind::Parse, code, span, message);
    match fault {
        Fault::Tab => error("bad-character", "a tab in code").help("use spaces: layout counts columns"),
        Fault::Unprintable => {
            let code = text.chars().next().map_or(0, u32::from);
            error("bad-character", &format!("the unprintable character U+{code:04X} in code"))
                .help("delete it; an editor may not show it")
        }
        Fault::UnclosedComment => error("unclosed", "this comment has no `-}`").note("comments nest"),
        Fault::CommentOverProse => error("unclosed", "this comment does not end in its block of code"),
        Fault::UnclosedHole => error("unclosed", "this hole has no `!}`"),
        Fault::UnclosedPragma => error("unclosed", "this pragma has no `#-}`").note("a space must come before `#-}`"),
        Fault::UnclosedLiteral => error("unclosed", &format!("this literal has no closing `{text}`")),
        Fault::SeparatedBraces => error("unclosed", "expected `}}`, with nothing between the braces")
            .help("for two pairs of braces, open them as `{ {`"),
        Fault::StrayCommentEnd => error("unexpected-token", "`-}` with no comment to end")
            .help("if a name ends in `-`, put a space before the `}`"),
        Fault::Outdented => error("unexpected-token", "this line starts to the left of the file's first declaration"),
        Fault::BadEscape => error("bad-literal", &format!("`{text}` starts no valid escape")),
        Fault::NotOneCharacter => {
            error("bad-literal", "a character literal holds exactly one character").note("a name cannot start with `'`")
        }
        Fault::Surrogate => error("bad-literal", &format!("`{text}` is a surrogate, and no character")),
        Fault::DoubleUnderscore => error("bad-name", "a name cannot have two underscores in a row"),
        Fault::ReservedPart => error("bad-name", &format!("`{text}` cannot be part of a name"))
            .note("what stands between dots or underscores must be a name on its own, and no keyword or literal"),
    }
}

fn unexpected(Unexpected { found, expected, unclosed }: &Unexpected, span: Span) -> Diagnostic {
    let error = |code, span, message: &str| Diagnostic::error(Kind::Parse, code, span, message);
    let closing = expected.iter().find(|kind| kind.closes_bracket());
    let mut diagnostic = match (found, closing) {
        (Some((TokenKind::Pragma | TokenKind::CatchAll, _)), _) => error("unexpected-token", span, "unexpected pragma"),
        (Some((_, text)), _) => error("unexpected-token", span, &format!("unexpected `{text}`")),
        (None, Some(closing)) => error("unclosed", span, &format!("expected `{}` after this", closing.terminal())),
        (None, None) => error("unexpected-token", span, "something is missing after this"),
    };
    if let Some(wanted) = wanted(expected)
        && (found.is_some() || closing.is_none())
    {
        diagnostic = diagnostic.here(format!("expected {wanted}"));
    }
    if let (Some(opening), Some(_)) = (unclosed, closing) {
        diagnostic = diagnostic.label(*opening, "this is still open");
    }
    match found {
        None => diagnostic.note("a line goes on with the one before only if it is indented further"),
        Some((TokenKind::Where, _)) if expected.contains(&TokenKind::Postulate) => {
            diagnostic.help("indent `where` further than the clause that it belongs to")
        }
        Some((TokenKind::Equals, _)) if expected.contains(&TokenKind::Module) => {
            diagnostic.note("a clause starts in the column of its signature; in a type, equality is `≡`")
        }
        Some((TokenKind::Codata, _)) => diagnostic.help("use a `coinductive` record, or `∞` in a `data` type"),
        Some((kind, text)) if is_keyword(*kind, text) && expected.contains(&TokenKind::Name) => {
            diagnostic.note(format!("`{text}` is a keyword, so it cannot be a name"))
        }
        Some(_) => diagnostic,
    }
}

fn is_keyword(kind: TokenKind, text: &str) -> bool {
    TokenKind::reserved(text) == Some(kind) && text.starts_with(|c: char| c.is_ascii_alphabetic())
}

/// What could come next, if that is quickly said.
fn wanted(expected: &[TokenKind]) -> Option<String> {
    use TokenKind::*;
    let describe = |kind: &TokenKind| match kind {
        Name => Some("a name".to_owned()),
        Literal => Some("a literal".to_owned()),
        Qualified | NextLine | EndBlock => None,
        Semicolon if !expected.contains(&CloseParen) && !expected.contains(&CloseBrace) => None,
        _ => Some(format!("`{}`", kind.terminal())),
    };
    let is_complete = expected.iter().any(|kind| matches!(kind, Bar | Arrow | Where) || kind.closes_bracket());
    let names: Vec<String> = match () {
        // A `where` block may follow any declaration that is complete, and is seldom what was meant.
        _ if expected.contains(&Module) && expected.contains(&Where) && !expected.contains(&Postulate) => {
            vec!["the end of the declaration".to_owned()]
        }
        _ if expected.contains(&Postulate) => vec!["a declaration".to_owned()],
        _ if expected.contains(&Lambda) && !is_complete => vec!["an expression".to_owned()],
        // After items, more of them may always come: name only what ends the list.
        _ if expected.contains(&Hole) => {
            let ends_items =
                |kind: &&TokenKind| matches!(kind, Arrow | Colon | Equals | Where) || kind.closes_bracket();
            expected.iter().filter(ends_items).filter_map(describe).collect()
        }
        _ => expected.iter().filter_map(describe).collect(),
    };
    match names.as_slice() {
        [only] => Some(only.clone()),
        [most @ .., last] if most.len() < 3 => Some(format!("{} or {last}", most.join(", "))),
        _ => None,
    }
}

fn malformed(what: Malformed, span: Span) -> Diagnostic {
    use Malformed::*;
    let error = |code, message: &str| Diagnostic::error(Kind::Parse, code, span, message);
    match what {
        NotAName => error("bad-name", "expected a plain name"),
        NotABinder => error("bad-binder", "expected a variable to bind"),
        NotAPattern => error("not-a-pattern", "this is not a pattern")
            .note("a signature has one colon, with a space on each side, as in `f : A → B`"),
        NotAnApplication => error("unexpected-token", "a function type needs brackets here"),
        BindingAsExpression => {
            error("bad-binder", "a binding where an expression must stand").help("a telescope needs a `→` after it")
        }
        ExpressionInTelescope => error("bad-binder", "a telescope holds only bindings with types")
            .help("put a `→` between a binding and a type, or a `∀` before variables with no type"),
        LambdaWithoutBody => error("bad-lambda", "this λ has no body").help("write `λ x → e`, `λ { p → e }` or `λ ()`"),
        AbsurdLambdaWithBody => error("bad-lambda", "an absurd λ cannot have a body"),
        ModuleInRecordUpdate => error("unexpected-token", "a record update takes only `field = value`"),
        IncompleteBind => error("bad-bind", "expected `pattern ← expression`, with one `←`"),
        WhereWithoutBind => error("bad-bind", "only a statement `pattern ← expression` can have a `where`")
            .help("a `where` for the whole clause must not be indented further than the statements"),
        StepAfterWith => {
            error("bad-clause-form", "`rewrite`, `using` and `with p ← e` must come before a plain `with`")
        }
        SignatureWithClauseParts => error("bad-clause-form", "a signature cannot have `with`, `rewrite` or `where`"),
        OverlapWithoutInstance => error("bad-attribute", "`overlap` is only for fields in `{{ }}`"),
        ConflictingAttribute => error("bad-attribute", "this attribute conflicts with an earlier one, or with a dot"),
        MisplacedAttribute => error("bad-attribute", "an attribute cannot stand here"),
        FixityLevel => error("bad-literal", "a precedence is a number"),
        RenamingWithoutTo => error("unexpected-token", "expected `to`"),
        UselessImportArguments => error("bad-module-form", "an import with arguments needs `open` or `as`"),
        ParametersOnInstanceApplication => error("bad-module-form", "a module defined by `{{...}}` has no parameters"),
        AfterTopLevelModule => error("bad-module-form", "a declaration after the end of the top-level module")
            .help("indent it like the rest of the module"),
        SynonymParameter => error("bad-binder", "a parameter of a pattern synonym is a plain name, perhaps in braces"),
        Notation(fault) => error("bad-notation", notation(fault)),
        UnknownPragma => error("bad-pragma", "unknown pragma"),
        PragmaArguments(shape) => error("bad-pragma", &format!("this pragma takes {}", arguments(shape))),
        UnknownSolver => error("bad-solver", "unknown solver").note(SOLVERS),
        SolverArguments => error("bad-solver", "wrong arguments for this solver").note(SOLVERS),
    }
}

const SOLVERS: &str = "the solvers are `iterator e`, `constructor [e]`, `gaussian [e]`, `custom unknown solve`,\n\
                       `trace [ignoring x…]` and `search [unpruned] [ignoring x…]`";

fn notation(fault: NotationFault) -> &'static str {
    match fault {
        NotationFault::OperatorName => "`syntax` is only for a name with no underscores",
        NotationFault::NotAHole => "expected `x`, `{x}` or `(λ x → y)`",
        NotationFault::RepeatedName => "a `syntax` declaration has each variable once on each side",
        NotationFault::UnusedName => "the notation does not use this variable",
        NotationFault::AdjacentHoles => "a word must stand between two arguments of a notation",
        NotationFault::OnlyAHole => "a notation cannot be a lone argument",
    }
}

fn arguments(shape: PragmaShape) -> &'static str {
    match shape {
        PragmaShape::Nothing => "no arguments",
        PragmaShape::Words => "words with no quotes",
        PragmaShape::Name => "one name",
        PragmaShape::Names => "one or more names",
        PragmaShape::WordAndName => "a keyword and then a name",
        PragmaShape::NameAndPolarities => "a name and then any of `*`, `-`, `+`, `++` and `_`",
        PragmaShape::NameAndString => "a name and a string",
        PragmaShape::String => "a string",
        PragmaShape::Equation => "an equation `pattern = expression`",
    }
}

fn past_limit(limit: Limit, span: Span) -> Diagnostic {
    let error = |message: String| Diagnostic::error(Kind::Limit, "syntax-limit", span, message);
    match limit {
        Limit::Bytes(most) => error(format!("the text is past the limit of {most} bytes")),
        Limit::Tokens(most) => {
            error(format!("the text is past the limit of {most} tokens")).help("raise it with `--max-tokens`")
        }
        Limit::Nesting(most) => {
            error(format!("this is nested past the limit of {most} levels")).help("raise it with `--max-nesting`")
        }
        Limit::Digits(most) => error(format!("this number is past the limit of {most} digits")),
    }
}

#[cfg(test)]
mod tests {
    use crate::report::render::for_test;
    use crate::syntax::{Format, Limits, parse};
    use expect_test::expect;

    fn messages(text: &str) -> String {
        for_test(text, parse(text, Format::Plain, Limits::default()).errors.iter().map(super::diagnostic))
    }

    #[test]
    fn an_unexpected_token_says_what_could_come() {
        let text =
            "a = f (x\nb =\ndata D : Set = c\nd = (x}\nfield record : A\nmodule M\ne = let x = y\nopen M using x";
        expect![[r#"
            error[unclosed]: expected `)` after this
              ┌─ Test.agda:1:8
              │
            1 │ a = f (x
              │       -^
              │       │
              │       this is still open
              │
              = a line goes on with the one before only if it is indented further

            error[unexpected-token]: something is missing after this
              ┌─ Test.agda:2:3
              │
            2 │ b =
              │   ^ expected an expression
              │
              = a line goes on with the one before only if it is indented further

            error[unexpected-token]: unexpected `=`
              ┌─ Test.agda:3:14
              │
            3 │ data D : Set = c
              │              ^ expected `where`

            error[unexpected-token]: unexpected `}`
              ┌─ Test.agda:4:7
              │
            4 │ d = (x}
              │     - ^ expected `)`
              │     │
              │     this is still open

            error[unexpected-token]: unexpected `:`
              ┌─ Test.agda:5:14
              │
            5 │ field record : A
              │              ^

            error[unexpected-token]: something is missing after this
              ┌─ Test.agda:6:8
              │
            6 │ module M
              │        ^ expected `where` or `=`
              │
              = a line goes on with the one before only if it is indented further

            error[unexpected-token]: something is missing after this
              ┌─ Test.agda:7:13
              │
            7 │ e = let x = y
              │             ^ expected `in`
              │
              = a line goes on with the one before only if it is indented further

            error[unexpected-token]: unexpected `x`
              ┌─ Test.agda:8:14
              │
            8 │ open M using x
              │              ^ expected `(`

        "#]]
        .assert_eq(&messages(text));
    }

    #[test]
    fn characters_that_cannot_be_seen_are_named() {
        expect![[r#"
            error[bad-character]: the unprintable character U+0007 in code
              ┌─ Test.agda:1:2
              │
            1 │ a␇ : Set
              │
              │
              = help: delete it; an editor may not show it

            error[bad-character]: a tab in code
              ┌─ Test.agda:2:4
              │
            2 │ b = c
              │    ^
              │
              = help: use spaces: layout counts columns

        "#]]
        .assert_eq(&messages("a\u{7} : Set\nb =\tc"));
    }
}
