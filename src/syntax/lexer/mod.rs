//! Text to tokens, by Agda's rule of the longest match. It never fails: bad text is an `Invalid` token.

pub(super) mod number;
pub(super) mod pragma;
pub(super) mod quoted;
pub(super) mod word;

use super::characters::is_newline;
use super::error::Fault;
use super::token::{Token, TokenKind};
use crate::base::Span;

pub(super) struct Lexer<'t> {
    text: &'t str,
    pub offset: usize,
    pub comments: Vec<Span>,
}

pub(super) struct Lexeme {
    /// The span of an `Invalid` token is only the part at fault.
    pub token: Token,
    pub start: usize,
    /// A line has ended since the token before. One that ends within `{- -}` does not count.
    pub follows_newline: bool,
}

/// How far a token reaches, and the first thing that is wrong with it.
pub(super) struct Extent {
    pub end: usize,
    pub fault: Option<(Fault, Span)>,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, offset: usize) -> Lexer<'t> {
        Lexer { text, offset, comments: Vec::new() }
    }

    fn token(&mut self, first: char) -> Token {
        use TokenKind::*;
        let start = self.offset;
        let (kind, length) = match &self.text.as_bytes()[start..] {
            [b'(', b'|', b')', ..] => (EmptyIdiom, 3),
            [b'(', b'|', ..] if self.text[start + 2..].starts_with(char::is_whitespace) => (OpenIdiom, 2),
            [b'(', ..] => (OpenParen, 1),
            [b')', ..] => (CloseParen, 1),
            [b'|', b')', ..] => (CloseIdiom, 2),
            [b'{', b'-', b'#', ..] => return self.pragma(),
            [b'{', b'-', ..] => return self.finish(Name, self.unclosed(Fault::UnclosedComment)),
            [b'{', b'!', ..] => match nested_end(self.text, start, b'!') {
                Some(end) => (Hole, end - start),
                None => return self.finish(Hole, self.unclosed(Fault::UnclosedHole)),
            },
            [b'{', b'{', b'!' | b'-', ..] => (OpenBrace, 1),
            [b'{', b'{', ..] => (OpenInstance, 2),
            [b'{', ..] => (OpenBrace, 1),
            // Only the layout pass knows whether `}}` closes one bracket or two.
            [b'}', ..] => (CloseBrace, 1),
            [b'.', b'.', b'.', ..] => (Ellipsis, 3),
            [b'.', b'.', ..] => (DoubleDot, 2),
            [b'.', ..] => (Dot, 1),
            [b';', ..] => (Semicolon, 1),
            [b'@', ..] => (At, 1),
            [b'\t', ..] => (Invalid(Fault::Tab), 1),
            [b'"' | b'\'', ..] => return self.finish(Literal, quoted::scan(self.text, start, |_| ())),
            _ => match word::scan(self.text, start) {
                Some((kind, extent)) => return self.finish(kind, extent),
                None => (Invalid(Fault::Unprintable), first.len_utf8()),
            },
        };
        self.finish(kind, Extent { end: start + length, fault: None })
    }

    fn pragma(&mut self) -> Token {
        let (mut count, mut last) = (0, "");
        let extent = pragma::scan(self.text, self.offset, |word| (count, last) = (count + 1, &self.text[word.range()]));
        self.finish(if (count, last) == (1, "CATCHALL") { TokenKind::CatchAll } else { TokenKind::Pragma }, extent)
    }

    /// The two characters here open something that lasts to the end of the text.
    fn unclosed(&self, fault: Fault) -> Extent {
        Extent { end: self.text.len(), fault: Some((fault, Span::between(self.offset, self.offset + 2))) }
    }

    fn finish(&mut self, kind: TokenKind, Extent { end, fault }: Extent) -> Token {
        let start = std::mem::replace(&mut self.offset, end);
        match fault {
            None => Token { kind, span: Span::between(start, end) },
            Some((fault, span)) => Token { kind: TokenKind::Invalid(fault), span },
        }
    }

    fn comment_end(&self) -> Option<usize> {
        match &self.text.as_bytes()[self.offset..] {
            [b'-', b'-', ..] => {
                Some(self.text[self.offset..].find(is_newline).map_or(self.text.len(), |length| self.offset + length))
            }
            [b'{', b'-', b'#', ..] => None,
            [b'{', b'-', ..] => nested_end(self.text, self.offset, b'-'),
            _ => None,
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let mut follows_newline = false;
        loop {
            self.offset += self.text.as_bytes()[self.offset..].iter().take_while(|&&byte| byte == b' ').count();
            let start = self.offset;
            let first = self.text[start..].chars().next()?;
            if first.is_whitespace() && first != '\t' {
                follows_newline |= is_newline(first);
                self.offset += first.len_utf8();
            } else if let Some(end) = self.comment_end() {
                self.comments.push(Span::between(start, end));
                self.offset = end;
            } else {
                return Some(Lexeme { token: self.token(first), start, follows_newline });
            }
        }
    }
}

/// What counts as further tokens within one, for the limit on a file:
/// qualifiers, the words of a pragma, and groups of four digits.
pub(super) fn inner_parts(text: &str, Token { kind, span }: Token) -> usize {
    let mut count = 0;
    match kind {
        TokenKind::Qualified => count = text[span.range()].bytes().filter(|&byte| byte == b'.').count(),
        TokenKind::Pragma => _ = pragma::scan(text, span.start as usize, |_| count += 1),
        TokenKind::Literal if !text[span.range()].starts_with(['"', '\'']) => count = span.range().len() / 4,
        _ => {}
    }
    count
}

/// The end of the `{- -}` or `{! !}` at `start`. Both nest.
fn nested_end(text: &str, start: usize, mark: u8) -> Option<usize> {
    let (mut at, mut depth) = (start + 2, 1u32);
    while depth > 0 {
        match *text.as_bytes().get(at..at + 2)? {
            [b'{', second] if second == mark => (at, depth) = (at + 2, depth + 1),
            [first, b'}'] if first == mark => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
