//! Runs the grammar on one declaration at a time, so that an error costs only that declaration.

use super::build::{Context, Parsed};
use super::error::{Error, ErrorKind, Unexpected, excerpt};
use super::grammar::StartParser;
use super::token::{Token, TokenKind};
use super::tree::{Decl, DeclKind};
use crate::base::{Span, stack};
use lalrpop_util::ParseError;

/// The rest of a file with so many errors is not read.
const MAX_ERRORS: usize = 50;

/// The declarations of a file, with `DeclKind::Error` for each one that has an error.
pub(super) fn declarations(context: &mut Context, tokens: &[Token]) -> (Vec<Decl>, Vec<Error>) {
    let mut reader = Reader { context, rest: tokens, errors: Vec::new() };
    (reader.entries(), reader.errors)
}

struct Reader<'a, 't> {
    context: &'a mut Context<'t>,
    rest: &'a [Token],
    errors: Vec<Error>,
}

impl Reader<'_, '_> {
    /// Stops before the `EndBlock` of the block at hand.
    fn entries(&mut self) -> Vec<Decl> {
        let mut decls = Vec::new();
        while let Some(first) = self.rest.first().filter(|first| first.kind != TokenKind::EndBlock) {
            if first.kind == TokenKind::NextLine {
                self.rest = &self.rest[1..];
                continue;
            }
            let container = self.container();
            let entry;
            (entry, self.rest) = self.rest.split_at(length_until(self.rest, None));
            let follows_container = container.is_some();
            decls.extend(container);
            match entry {
                _ if !follows_container => self.entry(entry, &mut decls),
                [] => {}
                [Token { kind: TokenKind::Semicolon, .. }, more @ ..] if !more.is_empty() => {
                    self.entry(more, &mut decls)
                }
                _ if self.errors.len() >= MAX_ERRORS => {}
                _ => self.errors.push(unexpected(self.context.text, entry, 0, Vec::new())),
            }
        }
        decls
    }

    fn entry(&mut self, tokens: &[Token], decls: &mut Vec<Decl>) {
        let import_count = self.context.imports.len();
        if self.errors.len() < MAX_ERRORS {
            match run(self.context, tokens) {
                Ok(Parsed::Declarations(more)) => return decls.extend(more),
                Ok(Parsed::Expression(_)) => {}
                Err(error) => self.errors.push(error),
            }
        }
        self.context.imports.truncate(import_count);
        let span = tokens.iter().map(|token| token.span).reduce(Span::to).unwrap_or_default();
        decls.push(Decl { span, kind: DeclKind::Error });
    }

    /// Reads a module or a block such as `private`: its head with an empty body, and then each entry.
    /// Reads nothing if the entry at hand is not one, or its head has an error.
    fn container(&mut self) -> Option<Decl> {
        use TokenKind::*;
        let keyword = match self.rest.first()?.kind {
            Module => Where,
            Interleaved => Mutual,
            kind @ (Abstract | Instance | Mutual | Opaque | Postulate | Private) => kind,
            _ => return None,
        };
        let (head, body) = self.rest.split_at_checked(length_until(self.rest, Some(keyword)) + 2)?;
        let begin = head.last().filter(|last| last.kind == BeginBlock)?;
        let import_count = self.context.imports.len();
        let parsed = run(self.context, &[head, &[Token { kind: EndBlock, ..*begin }]].concat());
        let Some(mut decl) = parsed.ok().and_then(only_declaration).filter(is_container) else {
            self.context.imports.truncate(import_count);
            return None;
        };
        self.rest = body;
        let entries = stack::deeper(|| self.entries());
        let (end, rest) = self.rest.split_first()?;
        (self.rest, decl.span) = (rest, decl.span.to(end.span));
        match &mut decl.kind {
            DeclKind::Module(module) => module.body = entries,
            DeclKind::Block(_, body) => *body = entries,
            _ => {}
        }
        Some(decl)
    }
}

pub(super) fn only_declaration(parsed: Parsed) -> Option<Decl> {
    match parsed {
        Parsed::Declarations(mut decls) if decls.len() == 1 => decls.pop(),
        _ => None,
    }
}

fn is_container(decl: &Decl) -> bool {
    matches!(decl.kind, DeclKind::Module(_) | DeclKind::Block(..))
}

/// How many tokens come before the end of the entry, or before a `keyword` that is in no inner block.
fn length_until(tokens: &[Token], keyword: Option<TokenKind>) -> usize {
    let mut depth = 0u32;
    let is_end = |token: &Token| {
        match token.kind {
            TokenKind::NextLine | TokenKind::EndBlock if depth == 0 => return true,
            TokenKind::BeginBlock => depth += 1,
            TokenKind::EndBlock => depth -= 1,
            _ => {}
        }
        depth == 0 && Some(token.kind) == keyword
    };
    tokens.iter().position(is_end).unwrap_or(tokens.len())
}

pub(super) fn run(context: &mut Context, tokens: &[Token]) -> Result<Parsed, Error> {
    let text = context.text;
    let mut input = tokens.iter();
    let result =
        StartParser::new().parse(context, input.by_ref().map(|&token| (token.span.start, token, token.span.end)));
    let read = tokens.len() - input.len();
    result.map_err(|error| match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { expected, .. } => unexpected(text, tokens, read - 1, expected),
        ParseError::UnrecognizedEof { expected, .. } => unexpected(text, tokens, read, expected),
        ParseError::ExtraToken { .. } | ParseError::InvalidToken { .. } => {
            unexpected(text, tokens, read - 1, Vec::new())
        }
    })
}

/// The error for the token at `index`, or for the end of the tokens.
fn unexpected(text: &str, tokens: &[Token], index: usize, expected: Vec<String>) -> Error {
    let found = tokens.get(index).filter(|token| !token.span.range().is_empty());
    if let Some(&Token { kind: TokenKind::Invalid(fault), span }) = found {
        return fault.at(span, text);
    }
    let before = &tokens[..index];
    let mut open = Vec::new();
    for token in before {
        if token.kind.opens_bracket() {
            open.push(token.span);
        } else if token.kind.closes_bracket() {
            open.pop();
        }
    }
    // Where something is missing, the place is the last token that there is.
    let last = || before.iter().rfind(|token| !token.span.range().is_empty());
    let unexpected = Unexpected {
        found: found.map(|token| (token.kind, excerpt(text, token.span))),
        expected: expected.iter().filter_map(|quoted| TokenKind::of_terminal(quoted.trim_matches('"'))).collect(),
        unclosed: open.pop(),
    };
    let span = found.or_else(last).map_or(Span::default(), |token| token.span);
    Error { span, kind: ErrorKind::Unexpected(Box::new(unexpected)) }
}
