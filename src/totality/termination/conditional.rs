//! Fixed-point operators with sized types, such as `cofix f = f λ where .force → cofix f`.
//!
//! Its type promises by sizes that `f` does not force its argument, and sizes are not trusted. So
//! the promise is checked where it is made: each use is analysed as a copy of the definition, with
//! the arguments of that use in place of the parameters.

use super::calls::{Body, Call, is_coinductive, projections};
use super::matrices::{CallGraph, Gains, Rules};
use super::simplify::instantiated;
use super::{call_graph, mentions_sizes, numbered, origin};
use crate::base::{DefId, Options, Span};
use crate::core::{
    Budget, Conditional, Elim, Env, Evaluator, Level, Node, Origin, Pattern, Signature, Term, Val, View,
};
use crate::totality::productivity::{self, Attempt, Problem};
use crate::totality::{Error, Observer, budget, spine, view_from};
use rustc_hash::FxHashMap;

/// The operator among the functions, if the cycle would be guarded but for calls of variables.
pub(super) fn operator(graph: &CallGraph, rules: Rules, functions: &[DefId]) -> Option<(DefId, Conditional)> {
    let signature = graph.signature;
    let is_written = |&&id: &&DefId| matches!(origin(signature, id), Some(Origin::Named | Origin::Where { .. }));
    let [&root] = functions.iter().filter(is_written).collect::<Vec<_>>()[..] else { return None };
    let gain = |call: &Call| {
        let given = projections(&graph.bodies[call.body].patterns).filter(|&field| is_coinductive(signature, field));
        let is_unobserved =
            matches!(call.under, None | Some(Observer::Variable)) && projections(call.elims).next().is_none();
        is_unobserved.then(|| given.count() as i32)
    };
    let gains: Gains = graph.calls.iter().map(gain).collect();
    let is_guarded = || graph.check(rules, Some(&gains)).is_ok();
    (functions.iter().any(|&id| mentions_sizes(signature, id))
        && graph.calls.iter().any(|call| call.under.is_some())
        && is_guarded())
    .then(|| (root, Conditional { parameters: fixed_parameters(graph, root) }))
}

/// For each function and each of its arguments, the argument of `root` that it always is.
fn fixed_parameters(graph: &CallGraph, root: DefId) -> Vec<(DefId, Vec<Option<u32>>)> {
    let arity = graph.bodies.iter().filter(|body| body.function == root).map(|body| body.patterns.len() as u32).min();
    let mut fixed = FxHashMap::from_iter([(root, (0..arity.unwrap_or(0)).map(Some).collect::<Vec<_>>())]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for call in &graph.calls {
            let body = &graph.bodies[call.body];
            let Some(of_caller) = fixed.get(&body.function) else { continue };
            let passed = |elim: &Elim<Term>| {
                let index = as_variable(elim.argument()?)?;
                let level = Level((body.size.0 + call.binders).checked_sub(index + 1)?);
                let binds =
                    |pattern: &Elim<Pattern>| matches!(pattern.argument(), Some(Pattern::Var(it)) if *it == level);
                *of_caller.get(body.patterns.iter().position(binds)?)?
            };
            let mut now: Vec<Option<u32>> =
                call.elims.iter().take_while(|it| it.argument().is_some()).map(passed).collect();
            if let Some(before) = fixed.get(&call.callee) {
                now = now.into_iter().zip(before).map(|(now, before)| now.filter(|_| now == *before)).collect();
            }
            changed |= fixed.insert(call.callee, now.clone()) != Some(now);
        }
    }
    let mut fixed: Vec<_> = fixed.into_iter().collect();
    fixed.sort_unstable();
    fixed
}

/// The index of a variable or of its η-expansion.
fn as_variable(mut term: &Term) -> Option<u32> {
    let mut expansions = 0;
    while let Node::Lam(_, body) = term.node() {
        (term, expansions) = (body, expansions + 1);
    }
    let index = |term: &Term| if let Node::Var(index) = term.node() { Some(index.0) } else { None };
    let (head, elims) = spine(term);
    let is_expansion = elims.iter().rev().map(|elim| index(elim.argument()?)).eq((0..expansions).map(Some));
    index(head).filter(|_| is_expansion)?.checked_sub(expansions)
}

/// Checks the uses of operators in the type and the clauses of a definition.
pub(super) fn check_uses(signature: &mut Signature, options: &Options, id: DefId) -> Result<(), Error> {
    let Some(def) = signature.def(id).cloned() else { return Ok(()) };
    let clauses = def.as_function().into_iter().flat_map(|function| &function.clauses);
    let bodies = clauses.filter_map(|clause| Some((clause.variables.len() as u32, clause.body.as_ref()?)));
    let mut uses = Vec::new();
    for (size, term) in bodies.chain([(0, &def.ty)]) {
        let mut head_of_last = None;
        term.walk(size, &mut |term, size| {
            let (head, elims) = spine(term);
            if let Node::Def(operator, span) = head.node()
                && !head_of_last.replace(head).is_some_and(|last| std::ptr::eq(last, term))
                && let Some(conditional) = signature.def(*operator).and_then(|def| def.facts.conditional.clone())
                && conditional.parameters.iter().all(|(member, _)| *member != id)
            {
                uses.push((
                    *operator,
                    conditional,
                    if *span == Span::default() { def.span } else { *span },
                    elims,
                    size,
                ));
            }
        });
    }
    if uses.is_empty() {
        return Ok(());
    }
    let view = view_from(signature, &[id]);
    signature.view = View { everything: true, ..View::default() };
    for (operator, conditional, span, elims, size) in uses {
        if holds(signature, options, &view, &conditional, elims, Level(size)).is_none() {
            return Err(Error::UnproductiveUse { operator, span });
        }
    }
    Ok(())
}

fn holds(
    signature: &Signature,
    options: &Options,
    view: &View,
    conditional: &Conditional,
    elims: &[Elim<Term>],
    size: Level,
) -> Option<()> {
    let budget: &Budget = &budget(options);
    let env: Env = (0..size.0).map(|level| Val::var(Level(level))).collect();
    let arguments: Vec<Val> = elims.iter().map_while(Elim::argument).map(|term| Val::delay(&env, term)).collect();
    let given = |fixed: &[Option<u32>]| fixed.iter().map(|it| arguments.get((*it)? as usize).cloned()).collect();
    let given: FxHashMap<DefId, Vec<Option<Val>>> =
        conditional.parameters.iter().map(|(member, fixed)| (*member, given(fixed))).collect();
    let functions: Vec<DefId> = conditional.parameters.iter().map(|(member, _)| *member).collect();
    let mut bodies: Vec<Body> = Vec::new();
    for &id in &functions {
        for clause in signature.def(id)?.as_function()?.clauses.iter().filter(|clause| clause.body.is_some()) {
            bodies.push(instantiated(Evaluator::new(signature, budget), id, clause, size, &given[&id])?);
        }
    }
    // A use within the arguments is checked on its own, but here it would pass for a recursive call.
    let members = numbered(&functions);
    let mut is_nested = false;
    for argument in elims.iter().filter_map(Elim::argument) {
        argument
            .walk(0, &mut |term, _| is_nested |= matches!(term.node(), Node::Def(id, _) if members.contains_key(id)));
    }
    let graph = call_graph(signature, budget, &members, &bodies);
    let problem = Problem { signature, budget, view, bodies: &bodies, calls: &graph.calls, given: &given };
    let gains = productivity::analyse(problem, Attempt::Plain).filter(|_| !is_nested)?.gains;
    graph.check(Rules::of(options), Some(&gains)).ok()
}
