//! Terms, values, evaluation, conversion, levels and case trees: the part that a sceptic reads.
//!
//! May use `base`.

mod case_tree;
mod definition;
mod facts;
mod module;
mod primitive;
mod signature;
mod term;

pub(crate) use case_tree::*;
pub(crate) use definition::*;
pub(crate) use facts::*;
pub(crate) use module::*;
pub(crate) use primitive::*;
pub(crate) use signature::*;
pub(crate) use term::*;
