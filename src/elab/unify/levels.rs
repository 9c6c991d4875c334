//! Equations between universe levels. A meta is solved only where one solution is possible.

use super::{Unified, Unifier, clash};
use crate::core::{Evaluator, Max, Val, Value};
use crate::elab::Cause;
use crate::elab::constraint::{Goal, Judgement, Start};
use crate::elab::context::Ctx;
use crate::elab::inspect::{Inspector, metas_in};
use crate::elab::trail::Backtrack;

impl Unifier<'_> {
    pub(super) fn unify_levels(&mut self, ctx: &Ctx, left: &Val, right: &Val) -> Unified {
        let ev = self.ev();
        let (mut a, mut b) = (ev.level(left), ev.level(right));
        if ev.level_at_most(&a, &b) && ev.level_at_most(&b, &a) {
            return Ok(());
        }
        if self.options.type_in_type {
            self.attempt(|this| {
                this.unify_maxima(ctx, a, b, left, right).is_ok() && !this.constraints.has_guess_postponed()
            });
            return Ok(());
        }
        drop_subsumed(self.ev(), &mut a, &b);
        drop_subsumed(self.ev(), &mut b, &a);
        self.unify_maxima(ctx, a, b, left, right)
    }

    fn unify_maxima(&mut self, ctx: &Ctx, mut a: Max<Val>, mut b: Max<Val>, left: &Val, right: &Val) -> Unified {
        drop_repeated(self.ev(), &mut a);
        drop_repeated(self.ev(), &mut b);
        if self.holds_by_error(a.atoms.iter().chain(&b.atoms).map(|(atom, _)| atom)) {
            return Ok(());
        }
        if let ([(x, i)], [(y, j)]) = (a.atoms.as_slice(), b.atoms.as_slice())
            && (i, a.constant) == (j, b.constant)
            && a.constant == 0
        {
            return self.unify(ctx, None, x, y);
        }
        for (one, other) in [(&a, &b), (&b, &a)] {
            if let [(atom, offset)] = one.atoms.as_slice()
                && one.constant == 0
                && self.inspector().blockers(atom).is_some()
                && let Some(rest) = minus(other, *offset)
            {
                let rest = rest.into_value();
                if !matches!(&*rest, Value::UniverseLevel(_)) {
                    return self.unify(ctx, None, atom, &rest);
                }
                let before = self.metas.progress();
                match self.assign(ctx, atom, &rest, super::Effort::Unfolded)? {
                    Ok(()) => return Ok(()),
                    Err(_) if self.metas.progress() != before => return self.unify_levels(ctx, left, right),
                    Err(super::Obstacle::Wait) => {}
                    Err(_) => return clash(ctx, left, right, Cause::Differ),
                }
            }
            if one.atoms.is_empty() && one.constant == 0 && other.floor() == 0 && other.atoms.len() > 1 {
                return other.atoms.iter().try_for_each(|(atom, _)| self.unify_levels(ctx, atom, &Val::level(0)));
            }
        }
        let inspector = self.inspector();
        let is_spared =
            self.spares_open_levels && a.atoms.iter().chain(&b.atoms).any(|(atom, _)| inspector.is_flexible(atom));
        if !is_spared && (can_never_cover(inspector, ctx, &a, &b) || can_never_cover(inspector, ctx, &b, &a)) {
            return clash(ctx, left, right, Cause::Differ);
        }
        self.wait_for_any(ctx, None, left, right);
        Ok(())
    }

    /// Equations that wait may say that `a ≤ b`, and others that `b ≤ a`. Tells whether that solved a meta.
    pub(in crate::elab) fn squeeze_levels(&mut self, start: Start) -> bool {
        let mut bounds: Vec<(Ctx, Max<Val>, Max<Val>)> = Vec::new();
        for constraint in self.constraints.open_from(start.constraints) {
            let ev = self.ev();
            let pairs = match &constraint.goal {
                Goal::Holds(Judgement::Equal { left, right, .. })
                    if [left, right].iter().any(|side| matches!(&*ev.whnf(side), Value::UniverseLevel(_))) =>
                {
                    vec![(left, right), (right, left)]
                }
                Goal::Holds(Judgement::AtMost { lower, upper, .. }) => vec![(lower, upper)],
                _ => continue,
            };
            for (lower, upper) in pairs {
                let upper = ev.level(upper);
                let parts = ev.level(lower).atoms.into_iter().map(|atom| Max { constant: 0, atoms: vec![atom] });
                bounds.extend(
                    parts
                        .filter(|part| !ev.level_at_most(part, &upper))
                        .map(|part| (constraint.ctx.clone(), part, upper.clone())),
                );
            }
        }
        for (ctx, lower, upper) in bounds
            .iter()
            .filter(|(_, lower, _)| self.inspector().blockers(&lower.atoms[0].0).is_some())
            .cloned()
            .collect::<Vec<_>>()
        {
            let ev = self.ev();
            let is_reverse = |part: &Max<Val>| {
                bounds.iter().any(|(_, low, high)| ev.level_at_most(part, low) && ev.level_at_most(high, &lower))
            };
            let mut parts = upper.atoms.iter().map(|atom| Max { constant: 0, atoms: vec![atom.clone()] });
            if upper.constant <= lower.floor() && parts.all(|part| is_reverse(&part)) {
                let before = self.metas.progress();
                let (lower, upper) = (lower.into_value(), upper.into_value());
                if self.attempt(|this| {
                    this.unify_levels(&ctx, &lower, &upper).is_ok()
                        && !this.constraints.has_guess_postponed()
                        && this.metas.progress() != before
                }) {
                    return true;
                }
            }
        }
        false
    }
}

/// `a ⊔ x = lsuc a ⊔ y` says nothing through its first `a`.
fn drop_subsumed(ev: Evaluator, max: &mut Max<Val>, other: &Max<Val>) {
    if max.constant < other.floor() {
        max.constant = 0;
    }
    max.atoms.retain(|(atom, offset)| {
        !other.atoms.iter().any(|(same, more)| offset < more && ev.plainly_equal(atom, same).is_ok())
    });
}

fn drop_repeated(ev: Evaluator, max: &mut Max<Val>) {
    let mut kept: Vec<(Val, u32)> = Vec::with_capacity(max.atoms.len());
    for (atom, offset) in max.atoms.drain(..) {
        match kept.iter_mut().find(|(other, _)| ev.plainly_equal(&atom, other).is_ok()) {
            Some((_, known)) => *known = offset.max(*known),
            None => kept.push((atom, offset)),
        }
    }
    max.atoms = kept;
}

/// No solution of the metas makes `lower` at most `upper`.
pub(super) fn can_never_cover(inspector: Inspector, ctx: &Ctx, upper: &Max<Val>, lower: &Max<Val>) -> bool {
    let ev = inspector.ev;
    let is_fixed = |atom: &Val| {
        let mut metas = Vec::new();
        metas_in(ev, ctx.size(), atom, &mut metas);
        metas.is_empty() && inspector.blockers(atom).is_none()
    };
    if !upper.atoms.iter().all(|(atom, _)| is_fixed(atom)) {
        return false;
    }
    let atoms = lower.atoms.iter().filter(|(atom, _)| is_fixed(atom)).cloned().collect();
    !ev.level_at_most(&Max { constant: lower.floor(), atoms }, upper)
}

fn minus(max: &Max<Val>, amount: u32) -> Option<Max<Val>> {
    let constant = if max.constant == 0 && !max.atoms.is_empty() { 0 } else { max.constant.checked_sub(amount)? };
    let atoms = max.atoms.iter().map(|(atom, offset)| Some((atom.clone(), offset.checked_sub(amount)?)));
    Some(Max { constant, atoms: atoms.collect::<Option<_>>()? })
}
