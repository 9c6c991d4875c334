//! The tables of names: what each module exports, and what is visible at a point of the file.
//!
//! A module application copies nothing. It is a module that shares the members of another and adds
//! itself to their route when one is looked up or opened.

mod entry;
mod literals;
mod locals;
mod namespace;
mod notation;
mod scope;
mod store;
mod synonym;
mod table;
mod visible;

pub(super) use entry::{Annotations, Entries, Entry, Kind};
pub(super) use literals::LiteralFunctions;
pub(super) use locals::{Bound, Locals};
pub(super) use namespace::{ModuleEntry, Namespace, NamespaceId};
pub(super) use notation::{Part, Syntax, operator_parts, words};
pub(super) use scope::Scope;
pub(crate) use scope::TopLevel;
pub(super) use store::Store;
pub(super) use synonym::{Synonym, Template};
pub(super) use visible::Visible;
