//! The scoped tree, which elaboration reads. Every name is resolved and every operator parsed;
//! `do`, idiom brackets, sections, `syntax`, pattern synonyms and `...` are expanded.

mod clause;
mod decl;
mod expr;

pub(crate) use clause::*;
pub(crate) use decl::*;
pub(crate) use expr::*;
