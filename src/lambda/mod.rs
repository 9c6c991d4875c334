//! The `.lam` front end and the comparison of evaluators.
//!
//! May use `core`, `runtime` and `regular`. The evaluators are Agda source, under
//! `library/Rondeau/Lambda/`. This folder reads a program, builds it as a value of their type `Term`,
//! runs each on the machine, and judges whether their outcomes agree.

mod decode;
mod encode;
mod error;
mod judge;
mod lexer;
mod parser;
mod resolve;
mod run;
#[cfg(test)]
mod tests;
mod trace;
mod tree;

pub(crate) use encode::Vocabulary;
pub(crate) use error::{Expected, Limit, ReadError, ReadErrorKind};
pub(crate) use judge::{Disagreement, Excuse, disagreement, excuse};
pub(crate) use lexer::Token;
pub(crate) use run::{Evaluator, Measurement, Outcome, Shortage, Strategy};
pub(crate) use trace::Step;
pub(crate) use tree::{Node, NodeId, Operator, Tree};

/// A closed term, or the first syntax error, or the names that are not bound. Offsets in `text` fit in a `Span`.
pub(crate) fn read(text: &str, most_nesting: u32) -> Result<Tree, Vec<ReadError>> {
    resolve::resolve(parser::parse(text, most_nesting).map_err(|error| vec![error])?)
}
