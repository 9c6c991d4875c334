//! What an editor asks about a file, in offsets and spans. `lsp` turns it into the protocol.
//!
//! May use `driver` and all that it may. [`Documents`] knows what is to be checked, and a [`Workspace`] checks a
//! [`Draft`] into an [`Analysis`], with the imports in its `memory`. Each other file here adds one kind of question.

pub(crate) mod abbreviations;
mod actions;
mod analysis;
mod colours;
mod completion;
mod documents;
mod fill;
mod goal;
mod hover;
mod memory;
mod names;
mod naming;
mod reveal;
mod split;
mod symbols;
mod trial;
mod workspace;

pub(crate) use actions::Action;
pub(crate) use analysis::{Analysis, Location};
pub(crate) use colours::Class;
pub(crate) use documents::Documents;
pub(crate) use symbols::Symbol;
pub(crate) use workspace::{Cancelled, Draft, Workspace};
