//! The arguments that a function ignores. Two calls that differ only in those are equal.
//!
//! An argument is ignored if no clause matches on it, the bodies only pass it on to places that are
//! ignored too, and neither the result type nor the type of an argument that counts mentions it.

use super::{CaseTree, Def, DefKind, Elim, Function, Index, Node, Pattern, Signature, Slot, Term};
use crate::base::{DefId, stack};

/// Finds the largest such sets for the functions of a finished block.
pub(crate) fn mark_unused_arguments(sig: &mut Signature, block: &[DefId]) {
    let mut changing: Vec<DefId> = block.iter().copied().filter(|id| update(sig, *id, unmatched_arguments)).collect();
    let narrow = |sig: &mut Signature, id: DefId| {
        let narrowed = sig.def(id).and_then(|def| Some(still_unused(sig, def, def.as_function()?))).unwrap_or_default();
        update(sig, id, |_| Some(narrowed))
    };
    while changing.iter().rev().fold(false, |has_changed, id| narrow(sig, *id) | has_changed) {
        changing.retain(|id| !sig.unused_arguments(*id).is_empty());
    }
}

/// Tells whether anything changed.
fn update(sig: &mut Signature, id: DefId, unused: impl FnOnce(&Def) -> Option<Vec<u32>>) -> bool {
    let Some(unused) =
        sig.def(id).and_then(|def| unused(def).filter(|new| def.as_function().is_some_and(|old| old.unused != *new)))
    else {
        return false;
    };
    if let Some(DefKind::Function(function)) = sig.def_mut(id).map(|def| &mut def.kind) {
        function.unused = unused;
    }
    true
}

fn unmatched_arguments(def: &Def) -> Option<Vec<u32>> {
    let function = def.as_unfolding().filter(|function| function.solver.is_none())?;
    if def.opacity.abstract_in.is_some() || def.opacity.opaque.is_some() {
        return None;
    }
    let (mut tree, mut count) = (function.tree.as_ref()?, 0);
    while let CaseTree::Take(then) = tree {
        (tree, count) = (then, count + 1);
    }
    let mut is_matched = vec![false; count];
    let mut pending = vec![tree];
    while let Some(tree) = pending.pop() {
        if let CaseTree::Match { slot: Slot(slot), .. }
        | CaseTree::MatchLiteral { slot: Slot(slot), .. }
        | CaseTree::Unpack { slot: Slot(slot), .. }
        | CaseTree::Absurd(Slot(slot)) = tree
        {
            is_matched.get_mut(*slot as usize).into_iter().for_each(|is_matched| *is_matched = true);
        }
        pending.extend(tree.branches());
    }
    Some((0..count as u32).filter(|position| !is_matched[*position as usize]).collect())
}

fn still_unused(sig: &Signature, def: &Def, function: &Function) -> Vec<u32> {
    let mut unused = function.unused.clone();
    for clause in &function.clauses {
        let mut is_used = vec![false; clause.variables.len()];
        clause.body.iter().filter(|_| !unused.is_empty()).for_each(|body| mark(sig, body, 0, &mut is_used));
        unused.retain(|position| match clause.patterns.get(*position as usize) {
            Some(Elim::Apply(_, Pattern::Var(level))) => !is_used[level.position()],
            Some(Elim::Apply(_, Pattern::Dot(_))) => true,
            _ => false,
        });
    }
    let (mut result, mut domains) = (&def.ty, Vec::new());
    while let Node::Pi(_, domain, codomain) = result.node() {
        domains.push(domain);
        result = codomain;
    }
    unused.retain(|position| (*position as usize) < domains.len());
    let Some(first) = unused.first().map(|first| *first as usize) else { return unused };
    let mut is_used = vec![false; domains.len()];
    let mark_all = |ty: &Term, is_used: &mut [bool]| {
        ty.free_variables(super::Level(is_used.len() as u32))
            .into_iter()
            .for_each(|level| is_used[level.position()] = true)
    };
    mark_all(result, &mut is_used);
    for position in (first..domains.len()).rev() {
        if is_used[position] || !unused.contains(&(position as u32)) {
            unused.retain(|other| *other as usize != position);
            mark_all(domains[position], &mut is_used[..position]);
        }
    }
    unused
}

/// Marks the variables of the context that the term uses.
fn mark(sig: &Signature, term: &Term, binders: u32, is_used: &mut [bool]) {
    stack::deeper(|| match term.node() {
        Node::Var(Index(index)) => {
            let level = index.checked_sub(binders).and_then(|index| is_used.len().checked_sub(index as usize + 1));
            level.into_iter().for_each(|level| is_used[level] = true);
        }
        Node::App(head, elims) if let Node::Def(def, _) = head.node() => {
            let unused = sig.unused_arguments(*def);
            let used = elims.iter().zip(0..).filter(|(_, position)| !unused.contains(position));
            used.filter_map(|(elim, _)| elim.argument()).for_each(|argument| mark(sig, argument, binders, is_used));
        }
        _ => term.for_each_child(|child, more| mark(sig, child, binders + more, is_used)),
    });
}

impl Signature {
    /// The positions, in order.
    pub fn unused_arguments(&self, id: DefId) -> &[u32] {
        self.def(id).and_then(|def| def.as_function()).map_or(&[], |function| &function.unused)
    }
}
