//! Whether the outcomes of several evaluators agree, and why some may differ and still agree.

use super::{Evaluator, Measurement, Outcome, Shortage, Strategy, Tree, read};
use crate::runtime::Limits;

/// The arguments on which two functions that are written differently are tried.
const PROBES: [&[&str]; 7] =
    [&["0"], &["3"], &["0", "1"], &["2", "5"], &["2", "3", "7"], &["(λk. k + 1)"], &["(λk. k + 1)", "0"]];
const PROBE_FUEL: u64 = 50_000;

/// Two values that differ, by their places among the outcomes.
pub(crate) struct Disagreement {
    pub first: usize,
    pub second: usize,
    /// For two functions, the arguments that tell them apart.
    pub arguments: &'static [&'static str],
}

/// `referee` runs functions on arguments. Strategies leave different parts of a function evaluated, so
/// its text alone shows no difference.
pub(crate) fn disagreement(outcomes: &[&Outcome], referee: Evaluator) -> Option<Disagreement> {
    let mut values: Vec<(usize, &Outcome)> = Vec::new();
    for (second, outcome) in outcomes.iter().copied().enumerate() {
        if !outcome.is_value() || values.iter().any(|&(_, earlier)| earlier == outcome) {
            continue;
        }
        for &(first, earlier) in &values {
            let arguments = match (earlier, outcome) {
                (Outcome::Function(f), Outcome::Function(g)) => PROBES
                    .into_iter()
                    .find(|arguments| differ(apply(f, arguments, referee), apply(g, arguments, referee))),
                _ => Some(&[][..]),
            };
            if let Some(arguments) = arguments {
                return Some(Disagreement { first, second, arguments });
            }
        }
        values.push((second, outcome));
    }
    None
}

fn apply(function: &Tree, arguments: &[&str], referee: Evaluator) -> Option<Outcome> {
    let vocabulary = referee.vocabulary;
    let apply =
        |function, argument| Some(vocabulary.apply(function, vocabulary.encode(&read(argument, u32::MAX).ok()?)?));
    let call = arguments.iter().copied().try_fold(vocabulary.encode(function)?, apply)?;
    let (outcome, _) = referee.run(&call, Limits { fuel: PROBE_FUEL, ..Limits::default() }).ok()?;
    Some(outcome)
}

fn differ(left: Option<Outcome>, right: Option<Outcome>) -> bool {
    match (left, right) {
        (Some(Outcome::Function(_)), Some(Outcome::Function(_))) => false,
        (Some(left), Some(right)) => left.is_value() && right.is_value() && left != right,
        _ => false,
    }
}

/// Why an evaluator has no value, or not the outcome of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excuse {
    /// Call by value evaluates arguments that the others never use.
    EagerArguments,
    /// Call by name evaluates an argument at each use.
    RepeatedArguments,
    /// Another evaluator reaches the end with the same fuel.
    MoreSteps,
    Memory,
    /// It claims that there is no value, and another evaluator has one.
    Unexplained,
}

pub(crate) fn excuse(own: &Measurement, all: &[&Measurement]) -> Option<Excuse> {
    let any = |test: &dyn Fn(&Measurement) -> bool| all.iter().any(|other| test(other));
    let has_ended = |other: &Measurement| other.outcome.is_value() || other.outcome == Outcome::Stuck;
    let is_lazy = |other: &Measurement| other.strategy != Strategy::Value;
    match (&own.outcome, own.strategy) {
        (Outcome::Number(_) | Outcome::Function(_), _) => None,
        (Outcome::OutOf(Shortage::Memory), _) => Some(Excuse::Memory),
        (Outcome::OutOf(_), Strategy::Value) => {
            any(&|it| is_lazy(it) && has_ended(it)).then_some(Excuse::EagerArguments)
        }
        (_, Strategy::Value) => any(&|it| is_lazy(it) && it.outcome != own.outcome).then_some(Excuse::EagerArguments),
        (Outcome::OutOf(_), Strategy::Name) if !any(&|it| it.strategy == Strategy::Name && has_ended(it)) => {
            any(&has_ended).then_some(Excuse::RepeatedArguments)
        }
        (Outcome::OutOf(_), _) => any(&has_ended).then_some(Excuse::MoreSteps),
        (Outcome::Stuck | Outcome::Diverges, _) => any(&|it| it.outcome.is_value()).then_some(Excuse::Unexplained),
    }
}
