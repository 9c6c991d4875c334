//! The vocabulary that every phase shares: places, names, identities, literals, their primitive operations, and options.
//!
//! Uses no other folder.

mod argument;
mod builtin;
mod cancellation;
pub(crate) mod fallible;
mod fixity;
pub(crate) mod graph;
pub(crate) mod held;
mod id;
mod literal;
mod options;
pub(crate) mod primitive;
mod solver;
mod span;
pub(crate) mod stack;
pub(crate) mod stored;

pub(crate) use argument::{ArgInfo, Hiding, Relevance};
pub(crate) use builtin::Builtin;
pub(crate) use cancellation::Cancellation;
pub(crate) use fixity::{Associativity, Fixity};
pub(crate) use id::{DefId, ModuleId, OpaqueId, SectionId};
pub(crate) use literal::{Literal, Natural};
pub(crate) use options::{Dialect, Options};
pub(crate) use solver::{Pruning, SolverKind};
pub(crate) use span::Span;

/// An unqualified name as the user wrote it, with `_` for the holes of an operator.
pub(crate) type Name = smol_str::SmolStr;
