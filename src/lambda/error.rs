//! Why a `.lam` file cannot be read.

use super::Token;
use crate::base::{Name, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ReadError {
    pub span: Span,
    pub kind: ReadErrorKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ReadErrorKind {
    StrayCharacter(char),
    UnclosedComment,
    /// Digits that run into a name, as in `2x`.
    MalformedNumber,
    /// `opened` is the token that began the construct that is not finished.
    Unexpected {
        expected: Expected,
        found: Token,
        opened: Option<(Token, Span)>,
    },
    DuplicateDefinition {
        name: Name,
        first: Span,
    },
    /// `similar` is a name in scope that is spelt nearly the same.
    Unbound {
        name: Name,
        similar: Option<Name>,
    },
    Limit(Limit),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Expression,
    Name,
    Token(Token),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Constructs inside one another, up to this depth.
    Nesting(u32),
    /// Digits of one numeral.
    Digits,
    /// Nodes of the term, where a variable counts one more for each binder between it and its own.
    Size,
}

impl Limit {
    pub const fn maximum(self) -> usize {
        match self {
            Limit::Nesting(most) => most as usize,
            Limit::Digits => 100_000,
            Limit::Size => 500_000,
        }
    }

    /// Fails if `amount` is past this limit.
    pub(super) fn admit(self, amount: usize, span: Span) -> Result<(), ReadError> {
        if amount <= self.maximum() { Ok(()) } else { Err(ReadError { span, kind: ReadErrorKind::Limit(self) }) }
    }
}
