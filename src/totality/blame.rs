//! Finds the one call at fault in a bad cycle, and the reason.

use super::search::{self, Attempt};
use super::sized::mentions_sizes;
use super::{Arguments, CallSite, Circumstance, Consumer, Cycle, Error, Fault, Loop, Observer, is_written, origin};
use crate::base::{Dialect, Options, Span};
use crate::core::Origin;
use crate::kernel::termination::{Call, Edge, Gains, Norm, OBSERVATIONS, Order, Part, Precision, Surrounding};
use crate::kernel::{Budget, Elim, Limited, Rules, projections};

/// The greatest `--termination-depth` that is tried for a hint.
const DEEPEST_HINT: u32 = 4;

pub(super) struct Refutation {
    /// These calls, in order, can repeat while nothing falls.
    pub calls: Vec<usize>,
    /// What the search for a certificate found, if it ran.
    pub depths: Option<(Attempt, Gains)>,
}

pub(super) fn explain(cycle: &Cycle, options: &Options, Refutation { calls, depths }: Refutation) -> Limited<Error> {
    let Cycle { signature, env, graph, .. } = *cycle;
    let rules = Rules { guardedness: true, ..*env.rules() };
    let precision = Precision { observations: 1 << 20, arguments: rules.precision() };
    let gains = depths.as_ref().map_or_else(|| graph.guardedness(env, &rules), |(_, gains)| gains.clone());
    let order = Order { budget: &Budget::new(cycle.limits), norm: Norm::Size, precision: precision.arguments };
    let edges = graph.edges(order, &rules, &gains, precision)?;
    let body = |call: usize| &graph.bodies[graph.calls[call].body];
    let copatterns =
        |call: usize| projections(&body(call).patterns).filter(|field| env.is_coinductive(field.record)).count() as u32;
    let is_corecursive =
        calls.iter().any(|&call| copatterns(call) > 0 || search::has_coinductive_result(cycle, body(call).function));

    let site = |call: usize| {
        let Call { callee, span, .. } = graph.calls[call];
        CallSite {
            caller: body(call).function,
            callee,
            span: if span == Span::default() { body(call).span } else { span },
        }
    };
    let given = |call: usize| if depths.is_some() { copatterns(call) } else { env.guards(&body(call).patterns) };
    let loss = |call: usize| {
        let gain = if is_corecursive { edges[call].matrix.get(OBSERVATIONS, OBSERVATIONS) } else { None };
        gain.map(|gain| (gain - given(call) as i32).min(0))
    };
    let rank = |&call: &usize| (loss(call), !is_written(signature, site(call).callee), shrinks(&edges[call]));
    let culprit = calls.iter().copied().rev().min_by_key(rank).unwrap_or_default();

    let mut sites: Vec<CallSite> = calls.iter().copied().map(site).collect();
    let first = (0..sites.len()).min_by_key(|&call| (!is_written(signature, sites[call].caller), sites[call].caller));
    sites.rotate_left(first.unwrap_or(0));
    let given = calls.iter().copied().map(given).sum();
    let fault = match depths {
        _ if !is_corecursive => Fault::NoDescent(arguments(cycle, &edges, &calls, culprit)),
        None => Fault::Unproductive { given, consumers: syntactic_consumers(cycle, &graph.calls[culprit]) },
        Some((attempt, _)) => {
            let mut consumers = search::consumers(cycle, attempt, culprit).unwrap_or_default();
            if gains[culprit].is_none() && consumers.iter().all(|consumer| consumer.takes.is_some()) {
                consumers.push(Consumer { what: Observer::Element, takes: None });
            }
            Fault::Unproductive { given, consumers }
        }
    };
    let circumstance = circumstance(cycle, options, is_corecursive, &graph.calls[culprit])?;
    Ok(Error::Loop(Box::new(Loop { culprit: site(culprit), calls: sites, fault, circumstance })))
}

fn shrinks(edge: &Edge) -> bool {
    edge.matrix.descents().iter().any(|descent| descent.from != OBSERVATIONS && descent.by > 0)
}

fn arguments(cycle: &Cycle, edges: &[Edge], calls: &[usize], culprit: usize) -> Arguments {
    let call = &cycle.graph.calls[culprit];
    let observed = |elim: &Elim<Part>| {
        if let Elim::Apply(Part::Observed(field)) = elim { cycle.signature.field(*field) } else { None }
    };
    if let Some(field) = call.elims.iter().find_map(observed) {
        return Arguments::Observed(field.def);
    }
    match origin(cycle.signature, cycle.graph.bodies[call.body].function) {
        Some(Origin::With { .. } | Origin::Lambda { .. }) if shrinks(&edges[culprit]) => Arguments::PartOfScrutinee,
        _ if calls.len() > 1 && calls.iter().any(|&call| shrinks(&edges[call])) => Arguments::Undone,
        _ => Arguments::NoneSmaller,
    }
}

fn syntactic_consumers(cycle: &Cycle, call: &Call) -> Vec<Consumer> {
    let guards =
        projections(&call.elims).filter(|&field| cycle.env.is_guard(field)).filter_map(|it| cycle.signature.field(it));
    let around = call.under.map(|under| match under {
        Surrounding::Function(function, span) => Observer::Function(function, span),
        Surrounding::Variable => Observer::Variable,
    });
    let guards = guards.map(|field| Consumer { what: Observer::Field(field.def), takes: Some(1) });
    guards.chain(around.map(|what| Consumer { what, takes: None })).collect()
}

fn circumstance(
    cycle: &Cycle,
    options: &Options,
    is_corecursive: bool,
    culprit: &Call,
) -> Limited<Option<Circumstance>> {
    let rules = *cycle.env.rules();
    if rules.without_k && cycle.check_guarded(&Rules { without_k: false, ..rules })?.is_ok() {
        return Ok(Some(Circumstance::WithoutK));
    }
    for termination_depth in rules.precision() as u32 + 2..=DEEPEST_HINT {
        if cycle.check_guarded(&Rules { termination_depth, ..rules })?.is_ok() {
            return Ok(Some(Circumstance::Depth(termination_depth)));
        }
    }
    Ok(match options.dialect {
        _ if options.sized_types && mentions_sizes(cycle.signature, culprit.callee) => Some(Circumstance::Sizes),
        _ if !is_corecursive => None,
        _ if !options.guardedness && !options.sized_types => Some(Circumstance::NoGuardedness),
        Dialect::Agda if culprit.under.is_some() => Some(Circumstance::AgdaDialect),
        Dialect::Agda | Dialect::Rondeau => None,
    })
}
