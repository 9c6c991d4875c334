//! Every evaluator of the library against the model, on random programs.

use super::model::{self, Expr, Failure, Generator, Passing, Term};
use super::*;
use crate::base::stack;
use crate::cli::args::{self, Command};
use crate::lambda::{Outcome, Strategy};
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::rc::Rc;

/// How many programs end under call by name, and how many more are tried that may not.
const ENDING: usize = 1_000;
const ENDLESS: usize = 25;
const MODEL_BUDGET: usize = 5_000;
/// Enough for whatever the model finishes, and a little for what it does not.
const AMPLE_FUEL: u64 = 2_000_000;
const SCANT_FUEL: u64 = 2_000;

type Expected = Result<Term, Failure>;

fn expected(term: &Term, passing: Passing) -> Expected {
    model::evaluate(term, passing, &mut { MODEL_BUDGET })
}

fn ends(expected: &Expected) -> bool {
    !matches!(expected, Err(Failure::TooLong))
}

struct Case {
    text: String,
    by_name: Expected,
    by_value: Expected,
}

impl Case {
    fn expected(&self, strategy: Strategy) -> &Expected {
        if strategy == Strategy::Value { &self.by_value } else { &self.by_name }
    }

    fn kind(&self) -> &'static str {
        match (self.by_name.as_deref(), &self.by_value) {
            (Ok(_), Err(_)) => "only lazily",
            (Ok(Expr::Number(_)), _) => "number",
            (Ok(_), _) => "function",
            (Err(Failure::Stuck), _) => "stuck",
            (Err(Failure::TooLong), _) => "endless",
        }
    }
}

fn cases() -> Vec<Case> {
    let mut generator = Generator { random: TestRng::deterministic_rng(RngAlgorithm::XorShift), scope: Vec::new() };
    let (mut ending, mut endless) = (Vec::new(), Vec::new());
    while ending.len() < ENDING {
        let term = generator.term(u32::from(ending.len().is_multiple_of(8)), 4);
        let (by_name, by_value) = (expected(&term, Passing::ByName), expected(&term, Passing::ByValue));
        if ends(&by_name) { &mut ending } else { &mut endless }.push(Case {
            text: term.to_string(),
            by_name,
            by_value,
        });
    }
    ending.into_iter().chain(endless.into_iter().take(ENDLESS)).collect()
}

struct Bench<'a> {
    vocabulary: &'a Vocabulary,
    referee: Evaluator<'a>,
}

impl Bench<'_> {
    fn encode(&self, text: &str) -> crate::core::Term {
        let tree = lambda::read(text, u32::MAX).unwrap_or_else(|errors| panic!("`{text}` is not read: {errors:?}"));
        self.vocabulary.encode(&tree).unwrap()
    }

    fn run(&self, evaluator: Evaluator, text: &str, expected: &Expected) -> Outcome {
        let fuel = if ends(expected) { AMPLE_FUEL } else { SCANT_FUEL };
        evaluator.measure(&self.encode(text), Limits { fuel, ..Limits::default() }).unwrap().outcome
    }

    fn run_all(&self, evaluator: Evaluator, cases: &[Case]) -> Vec<Outcome> {
        let ending = cases.iter().filter(|case| ends(case.expected(evaluator.strategy)));
        let mut ended = evaluator.run_all(&ending.map(|case| self.encode(&case.text)).collect::<Vec<_>>()).into_iter();
        let outcome = |case: &Case| match case.expected(evaluator.strategy) {
            expected if ends(expected) => ended.next().unwrap(),
            expected => self.run(evaluator, &case.text, expected),
        };
        cases.iter().map(outcome).collect()
    }

    /// A function is right if its printed text reads back, and does what the model's does on a number.
    /// `tried` holds the calls that are known to be right; without it, any function will do.
    fn is_right(&self, outcome: &Outcome, expected: &Expected, tried: Option<&mut Vec<String>>) -> bool {
        match (outcome, expected.as_ref().map(|value| (value, &**value))) {
            (_, Err(Failure::TooLong)) | (Outcome::Stuck, Err(Failure::Stuck)) => true,
            (Outcome::Number(found), Ok((_, Expr::Number(wanted)))) => found.to_big() == *wanted,
            (Outcome::Function(found), Ok((wanted, Expr::Lambda(..)))) => {
                let call = format!("({}) 2", report::lambda::show(found));
                let Some(tried) = tried.filter(|tried| !tried.contains(&call)) else { return true };
                let result = self::expected(&Rc::new(Expr::Apply(wanted.clone(), model::number(2))), Passing::ByName);
                let outcome = self.run(self.referee, &call, &result);
                tried.push(call);
                self.is_right(&outcome, &result, None)
            }
            _ => false,
        }
    }

    fn check(&self, entrants: &[Entrant], cases: &[Case]) {
        let outcomes: Vec<Vec<Outcome>> = entrants.iter().map(|it| self.run_all(it.evaluator, cases)).collect();
        for (number, case) in cases.iter().enumerate() {
            let mut tried = Vec::new();
            for (Entrant { name, evaluator, .. }, outcomes) in entrants.iter().zip(&outcomes) {
                let (found, expected) = (&outcomes[number], case.expected(evaluator.strategy));
                let is_right = self.is_right(found, expected, Some(&mut tried));
                assert!(is_right, "`{name}` gives {found:?} for {}, and not {expected:?}", case.text);
            }
            // Judging two functions takes many runs, so only a sample is judged.
            if number.is_multiple_of(25) || number >= ENDING {
                let outcomes: Vec<&Outcome> = outcomes.iter().map(|outcomes| &outcomes[number]).collect();
                assert!(lambda::disagreement(&outcomes, self.referee).is_none(), "a disagreement on {}", case.text);
            }
        }
    }
}

#[test]
fn every_evaluator_agrees_with_substitution_on_random_programs() {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let console = &mut Console::new(&mut out, &mut err, false);
    let words = ["compare", "--no-cache", "random.lam"].map(Into::into).into();
    let Ok(args::Args { command: Command::Compare(args), .. }) = args::Args::read(words) else {
        panic!("not `compare`")
    };
    let settings = args.settings.settings(console).unwrap();
    let library = open_library(Library::value_variants(), &settings, false, console).unwrap();
    let vocabulary = &vocabulary(&library).unwrap();
    let mut enter = |it: Library| enter(it.name(), &it.definition(), &library, vocabulary, console).unwrap();
    let referee = enter(REFEREE).evaluator;
    let entrants: Vec<Entrant> = Library::value_variants().iter().copied().map(enter).collect();

    stack::on_new_segment(|| {
        let cases = cases();
        for kind in ["number", "function", "stuck", "only lazily", "endless"] {
            assert!(cases.iter().filter(|case| case.kind() == kind).count() >= ENDLESS, "too few of kind `{kind}`");
        }
        Bench { vocabulary, referee }.check(&entrants, &cases);
    });
}
