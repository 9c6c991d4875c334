//! What a block leaves unsolved, as the user is told of it.

use crate::base::Span;
use crate::core::{MetaId, Value};
use crate::elab::Unsolved;
use crate::elab::constraint::{Constraint, Constraints, Goal, Judgement};
use crate::elab::explain::{Explainer, all_bindings, shown};
use crate::elab::inspect::Inspector;
use crate::elab::meta::MetaKind;
use rustc_hash::FxHashSet;

/// The open constraints and the unsolved metas, one for each place. It is not empty if there are any.
pub(super) fn describe_unsolved(inspector: Inspector, constraints: &Constraints) -> Vec<(Span, Unsolved)> {
    let open = || inspector.metas.unsolved_from(0).map(|meta| inspector.metas.get(meta));
    let described = |constraint: &Constraint| Some((constraint.site.span, describe(inspector, constraint)?));
    let mut reports: Vec<(Span, Unsolved)> = constraints.open_from(0).filter_map(described).collect();
    let mut spans: FxHashSet<Span> = reports.iter().map(|(span, _)| *span).collect();
    for meta in open().filter(|meta| meta.kind == MetaKind::Inferred && spans.insert(meta.span)) {
        let ty = meta.ty.as_ref().map(|ty| shown(inspector.ev, &meta.ctx, ty));
        reports.push((meta.span, Unsolved::Meta { subject: meta.subject.clone(), ty }));
    }
    if reports.is_empty() {
        let mut places =
            constraints.open_from(0).map(|constraint| constraint.site.span).chain(open().map(|meta| meta.span));
        reports.extend(places.next().map(|span| (span, Unsolved::Expression)));
    }
    reports.sort_by_key(|(span, _)| *span);
    reports
}

/// A constraint about sorts that no solution would decide, and that is nobody's fault.
pub(super) fn is_idle(explainer: Explainer, Constraint { ctx, goal, .. }: &Constraint) -> bool {
    match goal {
        // A type that waits only for a definition that the block does not give will never be a sort.
        Goal::Holds(Judgement::SortOfSolution(_)) => true,
        Goal::Holds(Judgement::HasSort { ty, .. } | Judgement::Fits { ty, .. }) => explainer.is_excused(ctx, ty),
        Goal::Holds(Judgement::AtMost { lower, upper, .. }) => {
            explainer.is_excused(ctx, lower) || explainer.is_excused(ctx, upper)
        }
        _ => false,
    }
}

pub(super) fn describe_hole(inspector: Inspector, hole: MetaId) -> Unsolved {
    let ev = inspector.ev;
    let meta = inspector.metas.get(hole);
    let value = ev.force(&inspector.metas.value(hole));
    let solution = (!matches!(&*value, Value::Flex(..))).then(|| shown(ev, &meta.ctx, &value));
    Unsolved::Hole {
        ty: meta.ty.as_ref().map(|ty| shown(ev, &meta.ctx, ty)),
        solution,
        bindings: all_bindings(ev, &meta.ctx),
    }
}

/// `None` for one that only follows from an unsolved meta.
fn describe(inspector: Inspector, Constraint { ctx, goal, .. }: &Constraint) -> Option<Unsolved> {
    let ev = inspector.ev;
    match goal {
        Goal::Holds(Judgement::Equal { left, right, .. }) => {
            Some(Unsolved::Equation(shown(ev, ctx, left), shown(ev, ctx, right)))
        }
        Goal::Instance { meta, .. } => {
            Some(Unsolved::Instance(shown(ev, ctx, inspector.metas.get(*meta).ty.as_ref()?)))
        }
        Goal::Empty(ty) => Some(Unsolved::Emptiness(shown(ev, ctx, ty))),
        Goal::Check { .. } | Goal::Define(_) => Some(Unsolved::Expression),
        Goal::Holds(_) => None,
    }
}
