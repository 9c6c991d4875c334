use super::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rustc_hash::FxHashSet;

const COARSE: Precision = Precision { observations: 0, arguments: 0 };
const FINE: Precision = Precision { observations: 2, arguments: 2 };

fn for_all<S: Strategy>(strategy: S, property: impl Fn(S::Value)) {
    let config = Config { failure_persistence: None, ..Config::with_cases(400) };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap();
}

fn matrix(entries: &[(Measure, Measure, i32)], precision: Precision) -> Matrix {
    Matrix::new(entries.iter().map(|&(from, to, by)| Descent { from, to, by }), precision)
}

fn any_matrix(precision: Precision) -> impl Strategy<Value = Matrix> {
    let entry = (1..4u32, 1..4u32, -precision.arguments..=precision.arguments + 1);
    prop::collection::vec(entry, 0..9).prop_map(move |entries| matrix(&entries, precision))
}

fn any_graph(precision: Precision) -> impl Strategy<Value = Vec<Edge>> {
    let edge = (0..3usize, 0..3usize, any_matrix(precision));
    prop::collection::vec(edge.prop_map(|(caller, callee, matrix)| Edge { caller, callee, matrix }), 1..6)
}

/// The principle as it is first stated: each idempotent loop of the full closure has a falling diagonal.
fn by_the_definition(edges: &[Edge]) -> bool {
    let mut pending: Vec<_> = edges.iter().map(|edge| (edge.caller, edge.callee, edge.matrix.clone())).collect();
    let mut closure = FxHashSet::default();
    while let Some((caller, callee, matrix)) = pending.pop() {
        if closure.insert((caller, callee, matrix.clone())) {
            let onwards = edges.iter().filter(|edge| edge.caller == callee);
            pending.extend(onwards.map(|edge| (caller, edge.callee, matrix.then(&edge.matrix, COARSE))));
        }
    }
    let mut idempotent = closure.iter().filter(|(caller, callee, m)| caller == callee && m.then(m, COARSE) == *m);
    idempotent.all(|(_, _, m)| m.descents().iter().any(|descent| descent.from == descent.to && descent.by > 0))
}

#[test]
fn coarse_composition_is_associative() {
    for_all((any_matrix(COARSE), any_matrix(COARSE), any_matrix(COARSE)), |(a, b, c)| {
        assert_eq!(a.then(&b, COARSE).then(&c, COARSE), a.then(&b.then(&c, COARSE), COARSE));
    });
}

#[test]
fn composition_and_descent_are_monotone() {
    for_all((any_matrix(FINE), any_matrix(FINE), any_matrix(FINE)), |(weak, more, other)| {
        let strong = Matrix::new([weak.descents(), more.descents()].concat(), FINE);
        assert!(weak.is_weaker_than(&strong));
        assert!(weak.then(&other, FINE).is_weaker_than(&strong.then(&other, FINE)));
        assert!(other.then(&weak, FINE).is_weaker_than(&other.then(&strong, FINE)));
        assert!(!weak.descends_when_repeated() || strong.descends_when_repeated());
    });
}

#[test]
fn the_verdict_is_that_of_the_full_closure() {
    for_all(any_graph(COARSE), |edges| assert_eq!(check(&edges, COARSE).is_ok(), by_the_definition(&edges)));
}

#[test]
fn a_reported_cycle_is_closed_and_does_not_descend() {
    for_all(any_graph(COARSE), |edges| {
        let Err(Failure::Cycle(cycle)) = check(&edges, COARSE) else { return };
        let following = cycle.iter().cycle().skip(1);
        assert!(cycle.iter().zip(following).all(|(&first, &second)| edges[first].callee == edges[second].caller));
        let product = cycle.iter().map(|&edge| edges[edge].matrix.clone()).reduce(|a, b| a.then(&b, COARSE));
        assert!(!product.unwrap().descends_when_repeated());
    });
}

/// Matrices that are true of a cycle of concrete states describe an infinite chain.
#[test]
fn a_real_loop_is_never_accepted() {
    let state = (0..3usize, prop::array::uniform3(0..5i32));
    for_all(prop::collection::vec(state, 1..6), |states| {
        let steps = states.iter().zip(states.iter().cycle().skip(1));
        let edges = steps.map(|((caller, before), (callee, after))| {
            let pairs = (0..3).flat_map(|from| (0..3).map(move |to| (from, to)));
            let entries: Vec<_> = pairs.map(|(i, j)| (i as u32 + 1, j as u32 + 1, before[i] - after[j])).collect();
            Edge { caller: *caller, callee: *callee, matrix: matrix(&entries, FINE) }
        });
        assert!(check(&edges.collect::<Vec<_>>(), FINE).is_err());
    });
}

#[test]
fn a_fall_outweighs_a_rise_only_if_both_are_counted() {
    let graph = |precision| {
        let edge = |caller, callee, by| Edge { caller, callee, matrix: matrix(&[(1, 1, by)], precision) };
        [edge(0, 1, 2), edge(1, 0, -1)]
    };
    assert!(check(&graph(COARSE), COARSE).is_err());
    assert_eq!(check(&graph(FINE), FINE), Ok(()));
}

#[test]
fn a_ring_of_thousands_that_swaps_its_arguments_is_accepted() {
    let size = 5001;
    let edge = |caller| {
        let matrix = matrix(&[(1, 2, i32::from(caller == 0)), (2, 1, 0)], COARSE);
        Edge { caller, callee: (caller + 1) % size, matrix }
    };
    assert_eq!(check(&(0..size).map(edge).collect::<Vec<_>>(), COARSE), Ok(()));
}
