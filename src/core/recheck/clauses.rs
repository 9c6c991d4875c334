//! A clause is sound if `variables ⊢ f patterns : ty` and `variables ⊢ body : ty`, and its patterns give each
//! variable a value that is as relevant as the variable is.

use crate::base::{DefId, Relevance};
use crate::core::{Clause, Def, Elim, Level, Pattern, Rule, Signature, Term, Typed, Typing, Val};

pub(super) fn check_clause(mut typing: Typing, id: DefId, def: &Def, clause: &Clause) -> Typed<()> {
    let (ev, size) = (typing.ev, Level(clause.variables.len() as u32));
    let in_definition = (def.relevance == Relevance::Irrelevant).then_some(Level(0));
    let outside = outside_irrelevant_field(ev.sig, &clause.patterns, size).or(in_definition);
    let in_body = outside.map(|outside| if typing.options.irrelevant_projections { size } else { outside });

    typing.usable = in_body;
    for (binder, ty) in &clause.variables {
        typing.sort_of(ty)?;
        typing.context.push(binder.clone(), typing.value(ty));
    }

    typing.usable = Some(size);
    let elims: Vec<Elim<Term>> = clause.patterns.iter().map(|elim| elim.map(|pattern| pattern.term(size))).collect();
    let (lhs, ty) = (Term::def(id).eliminate(elims.clone()), typing.value(&clause.ty));
    let found = typing.eliminate(&lhs, Val::def(id), ev.eval_closed(&def.ty), &elims)?;
    typing.expect(&lhs, &found, &ty)?;

    let mut bound = bound_variables(&clause.patterns);
    bound.sort_unstable();
    if !bound.iter().map(|(level, _)| level.0).eq(0..size.0) {
        return typing.refuse(&lhs, Rule::NotLinear);
    }
    // Those from outside an irrelevant field may be used, so they may be called relevant.
    let mut pairs = bound.iter().zip(&clause.variables).skip(in_body.map_or(0, Level::position));
    if pairs.any(|((_, place), (binder, _))| *place == Relevance::Irrelevant && !binder.info.is_irrelevant()) {
        return typing.refuse(&lhs, Rule::Irrelevant);
    }

    typing.usable = in_body;
    clause.body.iter().try_for_each(|body| typing.check(body, &ty))
}

/// The body of a clause for an irrelevant field is an irrelevant argument, which begins at that field.
/// Gives how many of the `size` variables are outside it.
pub(crate) fn outside_irrelevant_field(sig: &Signature, patterns: &[Elim<Pattern>], size: Level) -> Option<Level> {
    let is_irrelevant = |elim: &Elim<Pattern>| matches!(elim, Elim::Project(field) if sig.is_irrelevant(field.def));
    let inside = bound_variables(&patterns[patterns.iter().rposition(is_irrelevant)?..]);
    Some(inside.into_iter().fold(size, |first, (level, _)| first.min(level)))
}

/// Each with the relevance of its place.
fn bound_variables(patterns: &[Elim<Pattern>]) -> Vec<(Level, Relevance)> {
    let applied = patterns.iter().filter_map(|elim| match elim {
        Elim::Apply(info, pattern) => Some((pattern, info.relevance)),
        Elim::Project(_) => None,
    });
    let (mut pending, mut bound): (Vec<_>, _) = (applied.collect(), Vec::new());
    while let Some((pattern, place)) = pending.pop() {
        match pattern {
            Pattern::Var(level) => bound.push((*level, place)),
            Pattern::Con(_, parts) => pending.extend(parts.iter().map(|it| (&it.value, place.max(it.info.relevance)))),
            Pattern::Lit(_) | Pattern::Dot(_) => {}
        }
    }
    bound
}
