//! Fixed-point operators with sized types, such as `cofix f = f λ where .force → cofix f`.
//!
//! Its type promises by sizes that `f` does not force its argument, and sizes are not trusted. So the promise is checked
//! where it is made: each use is analysed as a copy of the definition, with the arguments of that use in place of the
//! parameters.

use super::mentions_sizes;
use crate::base::{DefId, Span};
use crate::core::{Conditional, Signature};
use crate::kernel::depth::Partial;
use crate::kernel::eval::{Env, View};
use crate::kernel::termination::{Body, Call, CallGraph, GainSource, Gains, Part, Surrounding};
use crate::kernel::{Budget, Elim, Limited, Limits, Term, projections};
use crate::totality::search::{self, Attempt};
use crate::totality::{Cycle, Error, is_written, span_of};
use rustc_hash::FxHashMap;

/// The operator among the functions, if the cycle would be guarded but for calls of variables.
pub(super) fn operator(cycle: &Cycle) -> Limited<Option<(DefId, Conditional)>> {
    let Cycle { signature, env, functions, graph, .. } = *cycle;
    let [&root] = functions.iter().filter(|&&id| is_written(signature, id)).collect::<Vec<_>>()[..] else {
        return Ok(None);
    };
    let gain = |call: &Call| {
        let given = projections(&graph.bodies[call.body].patterns).filter(|field| env.is_coinductive(field.record));
        let is_unobserved =
            matches!(call.under, None | Some(Surrounding::Variable)) && projections(&call.elims).next().is_none();
        is_unobserved.then(|| given.count() as i32)
    };
    let gains: Gains = graph.calls.iter().map(gain).collect();
    if functions.iter().any(|&id| mentions_sizes(signature, id))
        && graph.calls.iter().any(|call| call.under.is_some())
        && cycle.check(env.rules(), &gains, GainSource::Depths)?.is_ok()
    {
        return Ok(Some((root, Conditional { parameters: fixed_parameters(cycle, root)? })));
    }
    Ok(None)
}

/// The position of the pattern that is just this free variable.
fn binding_of(body: &Body, variable: u32) -> Option<usize> {
    let binds = |pattern: &Elim<Part>| matches!(pattern, Elim::Apply(Part::AtMost(atoms)) if atoms.iter().any(|it| it.number == variable));
    body.patterns.iter().position(binds)
}

/// For each leading argument of a call, the position of the pattern that it passes on.
fn passed_patterns(budget: &Budget, body: &Body, call: &Call) -> Limited<Vec<Option<usize>>> {
    let mut passed = Vec::new();
    budget.walk(&body.term, 0, &mut |term, binders| {
        if let Term::App(app) = term
            && matches!(app.head, Term::Var(index) if index.0 == binders + call.variable)
        {
            let pattern = |argument| binding_of(body, as_variable(argument)?.checked_sub(binders)?);
            passed = app.elims.iter().map_while(Elim::argument).map(pattern).collect();
        }
    })?;
    Ok(passed)
}

/// For each function and each of its arguments, the argument of `root` that it always is.
fn fixed_parameters(Cycle { graph, limits, .. }: &Cycle, root: DefId) -> Limited<Vec<(DefId, Vec<Option<u32>>)>> {
    let budget = Budget::new(limits);
    let passed = graph.calls.iter().map(|call| passed_patterns(&budget, &graph.bodies[call.body], call));
    let passed: Vec<_> = passed.collect::<Limited<_>>()?;
    let arity = graph.bodies.iter().filter(|body| body.function == root).map(|body| body.patterns.len() as u32).min();
    let mut fixed = FxHashMap::from_iter([(root, (0..arity.unwrap_or(0)).map(Some).collect::<Vec<_>>())]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (call, passed) in graph.calls.iter().zip(&passed) {
            let Some(of_caller) = fixed.get(&graph.bodies[call.body].function) else { continue };
            let mut now: Vec<Option<u32>> = passed.iter().map(|pattern| *of_caller.get((*pattern)?)?).collect();
            if let Some(before) = fixed.get(&call.callee) {
                now =
                    now.into_iter().zip(before).map(|(now, before)| if now == *before { now } else { None }).collect();
            }
            changed |= fixed.insert(call.callee, now.clone()) != Some(now);
        }
    }
    let mut fixed: Vec<_> = fixed.into_iter().collect();
    fixed.sort_unstable();
    Ok(fixed)
}

/// The index of a variable or of its η-expansion.
fn as_variable(mut term: &Term) -> Option<u32> {
    let mut expansions = 0;
    while let Term::Lam(body) = term {
        (term, expansions) = (body, expansions + 1);
    }
    let index = |term: &Term| if let Term::Var(index) = term { Some(index.0) } else { None };
    let (head, elims) = term.spine();
    let is_expansion = elims.iter().rev().map(|elim| index(elim.argument()?)).eq((0..expansions).map(Some));
    if is_expansion { index(head)?.checked_sub(expansions) } else { None }
}

/// Checks the uses of operators in the type and the leaves of a definition that the kernel has admitted.
pub(crate) fn check_uses(signature: &Signature, limits: &Limits, id: DefId) -> Result<(), Error> {
    let Some(declaration) = signature.kernel.declaration(id) else { return Ok(()) };
    let leaves = declaration.as_function().into_iter().flat_map(|tree| tree.leaves());
    let (budget, mut uses) = (Budget::new(limits), Vec::new());
    for term in leaves.map(|leaf| &leaf.body).chain([&declaration.ty]) {
        let mut head_of_last = None;
        let walked = budget.walk(term, 0, &mut |term, _| {
            let (head, elims) = term.spine();
            if let Term::Def(operator, span) = head
                && !head_of_last.replace(head).is_some_and(|last| std::ptr::eq(last, term))
                && let Some(conditional) = signature.def(*operator).and_then(|def| def.facts.conditional.as_ref())
                && conditional.parameters.iter().all(|(member, _)| *member != id)
            {
                uses.push((*operator, conditional, *span, elims));
            }
        });
        walked.map_err(|_| Error::TooComplex { function: id, span: span_of(signature, id) })?;
    }
    for (operator, conditional, span, elims) in uses {
        if holds(signature, limits, View::Past(&declaration.sees_past), conditional, elims).is_none() {
            let span = if span == Span::default() { span_of(signature, id) } else { span };
            return Err(Error::UnproductiveUse { operator, span });
        }
    }
    Ok(())
}

/// The free variables of the arguments are whole.
fn holds(
    signature: &Signature,
    limits: &Limits,
    view: View,
    conditional: &Conditional,
    elims: &[Elim<Term>],
) -> Option<()> {
    let (env, arguments) = (&signature.kernel, Vec::from_iter(elims.iter().map_while(Elim::argument)));
    let functions: Vec<DefId> = conditional.parameters.iter().map(|(member, _)| *member).collect();
    let graph = CallGraph::of(env, limits, &functions).ok()?;
    let cycle = Cycle { signature, env, limits, functions: &functions, graph: &graph };
    let values = |fixed: &[Option<u32>]| {
        fixed.iter().map(|it| Some(Env::Empty.delay(arguments.get((*it)? as usize)?))).collect()
    };
    let given = conditional.parameters.iter().map(|(member, fixed)| (*member, values(fixed))).collect();
    let mut interpreter = search::prepare(&cycle, view, Attempt::Plain, &given)?;
    let partials = arguments.iter().map(|argument| interpreter.eval(&mut Vec::new(), argument).ok());
    let partials: Vec<Partial> = partials.collect::<Option<_>>()?;
    let argument = |body: &Body, variable: u32| {
        let (_, fixed) = conditional.parameters.iter().find(|(member, _)| *member == body.function)?;
        partials.get((*fixed.get(binding_of(body, variable)?)?)? as usize).cloned()
    };
    let gains = interpreter.gains(&graph, |body, variable| argument(body, variable).unwrap_or(Partial::Whole)).ok()?;
    cycle.check(env.rules(), &gains, GainSource::Depths).ok()?.ok()
}
