//! What the totality checks learn about a definition, kept for those that use it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Facts {
    /// How each argument is used. One that is not listed is `Mixed`.
    pub occurrences: Vec<Occurrence>,
    /// It reaches itself through the definitions of its block.
    pub is_recursive: bool,
}

/// From the most harmful use to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Occurrence {
    Mixed,
    Negative,
    Positive,
    StrictlyPositive,
    Unused,
}
