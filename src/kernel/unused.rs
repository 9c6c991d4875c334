//! The arguments that a function ignores. Two calls that differ only in those are equal.
//!
//! An argument is ignored if the tree does not inspect it, the leaves only pass it on to places that are ignored too,
//! and neither the result type nor the type of an argument that counts mentions it. These are the largest such sets.

use super::*;

pub(super) fn mark_unused_arguments(env: &mut Environment, budget: &Budget, block: &[DefId]) -> Limited<()> {
    let mut functions = Vec::new();
    for &id in block {
        if let Some(candidates) = env.get(id).and_then(uninspected).filter(|it| !it.is_empty()) {
            env.update(id, |facts| facts.unused = candidates);
            functions.push(id);
        }
    }
    loop {
        let mut has_changed = false;
        for &id in functions.iter().rev() {
            let Some(definition) = env.get(id).filter(|it| !it.facts.unused.is_empty()) else { continue };
            let narrowed = still_unused(env, budget, definition)?;
            has_changed |=
                narrowed != definition.facts.unused && (functions.len() > 1 || definition.facts.is_recursive);
            env.update(id, |facts| facts.unused = narrowed);
        }
        if !has_changed {
            return Ok(());
        }
    }
}

fn uninspected(Definition { declaration, facts }: &Definition) -> Option<Vec<u32>> {
    if !facts.unfolds || !declaration.hidden_by.is_empty() {
        return None;
    }
    let (count, tree) = declaration.as_function()?.after_arguments();
    let mut is_inspected = vec![false; count.min(declaration.ty.binders().count())];
    for node in tree.nodes() {
        let inspected = node.slot().and_then(|slot| is_inspected.get_mut(slot.position()));
        inspected.into_iter().for_each(|is_inspected| *is_inspected = true);
    }
    Some((0..).zip(is_inspected).filter(|it| !it.1).map(|it| it.0).collect())
}

fn still_unused(env: &Environment, budget: &Budget, definition: &Definition) -> Limited<Vec<u32>> {
    let Definition { declaration, facts } = definition;
    let domains: Vec<_> = declaration.ty.binders().collect();
    let mut counts = vec![true; domains.len()];
    facts.unused.iter().for_each(|position| counts[*position as usize] = false);
    close_under_types(budget, &domains, &mut counts)?;
    for leaf in declaration.as_function().into_iter().flat_map(CaseTree::leaves) {
        if !counts.contains(&false) {
            break;
        }
        mark(env, budget, &leaf.body, 0, &mut |index| {
            let slot = leaf.variables.iter().rev().nth(index as usize);
            slot.and_then(|slot| counts.get_mut(slot.position())).into_iter().for_each(|counts| *counts = true);
        })?;
    }
    close_under_types(budget, &domains, &mut counts)?;
    Ok((0..).zip(counts).filter(|it| !it.1).map(|it| it.0).collect())
}

/// An argument counts if the result type mentions it, or the type of an argument that counts.
fn close_under_types(budget: &Budget, domains: &[&Pi], counts: &mut [bool]) -> Limited<()> {
    let types = domains.last().map(|last| &last.codomain).into_iter().chain(domains.iter().rev().map(|pi| &pi.domain));
    for (ty, size) in types.zip((0..=domains.len()).rev()) {
        if counts.get(size) != Some(&false) && counts[..size].contains(&false) {
            let mut note =
                |index| counts[..size].iter_mut().rev().skip(index as usize).take(1).for_each(|it| *it = true);
            budget.free_indices(ty, 0, &mut note)?;
        }
    }
    Ok(())
}

/// Calls `note` with the index of each free variable that the term uses.
fn mark(env: &Environment, budget: &Budget, term: &Term, binders: u32, note: &mut impl FnMut(u32)) -> Limited<()> {
    match term {
        Term::Var(_) => budget.free_indices(term, binders, note),
        Term::App(app) if let Term::Def(id, _) = app.head => {
            let unused = env.get(id).map_or(&[][..], |definition| &definition.facts.unused);
            let used = app.elims.iter().zip(0..).filter(|(_, position)| !unused.contains(position));
            let mut arguments = used.filter_map(|(elim, _)| elim.argument());
            arguments.try_for_each(|argument| budget.deeper(|| mark(env, budget, argument, binders, note)))
        }
        _ => term.try_children(|child, more| budget.deeper(|| mark(env, budget, child, binders + more, note))),
    }
}
