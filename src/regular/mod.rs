//! Regular values, those with finitely many distinct parts, and the solvers that compute with them.
//!
//! May use `runtime`. `freeze` reads a lazy value back as a finite graph, and `store` keeps one frozen
//! copy of each value up to bisimilarity. Comparing frozen values, or finding a call among those
//! already made, is then a comparison of words. `solve` answers the machine's `corec` calls that way.

mod bisimilar;
mod component;
mod error;
mod finite;
mod freeze;
mod graph;
mod locality;
mod number;
mod partition;
mod search;
mod session;
mod snapshot;
mod solve;
mod store;

pub(crate) use error::{Cause, Error, Nonlinearity};
pub(crate) use graph::{Call, Graph, Label, NodeId};
pub(crate) use number::{Linear, Number};
pub(crate) use search::{Answer, answers};
pub(crate) use solve::{Equation, RightSide, SHOWN};

use crate::core::{Signature, Term};
use crate::runtime::{Limits, Machine, Watch};
use session::Session;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub limits: Limits,
    pub watch: Watch,
    pub reading: Reading,
    pub records_equations: bool,
}

/// How the result of a run is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Explicit arguments only. A value in which a short search finds no end and no cycle is cut off.
    #[default]
    Display,
    /// Every argument and every `♯`. A value that is not regular is an error.
    Exact,
    /// As `Display`, but cut off at this many nodes, and with no search for cycles.
    Nodes(usize),
}

/// What the result of a run rests on that its reader should know of.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Caveats {
    /// `bisimilar` has told two values apart by nothing but the code of functions in them.
    pub compared_by_code: bool,
}

pub(crate) struct Run {
    pub caveats: Caveats,
    pub steps: u64,
    pub result: Result<Graph, Error>,
    /// Each system that was solved, if asked for. The unknowns of one are numbered from 0, its root.
    pub systems: Vec<Vec<Equation>>,
    pub watched: Vec<Call>,
}

/// Runs a closed term on a machine of its own.
pub(crate) fn evaluate(signature: &Signature, term: &Term, settings: Settings) -> Run {
    let (mut machine, main) = match Machine::load(signature, term, 0, settings.limits, &settings.watch) {
        Ok(loaded) => loaded,
        Err(halt) => {
            return Run {
                caveats: Caveats::default(),
                steps: 0,
                result: Err(halt.into()),
                systems: Vec::new(),
                watched: Vec::new(),
            };
        }
    };
    let value = machine.heap.thunk(main, &[]);
    let mut session = Session::new(signature, machine, settings.records_equations);
    let result = session.read(value, settings.reading).and_then(|graph| session.confirm_guesses(0).map(|()| graph));
    let result = result.map_err(|error| session.explain_traces(error));
    let steps = session.machine.steps;
    Run {
        caveats: session.comparisons.caveats,
        steps,
        result,
        watched: session.watched_calls(),
        systems: session.solvers.recorded.unwrap_or_default(),
    }
}
