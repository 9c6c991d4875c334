//! The results of a run as text: values, drawings, equations and errors.

mod corec;
mod dot;
mod emit;
mod equations;
mod errors;
mod naming;
mod value;

pub(crate) use corec::corec;
pub(crate) use dot::dot;
pub(crate) use emit::emit;
pub(crate) use equations::equations;
pub(crate) use errors::{diagnostic, warning};
pub(crate) use value::{answer, value};
