//! A total proof assistant for coinductive programs, which reads Agda.
//!
//! The interface is the command line: [`run`] it on the streams of the process, or [`capture`] its output.

mod base;
mod cli;
mod core;
mod driver;
mod editor;
mod elab;
mod export;
#[cfg(test)]
mod fuzz;
mod kernel;
mod lambda;
mod lsp;
mod regular;
mod report;
mod runtime;
mod scope;
mod syntax;
mod totality;

pub use cli::{Output, capture, run};
pub use driver::Status;
