//! Termination and productivity. Each set of functions that call one another gets three chances,
//! each dearer than the last: size-change termination with Agda's guardedness on the clauses as they
//! stand, the same on simplified clauses, and the same with depths in place of guardedness.

mod blame;
mod calls;
mod conditional;
mod flow;
mod matrices;
mod order;
mod simplify;
mod without_k;

pub(crate) use calls::is_guard;
pub(super) use calls::{Body, Call, is_coinductive, projections};
pub(super) use matrices::Gains;

use super::graph::Components;
use super::productivity::{self, Attempt, Problem};
use super::size_change::Failure;
use super::{Error, budget, view_from};
use crate::base::{Builtin, DefId, Dialect, Options};
use crate::core::{Assumption, Budget, DefKind, Node, Origin, Recursion, Signature, View};
use matrices::{CallGraph, Rules};
use rustc_hash::FxHashMap;

/// Gives one error for each cycle of functions that is refused, and stops them from unfolding.
/// Stores the depth signatures of the others. `check_positivity` has seen the block.
pub(crate) fn check_termination(signature: &mut Signature, options: &Options, block: &[DefId]) -> Vec<Error> {
    let view = signature.view.clone();
    let mut errors = Vec::new();
    let may_be_coinductive = options.guardedness || options.sized_types || declares_coinduction(signature, block);
    let is_coinductive = may_be_coinductive && productivity::mark_coinduction(signature, block);
    if !options.no_termination_check {
        for functions in cycles(signature, block) {
            signature.view = view_from(signature, &functions);
            let Err(error) = check_cycle(signature, options, &budget(options), &functions) else { continue };
            errors.push(error);
            functions.into_iter().for_each(|id| stop_unfolding(signature, id));
        }
        for &id in if options.sized_types { block } else { &[] } {
            if let Err(error) = conditional::check_uses(signature, options, id) {
                errors.push(error);
                stop_unfolding(signature, id);
            }
        }
    }
    if is_coinductive && analyses_depth(options) {
        productivity::store_signatures(signature, options, block);
    }
    signature.view = view;
    errors
}

fn declares_coinduction(signature: &Signature, block: &[DefId]) -> bool {
    block.iter().any(|&id| signature.def(id).and_then(|def| def.as_record()).is_some_and(|it| it.is_coinductive()))
}

fn analyses_depth(options: &Options) -> bool {
    options.dialect == Dialect::Rondeau && (options.guardedness || options.sized_types)
}

/// The sets of checked functions that reach one another, callees first.
fn cycles(signature: &Signature, block: &[DefId]) -> Vec<Vec<DefId>> {
    let functions: Vec<DefId> = block.iter().copied().filter(|&id| is_checked(signature, id)).collect();
    let members = numbered(&functions);
    let mut edges = Vec::new();
    for (caller, function) in functions.iter().filter_map(|&id| signature.def(id)?.as_function()).enumerate() {
        for body in function.clauses.iter().filter_map(|clause| clause.body.as_ref()) {
            body.walk(0, &mut |term, _| {
                if let Node::Def(callee, _) = term.node() {
                    edges.extend(members.get(callee).map(|&callee| (caller, callee)));
                }
            });
        }
    }
    if edges.is_empty() {
        return Vec::new();
    }
    let components = Components::new(functions.len(), edges);
    components.cyclic().map(|cycle| cycle.iter().map(|&position| functions[position]).collect()).collect()
}

/// A pragma on a function covers the functions inside it.
fn is_checked(signature: &Signature, mut id: DefId) -> bool {
    if signature.def(id).and_then(|def| def.as_function()).is_none_or(|it| it.recursion != Recursion::Checked) {
        return false;
    }
    while let Some(parent) = parent_of(signature, id).filter(|&parent| parent != id) {
        let pragmas = [Assumption::Terminating, Assumption::NonTerminating];
        if signature.def(parent).is_some_and(|def| pragmas.iter().any(|pragma| def.assumptions.contains(pragma))) {
            return false;
        }
        id = parent;
    }
    true
}

fn parent_of(signature: &Signature, id: DefId) -> Option<DefId> {
    match origin(signature, id)? {
        Origin::Named => None,
        Origin::Where { parent } | Origin::With { parent } => Some(parent),
        Origin::Lambda { parent } | Origin::Sharp { parent } => parent,
    }
}

fn mentions_sizes(signature: &Signature, function: DefId) -> bool {
    let roles = [Builtin::Size, Builtin::SizeLess, Builtin::SizeInfinity];
    let mut found = false;
    if let Some(def) = signature.def(function) {
        def.ty.walk(0, &mut |term, _| {
            found |= matches!(term.node(), Node::Def(id, _) if roles.iter().any(|&role| signature.is_builtin(*id, role)));
        });
    }
    found
}

fn origin(signature: &Signature, id: DefId) -> Option<Origin> {
    Some(signature.def(id)?.as_function()?.origin)
}

fn stop_unfolding(signature: &mut Signature, id: DefId) {
    if let Some(DefKind::Function(function)) = signature.def_mut(id).map(|def| &mut def.kind) {
        function.recursion = Recursion::Unbounded;
    }
}

fn numbered(functions: &[DefId]) -> FxHashMap<DefId, usize> {
    functions.iter().copied().zip(0..).collect()
}

fn call_graph<'a>(
    signature: &'a Signature,
    budget: &'a Budget,
    members: &'a FxHashMap<DefId, usize>,
    bodies: &'a [Body],
) -> CallGraph<'a> {
    CallGraph { signature, budget, members, bodies, calls: calls::calls_in(bodies, members), parts: &[] }
}

fn check_cycle(
    signature: &mut Signature,
    options: &Options,
    budget: &Budget,
    functions: &[DefId],
) -> Result<(), Error> {
    let (members, rules) = (numbered(functions), Rules::of(options));
    let clauses = |&id: &DefId| {
        let function = signature.def(id).and_then(|def| def.as_function());
        function.into_iter().flat_map(|it| &it.clauses).filter_map(move |clause| Body::of(id, clause))
    };
    let bodies: Vec<Body> = functions.iter().flat_map(clauses).collect();
    if call_graph(signature, budget, &members, &bodies).check(rules, None).is_ok() {
        return Ok(());
    }

    let span = signature.def(functions[0]).map(|def| def.span).unwrap_or_default();
    let too_complex = Error::TooComplex { function: functions[0], span };
    let Some(bodies) = simplify::simplified(signature, budget, functions, &members) else { return Err(too_complex) };
    let mut cycle = match call_graph(signature, budget, &members, &bodies).check(rules, None) {
        Ok(()) => return Ok(()),
        Err(Failure::Cycle(cycle)) => cycle,
        Err(Failure::TooManyCycles) => return Err(too_complex),
    };

    let replaces_sizes = options.sized_types && options.dialect == Dialect::Rondeau;
    let graph = call_graph(signature, budget, &members, &bodies);
    let parts = replaces_sizes.then(|| flow::parts(signature, budget, &bodies, &graph.calls)).flatten();
    if parts.is_some_and(|parts| CallGraph { parts: &parts, ..graph }.check(rules, None).is_ok()) {
        return Ok(());
    }

    let (mut evidence, given) = (None, FxHashMap::default());
    for attempt in if analyses_depth(options) { &Attempt::ALL[..] } else { &[] } {
        let own_view = std::mem::replace(&mut signature.view, View { everything: true, ..View::default() });
        let calls = calls::calls_in(&bodies, &members);
        let problem = Problem { signature, budget, view: &own_view, bodies: &bodies, calls: &calls, given: &given };
        let verdict = productivity::analyse(problem, *attempt);
        signature.view = own_view;
        let Some(verdict) = verdict else { continue };
        match call_graph(signature, budget, &members, &bodies).check(rules, Some(&verdict.gains)) {
            Ok(()) => {
                for (id, fields) in verdict.patient {
                    signature.def_mut(id).into_iter().for_each(|def| def.facts.waits_past = Some(fields.clone()));
                }
                return Ok(());
            }
            Err(Failure::Cycle(found)) if attempt.explains_best() || evidence.is_none() => {
                (cycle, evidence) = (found, Some((*attempt, verdict.gains)));
            }
            Err(_) => {}
        }
    }
    if replaces_sizes
        && let Some((id, found)) =
            conditional::operator(&call_graph(signature, budget, &members, &bodies), rules, functions)
        && let Some(def) = signature.def_mut(id)
    {
        def.facts.conditional = Some(Box::new(found));
        return Ok(());
    }
    Err(blame::explain(signature, options, budget, &members, &bodies, &cycle, evidence))
}
