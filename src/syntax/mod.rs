//! From text to the concrete tree: `literate` blanks the prose, `lexer` and `layout` make tokens, and
//! `parser` runs `grammar.lalrpop`, whose actions are in `build`.
//!
//! Uses only `base`.

mod build;
mod characters;
mod error;
mod layout;
mod lexer;
mod literate;
mod parser;
mod solver;
#[cfg(test)]
mod tests;
mod token;
mod top_level;
pub(crate) mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/src/syntax/grammar.rs"
);

pub(crate) use characters::is_name_character;
pub(crate) use error::{Error, ErrorKind, Fault, Limit, Malformed, NotationFault, PragmaShape, Unexpected, Warning};
pub(crate) use literate::{Format, code};
pub(crate) use token::{Token, TokenKind};

use crate::base::Span;
use build::Context;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Limits {
    /// How deep brackets, blocks, arrows and `let`s may lie within each other.
    pub nesting: u32,
    /// Tokens in one file, which bound the memory that its tree takes.
    pub tokens: u32,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { nesting: 20_000, tokens: 3_000_000 }
    }
}

#[derive(Debug)]
pub(crate) struct Parsed {
    /// Empty when the text is past a limit on its size or depth.
    pub file: tree::File,
    /// In order of the text, and at most one for each declaration.
    pub errors: Vec<Error>,
    pub warnings: Vec<Warning>,
}

pub(crate) fn parse(text: &str, format: Format, limits: Limits) -> Parsed {
    parse_within(text, format, limits).unwrap_or_else(|limit| Parsed {
        file: top_level::file(Vec::new(), &mut Vec::new()),
        errors: vec![limit],
        warnings: Vec::new(),
    })
}

fn parse_within(text: &str, format: Format, limits: Limits) -> Result<Parsed, Error> {
    check_length(text)?;
    let code = literate::code(text, format);
    let layout::Tokens { tokens, comments } = layout::file(&code, limits)?;
    let mut context = Context::new(&code, limits);
    let (decls, mut errors) = parser::declarations(&mut context, &tokens);
    let with_prose = comments.iter().find(|comment| literate::holds_prose(text, &code, **comment));
    errors.extend(with_prose.map(|comment| Fault::CommentOverProse.at(*comment, text)));
    let mut file = tree::File { imports: context.imports, comments, ..top_level::file(decls, &mut errors) };
    file.imports.sort_by_key(|import| import.span);
    errors.sort_by_key(|error| error.span);
    Ok(Parsed { file, errors, warnings: context.warnings })
}

pub(crate) fn parse_expression(text: &str, limits: Limits) -> Result<tree::Expr, Error> {
    check_length(text)?;
    let mut tokens = layout::fragment(text, 0..text.len(), limits)?.tokens;
    tokens.insert(0, Token { kind: TokenKind::ExpressionMode, span: Span::default() });
    match parser::run(&mut Context::new(text, limits), &tokens)? {
        build::Parsed::Expression(expr) => Ok(expr),
        build::Parsed::Declarations(_) => Err(Malformed::NotAnApplication.at(Span::default())),
    }
}

/// The tokens of a file as the grammar gets them. There are none if the text is past a limit.
pub(crate) fn tokens(text: &str, format: Format, limits: Limits) -> Vec<Token> {
    let laid_out = check_length(text).and_then(|()| layout::file(&literate::code(text, format), limits));
    laid_out.map(|it| it.tokens).unwrap_or_default()
}

/// Offsets and columns have 32 bits.
fn check_length(text: &str) -> Result<(), Error> {
    if text.len() < u32::MAX as usize { Ok(()) } else { Err(Limit::Bytes(u32::MAX - 1).at(Span::default())) }
}
