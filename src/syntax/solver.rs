//! Finds the extent of `corec[…]`, whose brackets are characters of names to the lexer.

use super::lexer::{Lexeme, Lexer};
use super::token::TokenKind;

pub(super) const OPENING: &str = "corec[";

const SOLVERS: [&str; 6] = ["iterator", "constructor", "gaussian", "custom", "trace", "search"];

/// The offset of the balancing `]`, if the declaration at `start` is a signature with a solver.
/// A user's operator `corec[_]` is told apart by what follows the `[`, and by the missing `f :`.
pub(super) fn closing_bracket(text: &str, start: usize) -> Option<usize> {
    let inside = text[start..].strip_prefix(OPENING)?;
    let names_solver = SOLVERS.iter().any(|name| inside.trim_start().starts_with(name));
    if !names_solver && !inside.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    let mut lexer = Lexer::new(text, start + OPENING.len());
    let mut depth = 1u32;
    loop {
        // Stopping at the next solver keeps the search linear over the file.
        let Lexeme { token, start, .. } = lexer.next().filter(|next| !text[next.start..].starts_with(OPENING))?;
        if text[start..].starts_with(['"', '\'', '{']) || token.kind == TokenKind::Literal {
            continue;
        }
        for (index, byte) in text[start..lexer.offset].bytes().enumerate() {
            depth = depth + u32::from(byte == b'[') - u32::from(byte == b']');
            if depth == 0 {
                return starts_signature(text, start + index + 1).then_some(start + index);
            }
        }
    }
}

fn starts_signature(text: &str, start: usize) -> bool {
    let mut lexemes = Lexer::new(text, start).take_while(|next| !text[next.start..].starts_with(OPENING));
    let is_name = |next: &Lexeme| matches!(next.token.kind, TokenKind::Name | TokenKind::Underscore | TokenKind::Dot);
    text[start..].starts_with(char::is_whitespace)
        && lexemes.next().as_ref().is_some_and(is_name)
        && lexemes.find(|next| !is_name(next)).is_some_and(|next| next.token.kind == TokenKind::Colon)
}
