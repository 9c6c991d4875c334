//! Terms, values, evaluation, conversion, levels and case trees: the part that a sceptic reads.
//!
//! May use `base`.

mod budget;
mod case_tree;
mod compiled;
mod conversion;
mod definition;
mod env;
mod eta;
mod eval;
mod facts;
mod indices;
mod level;
mod matching;
mod module;
mod native;
mod plain_equality;
mod quote;
mod recheck;
mod reduce;
mod refinement;
mod signature;
mod solver;
mod term;
mod thresholds;
mod types;
mod typing;
mod unused;
mod value;

pub(crate) use crate::base::primitive::*;
pub(crate) use budget::*;
pub(crate) use case_tree::*;
pub(crate) use definition::*;
pub(crate) use env::*;
pub(crate) use eval::*;
pub(crate) use facts::*;
pub(crate) use indices::Stuck;
pub(crate) use module::*;

pub(crate) use quote::*;
pub(crate) use recheck::{outside_irrelevant_field, recheck};
pub(crate) use refinement::*;
pub(crate) use signature::*;
pub(crate) use solver::*;
pub(crate) use term::*;
pub(crate) use types::*;
pub(crate) use typing::*;
pub(crate) use unused::mark_unused_arguments;
pub(crate) use value::*;
