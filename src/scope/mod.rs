//! Names, modules, imports, fixities and mixfix parsing: from the concrete tree to the scoped tree.
//!
//! May use `base` and `syntax`.

pub(crate) mod tree;
