//! The concrete tree: what the user wrote, with layout resolved. An application is a flat list,
//! and a pattern is an expression, since neither can be read without knowing what is in scope.

mod clause;
mod decl;
mod expr;
mod file;
mod module;
mod pragma;

pub(crate) use clause::*;
pub(crate) use decl::*;
pub(crate) use expr::*;
pub(crate) use file::*;
pub(crate) use module::*;
pub(crate) use pragma::*;
