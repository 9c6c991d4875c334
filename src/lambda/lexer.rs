//! The tokens of a `.lam` file.

use super::{Limit, Operator, ReadError, ReadErrorKind};
use crate::base::{Name, Natural, Span};
use num_bigint::BigUint;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Number(Natural),
    Name(Name),
    Operator(Operator),
    Lambda,
    Dot,
    Equals,
    Open,
    Close,
    Let,
    Letrec,
    And,
    In,
    Ifz,
    Then,
    Else,
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Where the last token ended. The end of the file is reported there.
    last_end: usize,
}

/// `λ` is a letter, but never part of a name.
fn starts_name(c: char) -> bool {
    (c.is_alphabetic() && c != 'λ') || c == '_'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_numeric() || is_combining_mark(c) || c == '\'' || c == '′'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Lexer { text, at: 0, last_end: 0 }
    }

    pub fn next_token(&mut self) -> Result<(Token, Span), ReadError> {
        self.skip_blanks()?;
        let start = self.at;
        let Some(first) = self.rest().chars().next() else {
            return Ok((Token::End, Span::between(self.last_end, self.last_end)));
        };
        let token = if first.is_ascii_digit() {
            self.number()?
        } else if starts_name(first) {
            self.word()
        } else {
            self.at += first.len_utf8();
            match first {
                'λ' | '\\' => Token::Lambda,
                '.' => Token::Dot,
                '=' => Token::Equals,
                '(' => Token::Open,
                ')' => Token::Close,
                '+' => Token::Operator(Operator::Plus),
                '-' => Token::Operator(Operator::Minus),
                '*' => Token::Operator(Operator::Times),
                _ => {
                    return Err(ReadError {
                        span: Span::between(start, self.at),
                        kind: ReadErrorKind::StrayCharacter(first),
                    });
                }
            }
        };
        self.last_end = self.at;
        Ok((token, Span::between(start, self.at)))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn number(&mut self) -> Result<Token, ReadError> {
        let start = self.at;
        let digits = self.take_while(continues_name);
        let span = Span::between(start, self.at);
        Limit::Digits.admit(digits.len(), span)?;
        match digits.parse::<BigUint>() {
            Ok(number) if !digits.contains('_') => Ok(Token::Number(number.into())),
            _ => Err(ReadError { span, kind: ReadErrorKind::MalformedNumber }),
        }
    }

    /// Names that differ only in Unicode normalisation are the same name.
    fn word(&mut self) -> Token {
        match self.take_while(continues_name) {
            "let" => Token::Let,
            "letrec" => Token::Letrec,
            "and" => Token::And,
            "in" => Token::In,
            "ifz" => Token::Ifz,
            "then" => Token::Then,
            "else" => Token::Else,
            name => Token::Name(name.nfc().collect()),
        }
    }

    fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.take_while(char::is_whitespace);
            if self.rest().starts_with("--") {
                self.take_while(|c| c != '\n');
            } else if self.rest().starts_with("{-") {
                self.skip_block_comment()?;
            } else {
                return Ok(());
            }
        }
    }

    /// Block comments nest.
    fn skip_block_comment(&mut self) -> Result<(), ReadError> {
        let opening = Span::between(self.at, self.at + 2);
        let mut depth = 0_usize;
        loop {
            match self.text.as_bytes()[self.at..] {
                [b'{', b'-', ..] => (depth, self.at) = (depth + 1, self.at + 2),
                [b'-', b'}', ..] => (depth, self.at) = (depth - 1, self.at + 2),
                [_, ..] => self.at += 1,
                [] => return Err(ReadError { span: opening, kind: ReadErrorKind::UnclosedComment }),
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }
}
