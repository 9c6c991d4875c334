//! Finds the one call at fault in a bad cycle, and the reason.

use super::calls::{Body, Call, calls_in, is_coinductive, is_guard, projections};
use super::matrices::{CallGraph, Gains, Rules};
use super::order::Norm;
use super::{call_graph, mentions_sizes, origin};
use crate::base::{DefId, Dialect, Options, Span};
use crate::core::{Budget, Elim, Node, Origin, Signature, View};
use crate::totality::productivity::{self, Attempt, Problem};
use crate::totality::size_change::{Edge, OBSERVATIONS, Precision};
use crate::totality::{Arguments, CallSite, Circumstance, Consumer, Error, Fault, Loop, Observer, spine};
use rustc_hash::FxHashMap;

/// The greatest `--termination-depth` that is tried for a hint.
const DEEPEST_HINT: i32 = 4;

/// `evidence` is what the productivity analysis found, if it ran.
pub(super) fn explain(
    signature: &mut Signature,
    options: &Options,
    budget: &Budget,
    members: &FxHashMap<DefId, usize>,
    bodies: &[Body],
    cycle: &[usize],
    evidence: Option<(Attempt, Gains)>,
) -> Error {
    let rules = Rules::of(options);
    let graph = call_graph(signature, budget, members, bodies);
    let precision = Precision { observations: 1 << 20, arguments: rules.precision };
    let guarded = Rules { guardedness: true, ..rules };
    let edges = graph.edges(guarded, Norm::Size, evidence.as_ref().map(|(_, gains)| gains), precision);
    let is_corecursive = cycle.iter().any(|&call| {
        let body = &bodies[graph.calls[call].body];
        projections(&body.patterns).any(|field| is_coinductive(signature, field))
            || productivity::has_coinductive_result(signature, budget, body.function)
    });

    let site = |call: usize| {
        let Call { body, callee, span, .. } = graph.calls[call];
        let span = if span == Span::default() { bodies[body].span } else { span };
        CallSite { caller: bodies[body].function, callee, span }
    };
    let is_written = |id| matches!(origin(signature, id), Some(Origin::Named | Origin::Where { .. }));
    let loss = |call: usize| {
        let given = given(&graph, call, evidence.is_some()) as i32;
        edges[call].matrix.get(OBSERVATIONS, OBSERVATIONS).map(|gain| (gain - given).min(0)).filter(|_| is_corecursive)
    };
    let rank = |&call: &usize| (loss(call), !is_written(site(call).callee), shrinks(&edges[call]));
    let culprit = cycle.iter().copied().rev().min_by_key(rank).unwrap_or_default();

    let mut calls: Vec<CallSite> = cycle.iter().copied().map(site).collect();
    let first = (0..calls.len()).min_by_key(|&call| (!is_written(calls[call].caller), calls[call].caller));
    calls.rotate_left(first.unwrap_or(0));
    let circumstance = circumstance(&graph, options, is_corecursive, culprit);
    let (culprit_site, given) =
        (site(culprit), cycle.iter().map(|&call| given(&graph, call, evidence.is_some())).sum());
    let fault = match evidence {
        _ if !is_corecursive => Fault::NoDescent(arguments(&graph, &edges, cycle, culprit)),
        None => Fault::Unproductive { given, consumers: syntactic_consumers(&graph, culprit) },
        Some((attempt, gains)) => {
            let own_view = std::mem::replace(&mut signature.view, View { everything: true, ..View::default() });
            let calls = calls_in(bodies, members);
            let given_none = FxHashMap::default();
            let problem = Problem { signature, budget, view: &own_view, bodies, calls: &calls, given: &given_none };
            let mut consumers = productivity::consumers(problem, attempt, culprit);
            signature.view = own_view;
            if gains[culprit].is_none() && consumers.iter().all(|consumer| consumer.takes.is_some()) {
                consumers.push(Consumer { what: Observer::Element, takes: None });
            }
            Fault::Unproductive { given, consumers }
        }
    };
    Error::Loop(Box::new(Loop { culprit: culprit_site, calls, fault, circumstance }))
}

/// The observations on the left side of the clause of a call.
fn given(graph: &CallGraph, call: usize, by_depth: bool) -> u32 {
    let patterns = &graph.bodies[graph.calls[call].body].patterns;
    if by_depth {
        projections(patterns).filter(|&field| is_coinductive(graph.signature, field)).count() as u32
    } else {
        graph.guards(patterns)
    }
}

fn shrinks(edge: &Edge) -> bool {
    edge.matrix.descents().iter().any(|descent| descent.from != OBSERVATIONS && descent.by > 0)
}

fn arguments(graph: &CallGraph, edges: &[Edge], cycle: &[usize], culprit: usize) -> Arguments {
    let call = &graph.calls[culprit];
    let variables = call.elims.iter().filter_map(Elim::argument).map(spine);
    let mut fields = variables.filter(|(head, _)| matches!(head.node(), Node::Var(_))).flat_map(|it| projections(it.1));
    if let Some(field) = fields.find(|&field| is_coinductive(graph.signature, field)) {
        return Arguments::Observed(field.def);
    }
    let caller = origin(graph.signature, graph.bodies[call.body].function);
    match caller {
        Some(Origin::With { .. } | Origin::Lambda { .. }) if shrinks(&edges[culprit]) => Arguments::PartOfScrutinee,
        _ if cycle.len() > 1 && cycle.iter().any(|&call| shrinks(&edges[call])) => Arguments::Undone,
        _ => Arguments::NoneSmaller,
    }
}

fn syntactic_consumers(graph: &CallGraph, culprit: usize) -> Vec<Consumer> {
    let call = &graph.calls[culprit];
    let guards = projections(call.elims).filter(|&field| is_guard(graph.signature, field));
    let guards = guards.map(|field| Consumer { what: Observer::Field(field.def), takes: Some(1) });
    guards.chain(call.under.map(|what| Consumer { what, takes: None })).collect()
}

fn circumstance(graph: &CallGraph, options: &Options, is_corecursive: bool, culprit: usize) -> Option<Circumstance> {
    let rules = Rules::of(options);
    let passes = |rules| graph.check(rules, None).is_ok();
    if rules.without_k && passes(Rules { without_k: false, ..rules }) {
        return Some(Circumstance::WithoutK);
    }
    if let Some(precision) = (rules.precision + 1..DEEPEST_HINT).find(|&precision| passes(Rules { precision, ..rules }))
    {
        return Some(Circumstance::Depth(precision as u32 + 1));
    }
    if options.sized_types && mentions_sizes(graph.signature, graph.calls[culprit].callee) {
        return Some(Circumstance::Sizes);
    }
    match options.dialect {
        _ if !is_corecursive => None,
        _ if !options.guardedness && !options.sized_types => Some(Circumstance::NoGuardedness),
        Dialect::Agda if graph.calls[culprit].under.is_some() => Some(Circumstance::AgdaDialect),
        Dialect::Agda | Dialect::Rondeau => None,
    }
}
