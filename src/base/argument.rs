//! How an argument is passed.

use serde::{Deserialize, Serialize};

/// `x`, `{x}` or `{{x}}`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Hiding {
    #[default]
    Explicit,
    Implicit,
    Instance,
}

/// `x`, `..x` or `.x`, from the most usable to the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Relevance {
    #[default]
    Relevant,
    /// Only levels and other such arguments may use it, but it counts when values are compared.
    ShapeIrrelevant,
    Irrelevant,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ArgInfo {
    pub hiding: Hiding,
    pub relevance: Relevance,
}

impl ArgInfo {
    pub const EXPLICIT: ArgInfo = ArgInfo { hiding: Hiding::Explicit, relevance: Relevance::Relevant };
    pub const IMPLICIT: ArgInfo = ArgInfo { hiding: Hiding::Implicit, relevance: Relevance::Relevant };

    pub fn is_explicit(self) -> bool {
        self.hiding == Hiding::Explicit
    }

    pub fn is_irrelevant(self) -> bool {
        self.relevance == Relevance::Irrelevant
    }

    pub fn with_hiding(self, hiding: Hiding) -> ArgInfo {
        ArgInfo { hiding, ..self }
    }
}
