//! What an editor asks about a file, in offsets and spans. `lsp` turns it into the protocol.
//!
//! A [`Workspace`] checks a [`Draft`] into an [`Analysis`], and each other file here adds one kind of question.

mod actions;
mod analysis;
mod colours;
mod completion;
mod fill;
mod hover;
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
pub(crate) use symbols::Symbol;
pub(crate) use workspace::{Cancelled, Draft, Workspace};
