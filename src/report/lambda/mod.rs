//! What `rondeau compare` shows: λ-terms as text and as graphs, the table, and its errors.

mod dot;
mod read;
mod table;
mod term;

pub(crate) use dot::{Cycles, draw};
pub(crate) use read::diagnostic as read_diagnostic;
pub(crate) use table::{Row, disagreement, not_an_evaluator, table};
pub(crate) use term::show;
