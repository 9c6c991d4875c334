//! Errors as data to text or JSON, and the printer of terms. Only this folder makes sentences.
//!
//! May use every phase; does no I/O. Each phase has a file that turns its errors into
//! [`Diagnostic`]s, and a page under `codes/` that explains them.

mod diagnostic;
pub(crate) mod doc;
pub(crate) mod driver;
pub(crate) mod editor;
pub(crate) mod elab;
pub(crate) mod explain;
pub(crate) mod export;
pub(crate) mod kernel;
pub(crate) mod lambda;
pub(crate) mod render;
pub(crate) mod run;
pub(crate) mod scope;
mod slips;
mod source;
pub(crate) mod spelling;
pub(crate) mod syntax;
pub(crate) mod term;
pub(crate) mod totality;
pub(crate) mod trust;
mod words;

pub(crate) use diagnostic::{Diagnostic, Kind, Label, Severity, abridged};
pub(crate) use source::{Source, Sources};
