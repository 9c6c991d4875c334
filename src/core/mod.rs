//! The elaborator's terms and values, with metas: fast evaluation, conversion, levels and case trees. The kernel checks
//! whatever is built with them, so nothing here is trusted.
//!
//! May use `base` and `kernel`.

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
mod lower;
mod matching;
mod module;
mod native;
mod plain_equality;
mod quote;
mod reduce;
mod refinement;
mod signature;
mod solver;
mod term;
mod thresholds;
mod types;
mod typing;
mod value;

pub(crate) use crate::base::primitive::*;
pub(crate) use crate::kernel::{Assumption, Exhaustion, Induction, Occurrence};
pub(crate) use budget::*;
pub(crate) use case_tree::*;
pub(crate) use definition::*;
pub(crate) use env::*;
pub(crate) use eval::*;
pub(crate) use facts::*;
pub(crate) use indices::Stuck;
pub(crate) use lower::lower_block;
pub(crate) use module::*;

pub(crate) use quote::*;
pub(crate) use refinement::*;
pub(crate) use signature::*;
pub(crate) use solver::*;
pub(crate) use term::*;
pub(crate) use types::*;
pub(crate) use typing::*;
pub(crate) use value::*;
