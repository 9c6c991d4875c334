//! The ways in which something can be used, and how they combine.

use crate::kernel::*;

/// From the most harmful use to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Occurrence {
    Mixed,
    Negative,
    Positive,
    StrictlyPositive,
    /// Strictly positive, and under a constructor of a data type or under `∞`.
    Guarded,
    Unused,
}

impl Occurrence {
    /// Both uses, side by side.
    pub fn and(self, other: Occurrence) -> Occurrence {
        use Occurrence::*;
        match (self.min(other), self.max(other)) {
            (Negative, Positive | StrictlyPositive | Guarded) => Mixed,
            (worse, _) => worse,
        }
    }

    /// One use within the other.
    pub fn around(self, inner: Occurrence) -> Occurrence {
        use Occurrence::*;
        match (self.min(inner), self.max(inner)) {
            (_, Unused) => Unused,
            (Negative, Negative) => Positive,
            (StrictlyPositive, Guarded) => Guarded,
            (worse, _) => worse,
        }
    }

    pub fn is_strictly_positive(self) -> bool {
        self >= Occurrence::StrictlyPositive
    }
}
