//! A clause that gives the `INLINE` constructor of a record without η stands for one clause for each
//! field: `from n = n ∷ from (suc n)` is a definition by copatterns. The λs before the constructor become patterns.

use crate::base::{DefId, stack};
use crate::core::{
    Arg, Budget, CaseTree, Clause, DefKind, Elim, Env, Evaluator, Field, Function, Level, Node, Pattern,
    RecordEquality, Signature, Slot, Term, Val, Value, arguments,
};

/// What one clause stands for.
struct Expansion {
    /// How many λs have become patterns.
    new_arguments: u32,
    clauses: Vec<(Field, Clause)>,
}

pub(super) fn turn_into_copatterns(signature: &mut Signature, budget: &Budget, id: DefId) {
    let Some(function) = signature.def(id).and_then(|def| def.as_function()) else { return };
    let ev = Evaluator::new(signature, budget);
    if function.tree.is_none() || !function.clauses.iter().any(|clause| expand(ev, id, clause).is_some()) {
        return;
    }
    let Function { mut clauses, mut tree, .. } = function.clone();
    let mut position = 0;
    while let Some(clause) = clauses.get(position) {
        let Some(expansion) = expand(ev, id, clause) else {
            position += 1;
            continue;
        };
        if !budget.spend() {
            break;
        }
        tree.iter_mut().for_each(|tree| expansion.split_leaves(ev, position as u32, tree, 0));
        clauses.splice(position..=position, expansion.clauses.into_iter().map(|(_, clause)| clause));
    }
    if let Some(DefKind::Function(function)) = signature.def_mut(id).map(|def| &mut def.kind) {
        (function.clauses, function.tree) = (clauses, tree);
    }
}

fn expand(ev: Evaluator, function: DefId, clause: &Clause) -> Option<Expansion> {
    let is_inline = |id: DefId| id != function && ev.sig.def(id).is_some_and(|def| def.hints.inline);
    let body = clause.body.as_ref()?;
    let mut head = body;
    while let Node::Lam(_, inner) | Node::App(inner, _) = head.node() {
        head = inner;
    }
    if !matches!(head.node(), Node::Con(id, _) | Node::Def(id, _) if is_inline(*id)) {
        return None;
    }
    // An `INLINE` function keeps its constructor for the clauses that call it, unless it has to guard itself.
    let calls_itself = || body.any(&mut |node| matches!(node, Node::Def(id, _) if *id == function));
    if ev.sig.def(function)?.hints.inline && !calls_itself() {
        return None;
    }
    let (mut variables, mut new_patterns) = (clause.variables.clone(), Vec::new());
    let env = identity(variables.len() as u32);
    let (mut value, mut ty) = (ev.force(&ev.eval(&env, body)), ev.eval(&env, &clause.ty));
    loop {
        value = ev.force(&match &*value {
            Value::Def(call) if is_inline(call.def) => ev.unfold_once(&value)?,
            Value::Lam(_) if ev.budget.spend() => {
                let ((domain, codomain), level) = (ev.as_pi(&ty)?, Level(variables.len() as u32));
                variables.push((codomain.binder().clone(), ev.quote(level, &domain)));
                new_patterns.push(Elim::Apply(codomain.info(), Pattern::Var(level)));
                ty = ev.instantiate(&codomain, Val::var(level));
                ev.apply(value.clone(), codomain.info(), Val::var(level))
            }
            _ => break,
        });
    }
    let (record, Value::Con(_, spine)) = (ev.as_record(&ty)?.definition, &*value) else { return None };
    if record.equality != RecordEquality::Copatterns || record.fields.is_empty() || !is_inline(record.constructor) {
        return None;
    }
    let size = Level(variables.len() as u32);
    let weaken = |term: &Term| ev.quote(size, &ev.eval(&env, term));
    let old_patterns = clause.patterns.iter().map(|elim| elim.map(|pattern| map_dots(pattern, &weaken)));
    let patterns: Vec<_> = old_patterns.chain(new_patterns).collect();
    let part = |((_, field), argument): (&(_, Field), &Val)| {
        let patterns = patterns.iter().cloned().chain([Elim::Project(*field)]).collect();
        let (ty, body) = (ev.quote(size, &ev.field_type(&ty, *field, &value)?), Some(ev.quote(size, argument)));
        Some((*field, Clause { span: clause.span, variables: variables.clone(), patterns, ty, body }))
    };
    let clauses = record.fields.iter().zip(arguments(spine)).map(part).collect::<Option<_>>()?;
    Some(Expansion { new_arguments: size.0 - env.size().0, clauses })
}

fn identity(size: u32) -> Env {
    (0..size).map(|level| Val::var(Level(level))).collect()
}

fn map_dots(pattern: &Pattern, change: &impl Fn(&Term) -> Term) -> Pattern {
    match pattern {
        Pattern::Dot(term) => Pattern::Dot(change(term)),
        Pattern::Con(constructor, parts) => {
            let part = |it: &Arg<Pattern>| Arg { info: it.info, value: stack::deeper(|| map_dots(&it.value, change)) };
            Pattern::Con(*constructor, parts.iter().map(part).collect())
        }
        Pattern::Var(_) | Pattern::Lit(_) => pattern.clone(),
    }
}

impl Expansion {
    /// It has taken the place of the clause at `position`. There are `slots` values on the stack above the tree.
    fn split_leaves(&self, ev: Evaluator, position: u32, tree: &mut CaseTree, slots: u32) {
        let visit = |tree: &mut CaseTree, more| stack::deeper(|| self.split_leaves(ev, position, tree, slots + more));
        let arity = |id: DefId| ev.sig.def(id).and_then(|def| def.as_constructor()).map_or(0, |it| it.arity);
        match tree {
            CaseTree::Take(then) => visit(then, 1),
            CaseTree::Unpack { then, fields, .. } => visit(then, fields.len() as u32),
            CaseTree::Match { branches, .. } => branches.iter_mut().for_each(|(id, then)| visit(then, arity(*id))),
            CaseTree::Comatch(branches) => branches.iter_mut().for_each(|(_, then)| visit(then, 0)),
            CaseTree::MatchLiteral { branches, otherwise, .. } => {
                branches.iter_mut().for_each(|(_, then)| visit(then, 0));
                visit(otherwise, 0);
            }
            CaseTree::Leaf { clause, .. } if *clause > position => *clause += self.clauses.len() as u32 - 1,
            CaseTree::Leaf { clause, bindings, extra } if *clause == position => {
                *tree = self.in_place_of_leaf(ev, position, bindings, extra, slots)
            }
            CaseTree::Leaf { .. } | CaseTree::Absurd(_) | CaseTree::Missing => {}
        }
    }

    /// The new patterns bind first the arguments in `extra`, which other clauses have taken.
    fn in_place_of_leaf(&self, ev: Evaluator, first: u32, old: &[Term], extra: &[Arg<Slot>], slots: u32) -> CaseTree {
        let (env, size) = (identity(slots), slots + self.new_arguments.saturating_sub(extra.len() as u32));
        let taken = extra.iter().map(|slot| slot.value.0).chain(slots..size).map(|slot| Val::var(Level(slot)));
        let values = old.iter().map(|term| ev.eval(&env, term)).chain(taken);
        let bindings: Vec<Term> = values.map(|value| ev.quote(Level(size), &value)).collect();
        let leaf = |clause| CaseTree::Leaf { clause, bindings: bindings.clone(), extra: Vec::new() };
        let fields = self.clauses.iter().map(|(field, _)| *field);
        let comatch = CaseTree::Comatch(fields.zip((first..).map(leaf)).collect());
        (slots..size).fold(comatch, |tree, _| CaseTree::Take(Box::new(tree)))
    }
}
