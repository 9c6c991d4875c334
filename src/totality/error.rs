//! Why a block is refused.

use crate::base::{DefId, Span};
use crate::kernel::Negative;

#[derive(Clone, Debug)]
pub(crate) enum Error {
    NotStrictlyPositive(Negative),
    /// A recursive record says neither `inductive` nor `coinductive`.
    UndeclaredRecursion {
        record: DefId,
        span: Span,
    },
    /// Nothing shows that a cycle of calls ends, or that it yields.
    Loop(Box<Loop>),
    /// A fixed-point operator with sized types is given a function that may observe too much.
    UnproductiveUse {
        operator: DefId,
        span: Span,
    },
    /// The calls of this function are too many or too large to examine.
    TooComplex {
        function: DefId,
        span: Span,
    },
}

impl Error {
    pub fn span(&self) -> Span {
        match self {
            Error::NotStrictlyPositive(negative) => negative.span,
            Error::UndeclaredRecursion { span, .. }
            | Error::UnproductiveUse { span, .. }
            | Error::TooComplex { span, .. } => *span,
            Error::Loop(cycle) => cycle.culprit.span,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    /// The one call at fault.
    pub culprit: CallSite,
    /// The whole cycle, from a function that the user named.
    pub calls: Vec<CallSite>,
    pub fault: Fault,
    /// A change of options or of style under which the verdict would differ.
    pub circumstance: Option<Circumstance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CallSite {
    pub caller: DefId,
    pub callee: DefId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// The result is not coinductive, and no argument gets smaller.
    NoDescent(Arguments),
    /// The left sides of the cycle give no more observations than its right sides take.
    Unproductive {
        given: u32,
        /// Innermost first.
        consumers: Vec<Consumer>,
    },
}

/// What the call at fault does with the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arguments {
    /// None is a proper part of a pattern.
    NoneSmaller,
    /// One is a field of a coinductive record, which is no part of the record.
    Observed(DefId),
    /// One is a part of what `with` or a pattern λ matches on, and not of the function's own argument.
    PartOfScrutinee,
    /// Some get smaller, but the rest of the cycle undoes it.
    Undone,
}

/// Something around a recursive call that observes its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Consumer {
    pub what: Observer,
    /// `None` if no bound is known.
    pub takes: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Observer {
    Field(DefId),
    Function(DefId, Span),
    /// A function that is a variable.
    Variable,
    /// The result is stored where a finished value is due.
    Element,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Circumstance {
    /// `--guardedness` is off.
    NoGuardedness,
    /// `--agda` allows only constructors around a corecursive call.
    AgdaDialect,
    /// The argument that falls has a type that does not count under `--without-K`.
    WithoutK,
    /// This `--termination-depth` would accept it.
    Depth(u32),
    /// The functions take sizes, which are no evidence.
    Sizes,
}
