//! What the totality checks learn about a definition, kept for those that use it.

use super::{Elim, Field};
use crate::base::DefId;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Facts {
    /// How each argument is used. One that is not listed is `Mixed`.
    pub occurrences: Vec<Occurrence>,
    /// It reaches itself through the definitions of its block. A field does so if its type reaches its record.
    pub is_recursive: bool,
    /// Names the cycle that a recursive definition lies on: the same for all that reach one another.
    pub cycle: Option<DefId>,
    /// If set, the type checker unfolds the function only under a projection that is not one of these.
    /// Otherwise it would have no normal form, like `ones = cons 1 ones`.
    pub waits_past: Option<Box<[Field]>>,
    /// A constructor declared under `--no-forced-argument-recursion`. Its forced arguments may lie in a
    /// larger universe, so no module may count them as parts of it.
    pub hides_forced_arguments: bool,
    /// Its type names a coinductive type, directly or through others.
    pub involves_coinduction: bool,
    /// For a function with a coinductive argument.
    pub depths: Option<Box<DepthSignature>>,
    /// It is productive only for some arguments, so each use is checked.
    pub conditional: Option<Box<Conditional>>,
}

/// The functions of a fixed-point operator's cycle. With each, which of the operator's arguments
/// its own arguments always are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Conditional {
    pub parameters: Vec<(DefId, Vec<Option<u32>>)>,
}

impl Facts {
    /// Whether the function stays folded under these eliminations, whatever its arguments are.
    #[inline]
    pub fn waits_under<T>(&self, spine: &[Elim<T>]) -> bool {
        self.waits_past.as_ref().is_some_and(|fields| {
            spine.iter().all(|elim| !matches!(elim, Elim::Project(field) if !fields.contains(field)))
        })
    }
}

/// From the most harmful use to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

/// How the depth of a function's result depends on the depths of its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct DepthSignature {
    /// Each depth in them is one `Source::Argument`, numbered from the left.
    pub arguments: Vec<Shape>,
    pub result: Shape,
    /// What the call reads before anything is asked of its result.
    pub needs: Needs,
}

/// Which observations of a value are sure to be answered.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Shape {
    /// All of them.
    Whole,
    /// It takes a whole argument to a result of this shape.
    Function(Box<Shape>),
    Typed(Box<Layered>),
}

/// A value of a data type or record, whose parts have the shapes that its declaration gives them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Layered {
    pub head: DefId,
    pub depth: Depth,
    /// The shapes of the elements, by the parameter that is their type.
    pub parameters: Vec<Shape>,
    /// At any depth, a field that leads to the same record again can be taken without computing.
    pub is_inert: bool,
}

/// A value whose depth is an unknown integer. Every depth below 0 means the same as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Source {
    Argument(u32),
    /// A recursive call in the block being checked.
    Call(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Offset {
    /// Nothing is known unless the source is whole.
    Lost,
    By(i32),
}

/// The least of some sources, each plus its offset. With none, it has no bound. Sorted by source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Depth(pub Vec<(Source, Offset)>);

/// The condition that this depth is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Needs(pub Depth);
