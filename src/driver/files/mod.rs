//! Finding and reading files: on disk, in libraries, and in the binary.

pub(super) mod embedded;
pub(super) mod file;
pub(super) mod footprint;
pub(super) mod library;
pub(super) mod paths;
pub(super) mod project;
pub(super) mod search;
pub(crate) mod text;
pub(super) mod unpack;
