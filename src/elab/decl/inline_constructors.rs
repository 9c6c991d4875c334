//! A clause that gives the `INLINE` constructor of a record without η stands for one clause for each
//! field: `from n = n ∷ from (suc n)` is a definition by copatterns.

use crate::base::{DefId, stack};
use crate::core::{
    Budget, CaseTree, Clause, DefKind, Elim, Env, Evaluator, Field, Function, Level, Node, RecordEquality, Signature,
    Term, Val, Value, arguments,
};

pub(super) fn turn_into_copatterns(signature: &mut Signature, budget: &Budget, id: DefId) {
    let Some(function) = signature.def(id).and_then(|def| def.as_function()) else { return };
    let evaluator = Evaluator::new(signature, budget);
    if function.tree.is_none() || !function.clauses.iter().any(|clause| by_fields(evaluator, id, clause).is_some()) {
        return;
    }
    let Function { mut clauses, mut tree, .. } = function.clone();
    let mut position = 0;
    while let Some(clause) = clauses.get(position) {
        let Some(parts) = by_fields(evaluator, id, clause) else {
            position += 1;
            continue;
        };
        if !budget.spend() {
            break;
        }
        let fields: Vec<Field> = parts.iter().map(|(field, _)| *field).collect();
        tree.iter_mut().for_each(|tree| split_leaves(tree, position as u32, &fields));
        clauses.splice(position..=position, parts.into_iter().map(|(_, clause)| clause));
    }
    if let Some(DefKind::Function(function)) = signature.def_mut(id).map(|def| &mut def.kind) {
        (function.clauses, function.tree) = (clauses, tree);
    }
}

/// The clauses that this one stands for, if it is of that kind.
fn by_fields(evaluator: Evaluator, function: DefId, clause: &Clause) -> Option<Vec<(Field, Clause)>> {
    let signature = evaluator.sig;
    let is_inline = |id: DefId| id != function && signature.def(id).is_some_and(|def| def.hints.inline);
    let body = clause.body.as_ref()?;
    // An `INLINE` function keeps its constructor for the clauses that call it, unless it has to guard itself.
    let calls_itself = || body.any(&mut |node| matches!(node, Node::Def(id, _) if *id == function));
    if signature.def(function)?.hints.inline && !calls_itself() {
        return None;
    }
    let head: &Term = if let Node::App(head, _) = body.node() { head } else { body };
    if !matches!(head.node(), Node::Con(id, _) | Node::Def(id, _) if is_inline(*id)) {
        return None;
    }
    let size = Level(clause.variables.len() as u32);
    let env: Env = (0..size.0).map(|level| Val::var(Level(level))).collect();
    let ty = evaluator.eval(&env, &clause.ty);
    let record = evaluator.as_record(&ty)?.definition;
    if record.equality != RecordEquality::Copatterns || record.fields.is_empty() || !is_inline(record.constructor) {
        return None;
    }
    let mut value = evaluator.force(&evaluator.eval(&env, body));
    while matches!(&*value, Value::Def(call) if is_inline(call.def)) {
        value = evaluator.force(&evaluator.unfold_once(&value)?);
    }
    let Value::Con(_, spine) = &*value else { return None };
    let part = |((_, field), argument): (&(_, Field), &Val)| {
        let patterns = clause.patterns.iter().cloned().chain([Elim::Project(*field)]).collect();
        let ty = evaluator.quote(size, &evaluator.field_type(&ty, *field, &value)?);
        Some((*field, Clause { patterns, ty, body: Some(evaluator.quote(size, argument)), ..clause.clone() }))
    };
    record.fields.iter().zip(arguments(spine)).map(part).collect()
}

/// The clause at `position` has become one for each of `fields`.
fn split_leaves(tree: &mut CaseTree, position: u32, fields: &[Field]) {
    let visit = |tree: &mut CaseTree| stack::deeper(|| split_leaves(tree, position, fields));
    match tree {
        CaseTree::Take(then) | CaseTree::Unpack { then, .. } => visit(then),
        CaseTree::Match { branches, .. } => branches.iter_mut().for_each(|(_, then)| visit(then)),
        CaseTree::Comatch(branches) => branches.iter_mut().for_each(|(_, then)| visit(then)),
        CaseTree::MatchLiteral { branches, otherwise, .. } => {
            branches.iter_mut().for_each(|(_, then)| visit(then));
            visit(otherwise);
        }
        CaseTree::Leaf { clause, .. } if *clause > position => *clause += fields.len() as u32 - 1,
        CaseTree::Leaf { clause, bindings, extra } if *clause == position => {
            let leaf = |clause| CaseTree::Leaf { clause, bindings: bindings.clone(), extra: extra.clone() };
            *tree = CaseTree::Comatch(fields.iter().copied().zip((position..).map(leaf)).collect());
        }
        CaseTree::Leaf { .. } | CaseTree::Absurd(_) | CaseTree::Missing => {}
    }
}
