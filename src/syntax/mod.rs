//! From text to the concrete tree: literate files, the lexer, layout and the grammar.
//!
//! Uses only `base`.

pub(crate) mod tree;
