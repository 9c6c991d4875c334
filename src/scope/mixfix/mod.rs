//! Parses a flat application, given the operators whose words occur in it.
//!
//! The grammar is that of Danielsson and Norell, *Parsing Mixfix Operators*, with Agda's sections:
//!
//! ```text
//! level     ::= higher | higher infix higher | (prefix | higher infixr)+ higher | higher (postfix | infixl higher)+
//! tightest  ::= closed closed*
//! closed    ::= atom | an operator that begins and ends with a word
//! ```
//!
//! An inner hole holds the loosest level. The parser knows nothing of names or scopes.

mod forest;
mod parser;

pub(super) use forest::{Fill, Forest, NodeId, Shape};
pub(super) use parser::{Goal, TooManySteps, parse};

use crate::base::Fixity;

/// A word of an operator. Equal words have equal numbers.
pub(super) type Word = u32;

/// An item of the application, or a piece of one: `_+_` is a gap, a word and a gap.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Token {
    pub item: u32,
    pub word: Option<Word>,
    pub gap: Option<Gap>,
    /// How many tokens an atom that starts here takes; 0 if none does.
    pub atom: u32,
    /// The same for a variable that a `syntax` declaration binds.
    pub binder: u32,
}

/// Where an underscore stands in its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    Leading,
    Inner,
    Trailing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Word(Word),
    Hole,
    Binder,
}

/// One way to write one operator.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    /// There is a word among them, and no two holes are adjacent.
    pub symbols: Vec<Symbol>,
    pub fixity: Fixity,
    pub has_sections: bool,
}

impl Rule {
    fn takes_left(&self) -> bool {
        self.symbols.first() == Some(&Symbol::Hole)
    }

    fn takes_right(&self) -> bool {
        self.symbols.last() == Some(&Symbol::Hole)
    }

    /// Without the outer holes.
    fn core(&self) -> &[Symbol] {
        &self.symbols[usize::from(self.takes_left())..self.symbols.len() - usize::from(self.takes_right())]
    }
}
