//! `corec[…]` and its solvers.

mod containment;
mod failures;
mod fixed_points;
mod functions;
mod libraries;
mod properties;
mod search;
mod solvers;
mod trace;

use crate::support::{Project, Run, in_repository};

/// What the tests of this folder begin with.
const PRELUDE: &str = "
{-# OPTIONS --guardedness #-}
open import Agda.Builtin.Coinduction
open import Agda.Builtin.Float
open import Rondeau.Prelude
open import Rondeau.Rational renaming (_+_ to _⊕_; _-_ to _⊖_; _*_ to _⊛_)
open import Rondeau.Regular

infixr 5 _∷_
data Colist (A : Set) : Set where
  []  : Colist A
  _∷_ : A → ∞ (Colist A) → Colist A

record Stream (A : Set) : Set where
  coinductive
  field head : A
        tail : Stream A
open Stream

-- n, n + 1, …, k - 1, and then 0, 1, …, k - 1 for ever
counting : (k n : Nat) → Colist Nat
counting k n = n ∷ ♯ counting k (suc n mod k)

from : Nat → Colist Nat
from n = n ∷ ♯ from (suc n)
";

/// `source` is indented by eight spaces.
fn project(source: &str) -> Project {
    Project::of(&format!("{PRELUDE}{}", source.replace("\n        ", "\n")))
}

fn run(source: &str, expression: &str, flags: &[&str]) -> Run {
    project(source).run(&[&["eval", "Test.agda", expression], flags].concat())
}

#[track_caller]
fn values(source: &str, cases: &[(&str, &str)]) {
    for (expression, value) in cases {
        let run = run(source, expression, &[]);
        assert_eq!(run.stdout.trim_end(), *value, "{expression}\n{}", run.stderr);
    }
}

/// Each example ends with lines `-- COMMAND EXPRESSION FLAGS ⇒ OUTPUT`, where `|` parts the lines of the output.
#[track_caller]
fn example(name: &str) {
    let path = in_repository(&format!("examples/corec/{name}.agda"));
    let (text, project) = (std::fs::read_to_string(&path).unwrap(), Project::new());
    let claims = text.lines().filter_map(|line| line.strip_prefix("-- ")?.split_once(" ⇒ "));
    let mut count = 0;
    for (command, value) in claims {
        let (command, expression) = command.split_once(' ').unwrap();
        let mut parts = expression.split(" --");
        let mut arguments = vec![command.to_owned(), path.display().to_string(), parts.next().unwrap().to_owned()];
        arguments.extend(parts.map(|flag| format!("--{}", flag.replacen(' ', "=", 1))));
        let run = project.run(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(run.stdout.lines().collect::<Vec<_>>().join(" | "), value, "{expression}\n{}", run.stderr);
        count += 1;
    }
    assert!(count > 0);
}

macro_rules! examples {
    ($($test:ident $name:literal,)*) => { $(#[test] fn $test() { example($name) })* };
}

examples! {
    the_example_of_automata "Automata",
    the_example_of_circular_coinduction "Circular",
    the_example_of_coins "Coins",
    the_example_of_decimals "Decimals",
    the_example_of_graphs "Graphs",
    the_example_of_prolog "Prolog",
    the_example_of_traces "Traces",
    the_example_of_five_adic_numbers "FiveAdic",
    the_example_of_lists "Lists",
    the_example_of_terms "Terms",
    the_example_of_while_programs "While",
}
