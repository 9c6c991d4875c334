//! Exported proofs: modules as the kernel is given them, in lines of JSON. `docs/export.md` describes the format.
//!
//! May use `base` and `kernel`.

mod format;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use format::VERSION;
pub(crate) use read::{Fault, Labels, Refusal, Verified, VerifiedModule, verify};
pub(crate) use write::{Contents, Label, write};
