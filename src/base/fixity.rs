//! How tightly an operator binds.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fixity {
    pub level: f64,
    pub associativity: Associativity,
}

/// `infix`, `infixl` or `infixr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Associativity {
    None,
    Left,
    Right,
}

impl Default for Fixity {
    /// That of an operator with no fixity declaration.
    fn default() -> Fixity {
        Fixity { level: 20.0, associativity: Associativity::None }
    }
}
