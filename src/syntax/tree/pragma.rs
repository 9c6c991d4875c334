use super::{Expr, Ident, QName};
use crate::base::Name;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Pragma {
    /// One that is not at the head of the file. Each word is an `Ident`.
    Options(Vec<Ident>),
    Builtin {
        role: Ident,
        name: QName,
    },
    Rewrite,
    Compile {
        name: QName,
    },
    Foreign,
    /// A pragma that says one thing of one name. `OVERLAPS f g` is one for each name.
    About(Property, QName),
    /// A pragma that marks the next declaration.
    Marker(Marker),
    Polarity(Ident, Vec<Polarity>),
    Display {
        lhs: Expr,
        rhs: Expr,
        /// The unqualified names on the right side.
        mentioned: Vec<Name>,
    },
    WarningOnUsage(QName, Arc<str>),
    WarningOnImport(Arc<str>),
    Impossible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Static,
    Inline,
    NoInline,
    Injective,
    InjectiveForInference,
    NotProjectionLike,
    Eta,
    Overlappable,
    Overlapping,
    Overlaps,
    Incoherent,
    Determined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Terminating,
    NonTerminating,
    NoTerminationCheck,
    /// `MEASURE x`, without its name.
    Measure,
    NonCovering,
    CatchAll,
    NoPositivityCheck,
    NoUniverseCheck,
}

/// `*`, `-`, `+`, `++` and `_`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polarity {
    Mixed,
    Negative,
    Positive,
    StrictlyPositive,
    Unused,
}
