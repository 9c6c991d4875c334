//! The solvers on random graphs, against their equations and against plain algorithms.

use crate::support::Project;
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const SEEDS: u8 = 3;
const GRAPHS: usize = 8;

/// A node has a label below 3 and two children.
pub type Nodes = Vec<(usize, [usize; 2])>;

pub const TYPES: &str = "{-# OPTIONS --guardedness #-}
open import Agda.Builtin.Coinduction
open import Rondeau.Prelude

data Tree : Set
record Delayed : Set where
  coinductive
  field force : Tree

data Tree where
  node : Nat → ∞ Tree → Delayed → Tree
";

const SOLVERS: &str = "
open import Rondeau.FiniteSet
open import Rondeau.Rational as Q using (ℚ; _/_)
open import Rondeau.Regular

corec[iterator ∅] labels : Tree → FiniteSet
labels (node n l r) = insert n (labels (♭ l) ∪ labels (r .Delayed.force))

corec[gaussian] worth : Tree → ℚ
worth (node n l r) = n / 1 Q.+ 1 / 2 Q.* worth (♭ l) Q.- n / 5 Q.* worth (r .Delayed.force)

later : Tree → Delayed
later t .Delayed.force = t

corec[constructor] mirror : Tree → Tree
mirror (node n l r) = node (2 - n) (♯ mirror (r .Delayed.force)) (later (mirror (♭ l)))

count : Nat → List (Σ Nat λ _ → List Nat) → Nat
count _ []       = 0
count n (_ ∷ es) = suc (count n es)

corec[custom (_∷ []) count] size : Tree → Nat
size (node _ l r) = size (♭ l) ∪ size (r .Delayed.force)
";

pub fn random(seed: u8) -> impl FnMut(usize) -> usize {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    move |bound| rng.next_u32() as usize % bound
}

pub fn random_graph(below: &mut impl FnMut(usize) -> usize) -> Nodes {
    let (size, labels) = (1 + below(7), 2 + below(2));
    (0..size).map(|_| (below(labels), [below(size), below(size)])).collect()
}

/// Two copies of each node, with the edges going to either at random. Node `n` is bisimilar to `2 n` and `2 n + 1`.
fn unrolled(nodes: &Nodes, below: &mut impl FnMut(usize) -> usize) -> Nodes {
    nodes
        .iter()
        .flat_map(|node| [node; 2])
        .map(|(label, children)| (*label, children.map(|it| 2 * it + below(2))))
        .collect()
}

/// Defines `name : Nat → Tree`, which gives each node.
pub fn definition(name: &str, nodes: &Nodes) -> String {
    let clause = |(number, (label, [left, right])): (usize, &(usize, [usize; 2]))| {
        let pattern = if number + 1 == nodes.len() { "_".into() } else { number.to_string() };
        format!("{name} {pattern} = node {label} (♯ {name} {left}) λ where .Delayed.force → {name} {right}\n")
    };
    format!("{name} : Nat → Tree\n{}", nodes.iter().enumerate().map(clause).collect::<String>())
}

pub fn reached(nodes: &Nodes, start: usize) -> Vec<usize> {
    let mut found = vec![start];
    for next in 0..nodes.len() {
        for child in found.get(next).into_iter().flat_map(|&node| nodes[node].1).collect::<Vec<_>>() {
            found.extend((!found.contains(&child)).then_some(child));
        }
    }
    found
}

/// Two nodes differ if some path, of at most as many steps as there are nodes, leads to different labels.
fn are_bisimilar(nodes: &Nodes, a: usize, b: usize, depth: usize) -> bool {
    let children_agree = || (0..2).all(|side| are_bisimilar(nodes, nodes[a].1[side], nodes[b].1[side], depth - 1));
    nodes[a].0 == nodes[b].0 && (depth == 0 || children_agree())
}

/// The value of each expression. They are all of one type.
pub fn evaluate(project: &Project, expressions: &[String]) -> Vec<String> {
    let list = expressions.iter().map(|expression| format!("({expression}) ∷ ")).collect::<String>() + "[]";
    let run = project.run(&["eval", "Test.agda", &format!("row ({list})")]);
    assert_eq!(run.status, 0, "{}", run.text());
    run.stdout.split(" ‖ ").take(expressions.len()).map(String::from).collect()
}

pub const ROWS: &str = "
infixr 0 _‖_
data Row (A : Set) : Set where
  end : Row A
  _‖_ : A → Row A → Row A

row : {A : Set} → List A → Row A
row []       = end
row (x ∷ xs) = x ‖ row xs
";

/// Graph `i` is `g{i}`, and `u{i}` is an unrolled copy. The check gets each graph with a way to name its nodes.
fn for_each_seed(check: impl Fn(&Project, &[Nodes])) {
    for seed in 0..SEEDS {
        let mut below = random(seed);
        let graphs: Vec<Nodes> = (0..GRAPHS).map(|_| random_graph(&mut below)).collect();
        let define = |(i, nodes)| {
            definition(&format!("g{i}"), nodes) + &definition(&format!("u{i}"), &unrolled(nodes, &mut below))
        };
        let definitions: String = graphs.iter().enumerate().map(define).collect();
        check(&Project::of(&format!("{TYPES}{SOLVERS}{ROWS}{definitions}")), &graphs);
    }
}

/// What a function gives at each node of each graph. It must give the same on the unrolled copies.
fn answers(project: &Project, graphs: &[Nodes], function: &str) -> Vec<Vec<String>> {
    let places = || graphs.iter().enumerate().flat_map(|(i, nodes)| (0..nodes.len()).map(move |node| (i, node)));
    let plain: Vec<_> = places().map(|(i, node)| format!("{function} (g{i} {node})")).collect();
    let mut again: Vec<_> = places().map(|(i, node)| format!("{function} (u{i} {})", 2 * node + i % 2)).collect();
    again.reverse();
    let values = evaluate(project, &plain);
    assert!(values.iter().rev().eq(&evaluate(project, &again)), "{function} on {graphs:?}");
    let mut values = values.into_iter();
    graphs.iter().map(|nodes| values.by_ref().take(nodes.len()).collect()).collect()
}

#[test]
fn the_iterator_finds_the_least_solution() {
    for_each_seed(|project, graphs| {
        for (nodes, answers) in graphs.iter().zip(answers(project, graphs, "labels")) {
            for (node, answer) in answers.into_iter().enumerate() {
                let labels = (0..3).filter(|&label| reached(nodes, node).iter().any(|&it| nodes[it].0 == label));
                assert_eq!(answer, labels.map(|label| format!("{label} ∷ ")).collect::<String>() + "[]", "{nodes:?}");
            }
        }
    });
}

#[test]
fn the_gaussian_solution_satisfies_its_equations() {
    let fraction = |above: usize, below: usize| BigRational::new(BigInt::from(above), BigInt::from(below));
    for_each_seed(|project, graphs| {
        for (nodes, answers) in graphs.iter().zip(answers(project, graphs, "worth")) {
            let worth: Vec<BigRational> = answers.iter().map(|answer| answer.parse().unwrap()).collect();
            for (own, &(label, [left, right])) in worth.iter().zip(nodes) {
                let expected = fraction(label, 1) + fraction(1, 2) * &worth[left] - fraction(label, 5) * &worth[right];
                assert_eq!(*own, expected, "{nodes:?}");
            }
        }
    });
}

#[test]
fn a_custom_solver_gets_one_equation_for_each_distinct_call() {
    for_each_seed(|project, graphs| {
        for (nodes, answers) in graphs.iter().zip(answers(project, graphs, "size")) {
            for (node, answer) in answers.into_iter().enumerate() {
                let found = reached(nodes, node);
                let is_first =
                    |&at: &usize| !found[..at].iter().any(|&it| are_bisimilar(nodes, it, found[at], nodes.len()));
                assert_eq!(answer, (0..found.len()).filter(is_first).count().to_string(), "{nodes:?}");
            }
        }
    });
}

#[test]
fn the_constructor_builds_the_expected_graph_and_emits_it_as_safe_definitions() {
    for_each_seed(|project, graphs| {
        let (mut emitted, mut claims) = (String::new(), Vec::new());
        let mut source = std::fs::read_to_string(project.path("Test.agda")).unwrap();
        for (i, nodes) in graphs.iter().enumerate().take(3) {
            let emit = |root: String| {
                project.run(&["eval", "Test.agda", &format!("mirror ({root})"), "--emit", &format!("e{i}x")])
            };
            let run = emit(format!("g{i} 0"));
            assert_eq!((run.status, &run.stdout), (0, &emit(format!("u{i} 1")).stdout), "{}", run.text());
            emitted += &run.stdout;
            let mirrored = nodes.iter().map(|&(label, [left, right])| (2 - label, [right, left])).collect();
            source += &definition(&format!("m{i}"), &mirrored);
            claims.push(format!("bisimilar e{i}x (m{i} 0) ∧ bisimilar e{i}x (mirror (g{i} 0))"));
        }
        let check = Project::of(&format!("{TYPES}{emitted}")).check(&["--safe", "--agda"]);
        assert_eq!((check.status, check.text()), (0, String::new()), "{emitted}");
        assert_eq!(evaluate(&Project::of(&(source + &emitted)), &claims), ["true"; 3]);
    });
}
