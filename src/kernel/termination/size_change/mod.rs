//! The size-change principle (Lee, Jones and Ben-Amram, *The size-change principle for program
//! termination*): there is no infinite chain of calls if each would make some measure fall for ever.
//!
//! An algebra of its own, which knows nothing of terms.

mod elimination;
mod matrix;
#[cfg(test)]
mod tests;

use matrix::Measure;
pub(crate) use matrix::{Descent, Matrix, OBSERVATIONS, Precision, round};

use crate::base::graph;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub caller: usize,
    pub callee: usize,
    pub matrix: Matrix,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// These edges, in order, can repeat while nothing falls. A very long cycle is cut short.
    Cycle(Vec<usize>),
    /// There are too many different cycles to look at.
    TooManyCycles,
}

pub(super) fn check(edges: &[Edge], precision: Precision) -> Result<(), Failure> {
    let loops_alone = |edge: &Edge| edge.caller == edge.callee && !edge.matrix.descends_when_repeated();
    if let Some(position) = edges.iter().position(loops_alone) {
        return Err(Failure::Cycle(vec![position]));
    }
    let mut pending = cyclic_parts(edges, (0..edges.len()).collect());
    while let Some(part) = pending.pop() {
        match common_measure(edges, &part) {
            Some(measure) => {
                let level = part.into_iter().filter(|&edge| edges[edge].matrix.get(measure, measure) == Some(0));
                pending.extend(cyclic_parts(edges, level.collect()));
            }
            None => elimination::check(edges, &part, precision)?,
        }
    }
    Ok(())
}

/// A measure that no edge raises and some edge lowers. The edges that lower it cannot recur for ever.
fn common_measure(edges: &[Edge], part: &[usize]) -> Option<Measure> {
    let mut candidates = edges[*part.first()?].matrix.descents().iter().map(|descent| descent.from);
    candidates.find(|&measure| {
        let mut changes = part.iter().map(|&edge| edges[edge].matrix.get(measure, measure));
        changes.clone().all(|by| by >= Some(0)) && changes.any(|by| by > Some(0))
    })
}

/// The chosen edges that lie on a cycle, by strongly connected component.
fn cyclic_parts(edges: &[Edge], chosen: Vec<usize>) -> Vec<Vec<usize>> {
    let (count, ends) = renumber(edges, &chosen);
    let components = graph::Components::new(count, ends.iter().copied());
    let mut parts = vec![Vec::new(); components.count()];
    for (edge, (caller, callee)) in chosen.into_iter().zip(ends) {
        if components.together(caller, callee) {
            parts[components.of(caller)].push(edge);
        }
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// Numbers the functions of the chosen edges from 0. Gives their count, and the ends of each edge.
fn renumber(edges: &[Edge], chosen: &[usize]) -> (usize, Vec<(usize, usize)>) {
    let mut numbers = FxHashMap::default();
    let mut number = |function| {
        let next = numbers.len();
        *numbers.entry(function).or_insert(next)
    };
    let ends = chosen.iter().map(|&edge| (number(edges[edge].caller), number(edges[edge].callee))).collect();
    (numbers.len(), ends)
}
