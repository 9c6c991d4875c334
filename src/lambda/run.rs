//! Runs one evaluator on one program.

use super::decode::Decoder;
use super::encode::literal;
use super::{Tree, Vocabulary};
use crate::base::{ArgInfo, DefId, Literal, Natural, Options};
use crate::core::{self, Budget, Elim, Signature, Term};
use crate::regular::{self, Cause, Graph, Reading, Settings};
use crate::runtime::{Halt, Limits};
use std::time::{Duration, Instant};

/// How much of a function is read back. Written out, one can be exponentially larger than its closure.
const LARGEST_VALUE: usize = 5_000;

/// A definition of the library's type `Evaluator`.
#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub(super) signature: &'a Signature,
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) def: DefId,
    pub strategy: Strategy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Name,
    Value,
    Need,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Number(Natural),
    Function(Tree),
    Stuck,
    OutOf(Shortage),
    /// The evaluator has seen a state repeat.
    Diverges,
}

/// What a run needed more of. All are reported as `out-of-fuel`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortage {
    Fuel,
    Memory,
}

pub(crate) struct Measurement {
    pub strategy: Strategy,
    pub outcome: Outcome,
    pub steps: u64,
    pub time: Duration,
}

impl Outcome {
    pub fn is_value(&self) -> bool {
        matches!(self, Outcome::Number(_) | Outcome::Function(_))
    }
}

impl<'a> Evaluator<'a> {
    /// `None` if the definition has another type, or its strategy cannot be computed.
    pub fn new(signature: &'a Signature, vocabulary: &'a Vocabulary, def: DefId) -> Option<Evaluator<'a>> {
        let budget = Budget::new(&Options::default());
        let types = core::Evaluator::new(signature, &budget);
        let record = types.as_record(&types.type_of_def(def))?;
        if record.id != vocabulary.evaluator {
            return None;
        }
        let field = Term::def(def).eliminate(vec![Elim::Project(vocabulary.strategy)]);
        let graph = regular::evaluate(signature, &field, Settings::default()).result.ok()?;
        let strategy = match (Decoder { signature, graph: &graph }).constructor(graph.root())?.0 {
            "by-name" => Strategy::Name,
            "by-value" => Strategy::Value,
            "by-need" => Strategy::Need,
            _ => return None,
        };
        Some(Evaluator { signature, vocabulary, def, strategy })
    }

    /// An error is a fault of the evaluator, such as a postulate that it relies on.
    pub fn measure(self, program: &Term, limits: Limits) -> Result<Measurement, regular::Error> {
        let start = Instant::now();
        let (outcome, steps) = self.run(program, limits)?;
        Ok(Measurement { strategy: self.strategy, outcome, steps, time: start.elapsed() })
    }

    pub(super) fn run(self, program: &Term, limits: Limits) -> Result<(Outcome, u64), regular::Error> {
        let settings = Settings { limits, reading: Reading::Nodes(LARGEST_VALUE), ..Settings::default() };
        let run = regular::evaluate(self.signature, &self.call(program, limits), settings);
        let outcome = match run.result {
            Ok(graph) => self.outcome(&graph, graph.root()).ok_or(Halt::ILL_TYPED)?,
            Err(error) if !error.is_limit() => return Err(error),
            Err(_) if run.steps >= limits.fuel => Outcome::OutOf(Shortage::Fuel),
            Err(error) if matches!(*error.cause, Cause::Halt(Halt::BlackHole)) => return Err(error),
            Err(_) => Outcome::OutOf(Shortage::Memory),
        };
        Ok((outcome, run.steps))
    }

    /// Runs programs that all end on one machine, so that the evaluator is compiled once.
    #[cfg(test)]
    pub fn run_all(self, programs: &[Term]) -> Vec<Outcome> {
        let calls = self.vocabulary.vec(programs.iter().map(|program| self.call(program, Limits::default())));
        let graph = &regular::evaluate(self.signature, &calls, Settings::default()).result.unwrap();
        let values = Decoder { signature: self.signature, graph }.elements(graph.root()).unwrap();
        values.into_iter().map(|value| self.outcome(graph, value).unwrap()).collect()
    }

    /// The evaluator's own fuel is that of the machine.
    pub(super) fn call(self, program: &Term, limits: Limits) -> Term {
        let arguments = [literal(Literal::nat(limits.fuel)), program.clone()];
        let arguments = arguments.map(|argument| Elim::Apply(ArgInfo::EXPLICIT, argument));
        Term::def(self.def).eliminate([Elim::Project(self.vocabulary.run)].into_iter().chain(arguments).collect())
    }

    fn outcome(self, graph: &Graph, value: regular::NodeId) -> Option<Outcome> {
        let decoder = Decoder { signature: self.signature, graph };
        match decoder.constructor(value)? {
            ("number", &[number]) => decoder.number(number).map(Outcome::Number),
            ("function", &[term]) => Some(Outcome::Function(decoder.term(term).unwrap_or_else(Tree::elided))),
            ("stuck", []) => Some(Outcome::Stuck),
            ("out-of-fuel", []) => Some(Outcome::OutOf(Shortage::Fuel)),
            ("diverges", []) => Some(Outcome::Diverges),
            _ => None,
        }
    }
}
