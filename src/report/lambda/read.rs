//! Messages about a `.lam` file that cannot be read.

use crate::lambda::{Expected, Limit, ReadError, ReadErrorKind, Token};
use crate::report::{Diagnostic, Kind, spelling};

pub(crate) fn diagnostic(error: &ReadError) -> Diagnostic {
    let syntax = |message: String| Diagnostic::error(Kind::Parse, "lambda-syntax", error.span, message);
    match &error.kind {
        ReadErrorKind::StrayCharacter(c) => {
            syntax(format!("the character `{}` has no meaning in a λ-program", c.escape_debug()))
        }
        ReadErrorKind::UnclosedComment => syntax("this comment is never closed".into()).help("end it with `-}`"),
        ReadErrorKind::MalformedNumber => {
            syntax("a number runs into a name".into()).help("put a space between them, or begin the name with a letter")
        }
        ReadErrorKind::Unexpected { expected, found, opened } => {
            let wanted = match expected {
                Expected::Expression => "an expression".into(),
                Expected::Name => "a name".into(),
                Expected::Token(token) => describe(token),
            };
            let mut diagnostic = syntax(format!("expected {wanted}, found {}", describe(found)));
            if let Some((token, span)) = opened {
                diagnostic = diagnostic.label(*span, format!("this {} needs it", describe(token)));
            }
            match (expected, found, opened) {
                (Expected::Token(Token::Equals), Token::Name(_), _) => {
                    diagnostic.help("parameters go in a λ, as in `f = λx. …`")
                }
                (_, Token::And, Some((Token::Let, _))) => diagnostic.help("only `letrec` takes several definitions"),
                (Expected::Token(Token::Dot), ..) => diagnostic.help("a function is written `λx. body`"),
                _ => diagnostic,
            }
        }
        ReadErrorKind::DuplicateDefinition { name, first } => {
            let message = format!("`{name}` is defined twice in one `letrec`");
            Diagnostic::error(Kind::Scope, "lambda-duplicate", error.span, message).label(*first, "first defined here")
        }
        ReadErrorKind::Unbound { name, similar } => {
            let diagnostic =
                Diagnostic::error(Kind::Scope, "lambda-unbound", error.span, format!("`{name}` is not bound"))
                    .here("no λ, `let` or `letrec` around it binds this name");
            spelling::suggest(diagnostic, name, similar.as_slice())
        }
        ReadErrorKind::Limit(limit) => {
            let maximum = limit.maximum();
            let past = |message: String| Diagnostic::error(Kind::Limit, "lambda-limit", error.span, message);
            match limit {
                Limit::Nesting(_) => past(format!("the program is nested more than {maximum} deep"))
                    .help("raise the limit with `--max-nesting`"),
                Limit::Digits => past(format!("this number has more than {maximum} digits")),
                Limit::Size => past(format!("the term has more than {maximum} nodes")),
            }
        }
    }
}

fn describe(token: &Token) -> String {
    let text = match token {
        Token::End => return "the end of the program".into(),
        Token::Number(_) => return "a number".into(),
        Token::Operator(operator) => return format!("`{}`", operator.symbol()),
        Token::Name(name) => name,
        Token::Lambda => "λ",
        Token::Dot => ".",
        Token::Equals => "=",
        Token::Open => "(",
        Token::Close => ")",
        Token::Let => "let",
        Token::Letrec => "letrec",
        Token::And => "and",
        Token::In => "in",
        Token::Ifz => "ifz",
        Token::Then => "then",
        Token::Else => "else",
    };
    format!("`{text}`")
}
