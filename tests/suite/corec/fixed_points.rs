//! Nested fixed points, and that no answer depends on which call is asked first.

use super::properties::random;
use super::{run, values};
use crate::support::Project;
use std::fmt::Write;

const BATCH: usize = 25;
const STATES: usize = 6;

/// Sets of states, by their bits.
type States = u8;

/// Of the modal μ-calculus. A variable is a de Bruijn level.
enum Formula {
    Atom(States),
    Variable(usize),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    Some(Box<Formula>),
    All(Box<Formula>),
    /// The greatest fixed point if it is `true`, and else the least.
    Fix(bool, Box<Formula>),
}

fn formula(below: &mut impl FnMut(usize) -> usize, variables: usize, depth: usize) -> Formula {
    let choice = if depth == 0 { below(3) } else { 2 + below(9) };
    let (atom, level, is_greatest) = (below(1 << STATES), below(variables.max(1)), below(2) == 0);
    let mut part = |variables| formula(below, variables, depth.saturating_sub(1));
    match choice {
        _ if variables == 0 => Formula::Fix(is_greatest, Box::new(part(1))),
        0 => Formula::Atom(atom as States),
        1 | 2 => Formula::Some(Box::new(Formula::Variable(level))),
        3 | 4 => Formula::And(Box::new([part(variables), part(variables)])),
        5 | 6 => Formula::Or(Box::new([part(variables), part(variables)])),
        7 => Formula::All(Box::new(part(variables))),
        _ => Formula::Fix(is_greatest, Box::new(part(variables + 1))),
    }
}

/// By the definition: each fixed point is iterated afresh, on all states at once.
fn holds(formula: &Formula, successors: &[States], bound: &[States]) -> States {
    let part = |formula| holds(formula, successors, bound);
    let those = |test: &dyn Fn(States) -> bool| (0..STATES).map(|it| States::from(test(successors[it])) << it).sum();
    match formula {
        Formula::Atom(states) => *states,
        Formula::Variable(level) => bound[*level],
        Formula::And(two) => part(&two[0]) & part(&two[1]),
        Formula::Or(two) => part(&two[0]) | part(&two[1]),
        Formula::Some(next) => [part(next)].map(|goal| those(&|targets| targets & goal != 0))[0],
        Formula::All(next) => [part(next)].map(|goal| those(&|targets| targets & !goal == 0))[0],
        Formula::Fix(is_greatest, body) => {
            let mut states = if *is_greatest { (1 << STATES) - 1 } else { 0 };
            loop {
                let next = holds(body, successors, &[bound, &[states]].concat());
                if std::mem::replace(&mut states, next) == next {
                    return states;
                }
            }
        }
    }
}

fn list(states: States) -> String {
    (0..STATES).filter(|it| states >> it & 1 == 1).map(|it| format!("{it} ∷ ")).collect::<String>() + "[]"
}

/// The formula at the state `s`. Each fixed point in it is added to `locals`, with those in that as its `where`.
fn show(formula: &Formula, names: &[String], locals: &mut Vec<String>) -> String {
    let mut part = |formula| show(formula, names, locals);
    match formula {
        Formula::Atom(states) => format!("any (_== s) ({})", list(*states)),
        Formula::Variable(level) => format!("{} s", names[*level]),
        Formula::And(two) => format!("({}) ∧ ({})", part(&two[0]), part(&two[1])),
        Formula::Or(two) => format!("({}) ∨ ({})", part(&two[0]), part(&two[1])),
        Formula::Some(next) => format!("any (λ s → {}) (next s)", part(next)),
        Formula::All(next) => format!("all (λ s → {}) (next s)", part(next)),
        Formula::Fix(is_greatest, body) => {
            let (name, mut inner) = (format!("X{}-{}", names.len(), locals.len()), Vec::new());
            let body = show(body, &[names, std::slice::from_ref(&name)].concat(), &mut inner);
            locals.push(format!("corec[iterator {is_greatest}] {name} : Nat → Bool"));
            locals.push(format!("{name} s = {body}{}", if inner.is_empty() { "" } else { " where" }));
            locals.extend(inner.iter().map(|line| format!("  {line}")));
            format!("{name} s")
        }
    }
}

const QUANTIFIERS: &str = "module Test where
open import Rondeau.Prelude
any all : (Nat → Bool) → List Nat → Bool
any _ []       = false
any p (x ∷ xs) = p x ∨ any p xs
all _ []       = true
all p (x ∷ xs) = p x ∧ all p xs
";

/// `RONDEAU_FORMULAS` sets how many are tried.
#[test]
fn nested_iterators_agree_with_a_model_checker() {
    let count: usize = std::env::var("RONDEAU_FORMULAS").map_or(2 * BATCH, |it| it.parse().unwrap());
    let mut below = random(1);
    for _ in 0..count.div_ceil(BATCH) {
        let (mut source, mut calls, mut expected) = (QUANTIFIERS.to_string(), String::new(), String::new());
        for number in 0..BATCH {
            let successors = [0; STATES].map(|_| (0..below(4)).fold(0, |set, _| set | 1 << below(STATES)));
            let (formula, mut lines) = (formula(&mut below, 0, 6), vec!["next : Nat → List Nat".to_string()]);
            lines.extend((0..STATES).map(|it| format!("next {it} = {}", list(successors[it]))));
            lines.push("next _ = []".into());
            let root = show(&formula, &[], &mut lines);
            writeln!(source, "module M{number} where\n  {}", lines.join("\n  ")).unwrap();
            let states = holds(&formula, &successors, &[]);
            for state in (0..STATES).map(|_| below(STATES)) {
                write!(calls, "M{number}.{}{state} ∷ ", root.trim_end_matches('s')).unwrap();
                write!(expected, "{} ∷ ", states >> state & 1 == 1).unwrap();
            }
        }
        let run = Project::of(&source).run(&["eval", "Test.agda", &(calls + "[]")]);
        assert_eq!(run.stdout, expected + "[]\n", "{}\n{source}", run.stderr);
    }
}

#[test]
fn a_least_fixed_point_is_solved_afresh_inside_a_greatest() {
    let source = "
        corec[iterator true] often : Nat → Bool
        often s = soon s where
          corec[iterator false] soon : Nat → Bool
          soon s = (s == 0) ∧ often (1 - s) ∨ soon (1 - s)";
    values(source, &[("often 0 ∧ often 1", "true"), ("often 1 ∧ often 0", "true")]);
}

#[test]
fn two_seeds_are_refused_whichever_is_asked_first() {
    let systems = [
        ("Bool", "iterator true", "iterator false"),
        ("ℚ", "gaussian 0 / 1", "gaussian 1 / 1"),
        ("Nat", "constructor 0", "constructor 1"),
    ];
    for (ty, first, second) in systems {
        let source = format!("corec[{first}] a : {ty}\ncorec[{second}] b : {ty}\na = b\nb = a");
        for expression in ["a", "b"] {
            let run = run(&source, expression, &[]);
            assert_eq!(run.codes(), ["mixed-seeds"]);
            assert!(run.stderr.contains("`a` starts from") && run.stderr.contains("`b` starts from"), "{}", run.stderr);
        }
    }
}

#[test]
fn results_of_different_types_have_their_own_seeds() {
    let source = "
        corec[iterator false] isBig : Bool
        corec[iterator 0] size : Nat
        isBig = 0 < size
        size = if isBig then 2 else 1";
    values(source, &[("size", "2"), ("isBig", "true")]);
}

#[test]
fn a_system_with_no_nearest_solution_is_solved_from_each_call() {
    let source = "
        corec[iterator false] wins : Bool → Bool
        wins b = not (wins (not b))
        corec[iterator b] own : (b : Bool) → Bool
        own b = own (not b)
        corec[constructor b] first : (b : Bool) → Bool
        first b = first (not b)
        both : (Bool → Bool) → Bool → List Bool
        both f b = f b ∷ f (not b) ∷ []";
    for function in ["wins", "own", "first"] {
        let alone = ["true", "false"].map(|b| run(source, &format!("{function} {b}"), &[]).stdout.trim().to_owned());
        values(
            source,
            &[
                (&format!("both {function} true"), &format!("{} ∷ {} ∷ []", alone[0], alone[1])),
                (&format!("both {function} false"), &format!("{} ∷ {} ∷ []", alone[1], alone[0])),
            ],
        );
    }
}

#[test]
fn every_free_unknown_takes_the_default() {
    let source = "
        corec[gaussian 0 / 1] apart : Bool → ℚ
        apart true  = apart false ⊕ 1 / 1
        apart false = apart true ⊖ 1 / 1
        corec[gaussian 3 / 1] some : Nat → ℚ
        some 0 = some 1 ⊕ some 2
        some 1 = some 0
        some _ = some 0 ⊖ some 1";
    for expression in ["apart true", "apart false"] {
        assert_eq!(run(source, expression, &[]).codes(), ["free-unknown"]);
    }
    values(source, &[("some 0", "3"), ("some 1", "3"), ("some 2", "0")]);
}
