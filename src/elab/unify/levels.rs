//! Equations between universe levels. A meta is solved only where one solution is possible.

use super::{Unified, clash};
use crate::core::{Max, Val, Value};
use crate::elab::constraint::{Goal, Start};
use crate::elab::context::Ctx;
use crate::elab::{Cause, Elaborator};

impl Elaborator<'_> {
    pub(super) fn unify_levels(&mut self, ctx: &Ctx, left: &Val, right: &Val) -> Unified {
        let ev = self.ev();
        let (mut a, mut b) = (ev.level(left), ev.level(right));
        if ev.level_at_most(&a, &b) && ev.level_at_most(&b, &a) {
            return Ok(());
        }
        if self.options.type_in_type {
            let snapshot = self.snapshot();
            match self.unify_maxima(ctx, a, b, left, right) {
                Ok(()) if !self.has_postponed_since(&snapshot) => self.keep(snapshot),
                _ => self.undo(snapshot),
            }
            return Ok(());
        }
        self.drop_subsumed(&mut a, &b);
        self.drop_subsumed(&mut b, &a);
        self.unify_maxima(ctx, a, b, left, right)
    }

    /// `a ⊔ x = lsuc a ⊔ y` says nothing through its first `a`.
    fn drop_subsumed(&self, max: &mut Max<Val>, other: &Max<Val>) {
        let ev = self.ev();
        if max.constant < other.floor() {
            max.constant = 0;
        }
        max.atoms.retain(|(atom, offset)| {
            !other.atoms.iter().any(|(same, more)| offset < more && ev.plainly_equal(atom, same).is_ok())
        });
    }

    fn unify_maxima(&mut self, ctx: &Ctx, mut a: Max<Val>, mut b: Max<Val>, left: &Val, right: &Val) -> Unified {
        self.drop_repeated(&mut a);
        self.drop_repeated(&mut b);
        let is_error = |max: &Max<Val>| max.atoms.iter().any(|(atom, _)| matches!(&**atom, Value::Error));
        if (is_error(&a) || is_error(&b)) && self.tolerates_errors() {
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
                && self.blockers(atom).is_some()
                && let Some(rest) = minus(other, *offset)
            {
                let rest = rest.into_value();
                if !matches!(&*rest, Value::UniverseLevel(_)) {
                    return self.unify(ctx, None, atom, &rest);
                }
                let before = self.progress;
                match self.assign(ctx, atom, &rest, super::Effort::Unfolded)? {
                    Ok(()) => return Ok(()),
                    Err(_) if self.progress != before => return self.unify_levels(ctx, left, right),
                    Err(super::Obstacle::Wait) => {}
                    Err(_) => return clash(ctx, left, right, Cause::Differ),
                }
            }
            if one.atoms.is_empty() && one.constant == 0 && other.floor() == 0 && other.atoms.len() > 1 {
                return other.atoms.iter().try_for_each(|(atom, _)| self.unify_levels(ctx, atom, &Val::level(0)));
            }
        }
        if self.can_never_cover(ctx, &a, &b) || self.can_never_cover(ctx, &b, &a) {
            return clash(ctx, left, right, Cause::Differ);
        }
        self.wait_for_any(ctx, None, left, right);
        Ok(())
    }

    /// Equations that wait may say that `a ≤ b`, and others that `b ≤ a`. Tells whether that solved a meta.
    pub(in crate::elab) fn squeeze_levels(&mut self, start: Start) -> bool {
        let mut bounds: Vec<(Ctx, Max<Val>, Max<Val>)> = Vec::new();
        for constraint in self.constraints[start.constraints..].iter().flatten() {
            let ev = self.ev();
            let pairs = match &constraint.goal {
                Goal::Equal { left, right, .. }
                    if [left, right].iter().any(|side| matches!(&*ev.whnf(side), Value::UniverseLevel(_))) =>
                {
                    vec![(left, right), (right, left)]
                }
                Goal::AtMost { lower, upper, .. } => vec![(lower, upper)],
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
            .filter(|(_, lower, _)| self.blockers(&lower.atoms[0].0).is_some())
            .cloned()
            .collect::<Vec<_>>()
        {
            let ev = self.ev();
            let is_reverse = |part: &Max<Val>| {
                bounds.iter().any(|(_, low, high)| ev.level_at_most(part, low) && ev.level_at_most(high, &lower))
            };
            let mut parts = upper.atoms.iter().map(|atom| Max { constant: 0, atoms: vec![atom.clone()] });
            if upper.constant <= lower.floor() && parts.all(|part| is_reverse(&part)) {
                let (snapshot, before) = (self.snapshot(), self.progress);
                if self.unify_levels(&ctx, &lower.into_value(), &upper.into_value()).is_ok()
                    && !self.has_postponed_since(&snapshot)
                    && self.progress != before
                {
                    self.keep(snapshot);
                    return true;
                }
                self.undo(snapshot);
            }
        }
        false
    }

    fn drop_repeated(&self, max: &mut Max<Val>) {
        let mut kept: Vec<(Val, u32)> = Vec::with_capacity(max.atoms.len());
        for (atom, offset) in max.atoms.drain(..) {
            match kept.iter_mut().find(|(other, _)| self.ev().plainly_equal(&atom, other).is_ok()) {
                Some((_, known)) => *known = offset.max(*known),
                None => kept.push((atom, offset)),
            }
        }
        max.atoms = kept;
    }

    /// No solution of the metas makes `lower` at most `upper`.
    pub(super) fn can_never_cover(&self, ctx: &Ctx, upper: &Max<Val>, lower: &Max<Val>) -> bool {
        let is_fixed = |atom: &Val| {
            let mut metas = Vec::new();
            self.metas_in(ctx.size(), atom, &mut metas);
            metas.is_empty() && self.blockers(atom).is_none()
        };
        if !upper.atoms.iter().all(|(atom, _)| is_fixed(atom)) {
            return false;
        }
        let atoms = lower.atoms.iter().filter(|(atom, _)| is_fixed(atom)).cloned().collect();
        !self.ev().level_at_most(&Max { constant: lower.floor(), atoms }, upper)
    }
}

fn minus(max: &Max<Val>, amount: u32) -> Option<Max<Val>> {
    let constant = if max.constant == 0 && !max.atoms.is_empty() { 0 } else { max.constant.checked_sub(amount)? };
    let atoms = max.atoms.iter().map(|(atom, offset)| Some((atom.clone(), offset.checked_sub(amount)?)));
    Some(Max { constant, atoms: atoms.collect::<Option<_>>()? })
}
