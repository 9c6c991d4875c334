//! Clauses as Agda's termination checker sees them: η-expanded, with no `let` and no β-redex, with
//! `INLINE` functions unfolded, and without the calls that a clause with no recursion answers.

use super::calls::Body;
use crate::base::{DefId, stack};
use crate::core::{
    Arg, Budget, CaseTree, Clause, DefKind, Elim, Env, Evaluator, Function, Level, Node, Pattern, Signature, Term, Val,
    Value,
};
use rustc_hash::FxHashMap;

/// Every name in the result is a node of its own. `None` if a clause is too large.
pub(super) fn simplified(
    signature: &mut Signature,
    budget: &Budget,
    functions: &[DefId],
    members: &FxHashMap<DefId, usize>,
) -> Option<Vec<Body>> {
    // Meanwhile only those clauses compute that cannot loop.
    let mut originals = Vec::new();
    for &id in functions {
        if let Some(DefKind::Function(function)) = signature.def_mut(id).map(|def| &mut def.kind) {
            let harmless = without_recursion(function, members);
            originals.push((id, std::mem::replace(function, harmless)));
        }
    }
    let simplifier = Simplifier { evaluator: Evaluator::new(signature, budget), members };
    let clauses = originals.iter().flat_map(|(id, function)| function.clauses.iter().map(move |clause| (*id, clause)));
    let bodies = clauses
        .filter(|(_, clause)| clause.body.is_some())
        .map(|(id, clause)| simplifier.clause(id, clause, Level(0), &[]))
        .collect();
    for (id, function) in originals {
        if let Some(def) = signature.def_mut(id) {
            def.kind = DefKind::Function(function);
        }
    }
    bodies
}

/// Keeps the bodies that call no member and hold as equations: the case tree has them once.
fn without_recursion(function: &Function, members: &FxHashMap<DefId, usize>) -> Function {
    let mut harmless = function.clone();
    let mut leaves = vec![0; function.clauses.len()];
    let mut pending: Vec<&CaseTree> = function.tree.iter().collect();
    while let Some(tree) = pending.pop() {
        if let CaseTree::Leaf { clause, .. } = tree {
            leaves.get_mut(*clause as usize).into_iter().for_each(|count| *count += 1);
        }
        pending.extend(tree.branches());
    }
    for (clause, leaves) in harmless.clauses.iter_mut().zip(leaves) {
        let mut recurs = false;
        if let Some(body) = &clause.body {
            body.walk(0, &mut |term, _| recurs |= matches!(term.node(), Node::Def(id, _) if members.contains_key(id)));
        }
        if recurs || leaves != 1 {
            clause.body = None;
        }
    }
    harmless
}

struct Simplifier<'a> {
    evaluator: Evaluator<'a>,
    members: &'a FxHashMap<DefId, usize>,
}

/// A clause in a context of `outer` more variables, with the `given` values for its arguments.
pub(super) fn instantiated(
    evaluator: Evaluator,
    function: DefId,
    clause: &Clause,
    outer: Level,
    given: &[Option<Val>],
) -> Option<Body> {
    Simplifier { evaluator, members: &FxHashMap::default() }.clause(function, clause, outer, given)
}

impl Simplifier<'_> {
    fn clause(&self, function: DefId, clause: &Clause, outer: Level, given: &[Option<Val>]) -> Option<Body> {
        let evaluator = self.evaluator;
        evaluator.budget.refill();
        let mut size = Level(outer.0 + clause.variables.len() as u32);
        let mut variables: Vec<Val> = (outer.0..size.0).map(|level| Val::var(Level(level))).collect();
        for (pattern, value) in clause.patterns.iter().zip(given) {
            if let (Some(Pattern::Var(level)), Some(value)) = (pattern.argument(), value) {
                *variables.get_mut(level.position())? = value.clone();
            }
        }
        let env: Env = variables.into_iter().collect();
        let (mut value, mut ty) = (evaluator.eval(&env, clause.body.as_ref()?), evaluator.eval(&env, &clause.ty));
        let mut unnamed = Vec::new();
        while let Some((_, codomain)) = evaluator.as_pi(&ty) {
            unnamed.push(Elim::Apply(codomain.info(), Pattern::Var(size)));
            value = evaluator.apply(value, codomain.info(), Val::var(size));
            ty = evaluator.instantiate(&codomain, Val::var(size));
            size = size.next();
        }
        let normal = |pattern: &Elim<Pattern>| pattern.map(|pattern| self.pattern(&env, outer, size, pattern));
        let patterns = clause.patterns.iter().map(normal).chain(unnamed).collect();
        let term = self.read(size, &value).ok()?;
        evaluator.budget.exhaustion().is_none().then_some(Body { function, span: clause.span, size, patterns, term })
    }

    fn pattern(&self, env: &Env, outer: Level, size: Level, pattern: &Pattern) -> Pattern {
        stack::deeper(|| match pattern {
            Pattern::Var(level) => Pattern::Var(Level(outer.0 + level.0)),
            Pattern::Dot(term) => Pattern::Dot(self.evaluator.normalise(size, &self.evaluator.eval(env, term))),
            Pattern::Con(constructor, parts) => {
                let normal =
                    |part: &Arg<Pattern>| Arg { info: part.info, value: self.pattern(env, outer, size, &part.value) };
                Pattern::Con(*constructor, parts.iter().map(normal).collect())
            }
            Pattern::Lit(_) => pattern.clone(),
        })
    }

    fn read(&self, size: Level, value: &Val) -> Result<Term, ()> {
        let evaluator = self.evaluator;
        let mut value = evaluator.force(value);
        while let Value::Def(call) = &*value
            && (self.members.contains_key(&call.def) || self.is_inline(call.def))
            && let Some(unfolded) = evaluator.unfold_once(&value)
        {
            value = evaluator.force(&unfolded);
        }
        if !evaluator.budget.spend() {
            return Err(());
        }
        evaluator.budget.deeper(|| evaluator.rebuild(size, &value, &mut |size, part| self.read(size, part)))
    }

    fn is_inline(&self, id: DefId) -> bool {
        self.evaluator.sig.def(id).is_some_and(|def| def.hints.inline && !def.facts.is_recursive)
    }
}
