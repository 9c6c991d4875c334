//! Why a run has no result.

use super::{Call, Graph};
use crate::base::DefId;
use crate::core::Numbers;
use crate::runtime::{Fault, Halt, Site};

pub(super) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub(crate) struct Error {
    pub cause: Box<Cause>,
    /// The call whose equations were being solved.
    pub within: Option<Box<Call>>,
}

#[derive(Debug)]
pub(crate) enum Cause {
    Halt(Halt),
    /// A limit was reached in the search for the cycles of a value. That is the argument at some
    /// position of a function, an argument of `bisimilar`, or a result.
    NotRegular {
        limit: Halt,
        argument: Option<(DefId, u32)>,
        maker: Option<DefId>,
        prefix: Graph,
    },
    /// A limit was reached while the calls of a system kept having new values at this position.
    EndlessCalls {
        limit: Halt,
        function: DefId,
        position: u32,
        count: usize,
        first_values: Vec<Graph>,
    },
    /// A limit was reached while the value of this call kept changing.
    Unsettled {
        limit: Halt,
        call: Call,
        first_values: Vec<Graph>,
    },
    /// An iteration came back to an earlier state, by these changes.
    Oscillation(Vec<(Call, Graph)>),
    /// Each of these calls is defined as the next, and the last as the first.
    NoConstructor(Vec<Call>),
    /// Each of these calls must know the result of the next to go on, and the last that of the first.
    Undetermined(Vec<Call>),
    /// A cycle through this constructor passes nothing coinductive.
    InductiveCycle(DefId),
    Nonlinear {
        operation: Nonlinearity,
        site: Option<Site>,
        equation: Call,
        unknowns: Vec<Call>,
    },
    /// The equations do not fix this unknown.
    Free(Call, Numbers),
    /// The equations fix neither this unknown nor some others, and do not let them all have the default.
    DefaultDoesNotFit(Call, Numbers),
    /// The equations of these calls have no solution.
    Contradiction(Vec<Call>, Numbers),
    /// These definitions call each other, and have different solvers.
    MixedSolvers(DefId, DefId),
    /// These definitions are in one system, and start from these different values.
    MixedSeeds([(DefId, Graph); 2]),
    /// This branch of a search fails.
    NoAnswer,
    /// A choice or a fresh variable, outside any search.
    NeedsSearch,
    /// A variable is unbound where there are no constructors to try.
    CannotNarrow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nonlinearity {
    Product,
    Quotient,
    /// A match, a comparison or any other function.
    Inspection,
}

impl Error {
    /// Whether the run might have gone on, rather than having gone wrong.
    pub fn is_limit(&self) -> bool {
        match *self.cause {
            Cause::Halt(halt) => !matches!(halt, Halt::Fault(_)),
            Cause::NotRegular { .. } | Cause::EndlessCalls { .. } | Cause::Unsettled { .. } => true,
            _ => false,
        }
    }

    /// The fuel or memory limit that was reached, if nothing has accounted for that yet.
    pub(super) fn unexplained_limit(&self) -> Option<Halt> {
        match *self.cause {
            Cause::Halt(limit @ (Halt::OutOfFuel { .. } | Halt::OutOfMemory { .. })) => Some(limit),
            _ => None,
        }
    }

    pub(super) fn fault(&self) -> Option<Fault> {
        if let Cause::Halt(Halt::Fault(fault)) = *self.cause { Some(fault) } else { None }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Error {
        Error { cause: Box::new(cause), within: None }
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        Cause::Halt(halt).into()
    }
}
