//! Universe levels and sorts.
//!
//! ```text
//! Set a : Set (a + 1)      Setωₙ : Setωₙ₊₁      Set a ≤ Set b if a ≤ b      Set a ≤ Setωₘ ≤ Setωₙ if m ≤ n
//! ```
//!
//! A level is the greatest of a constant and of some stuck values with offsets. One is at most another if that holds
//! whatever the stuck values are.

use super::*;

fn set_at<'a>(atoms: Vec<(Val<'a>, u32)>) -> Sort<'a> {
    Sort::Set(Val::new(Value::Level(Max { constant: 0, atoms })))
}

impl<'a> Evaluator<'a> {
    /// The level with each atom in weak head normal form.
    pub fn level(&self, value: &Val<'a>) -> Limited<Max<Val<'a>>> {
        let mut max: Max<Val> = Max { constant: 0, atoms: Vec::new() };
        let mut pending: smallvec::SmallVec<[(Val, u32); 8]> = smallvec::smallvec![(value.clone(), 0)];
        while let Some((value, offset)) = pending.pop() {
            self.budget.spend(1 + max.atoms.len() as u64 / 8)?;
            let value = self.whnf(&value)?;
            let plus = |more: u32| more.checked_add(offset).ok_or(Exhaustion::Size);
            if let Value::Level(inner) = &*value {
                max.constant = max.constant.max(plus(inner.constant)?);
                for (atom, more) in &inner.atoms {
                    pending.push((atom.clone(), plus(*more)?));
                }
            } else if let Some((_, known)) = max.atoms.iter_mut().find(|(atom, _)| atom.is(&value)) {
                *known = offset.max(*known);
            } else {
                max.atoms.push((value, offset));
            }
        }
        Ok(max)
    }

    pub fn level_at_most(&self, lower: &Max<Val<'a>>, upper: &Max<Val<'a>>) -> Limited<bool> {
        let covers = |(atom, offset): &(Val<'a>, u32)| {
            any(upper.atoms.iter().filter(|(_, more)| offset <= more), |(other, _)| self.equal(None, atom, other))
        };
        let floor = upper.atoms.iter().map(|(_, offset)| *offset).fold(upper.constant, u32::max);
        Ok(lower.constant <= floor && all(&lower.atoms, covers)?)
    }

    /// A type of the sort `limit` may store a value of a type of this sort.
    pub fn sort_at_most(&self, sort: &Sort<'a>, limit: &Sort<'a>) -> Limited<bool> {
        Ok(match (sort, limit) {
            _ if self.env.rules().type_in_type => true,
            (Sort::Set(level), Sort::Set(limit)) => self.level_at_most(&self.level(level)?, &self.level(limit)?)?,
            (Sort::Omega(rank), Sort::Omega(limit)) => rank <= limit || self.env.rules().omega_in_omega,
            (_, limit) => matches!(limit, Sort::Omega(_)),
        })
    }

    /// The sort of a sort.
    pub fn sort_above(&self, sort: &Sort<'a>) -> Limited<Sort<'a>> {
        Ok(match sort {
            Sort::Set(level) => set_at(vec![(level.clone(), 1)]),
            Sort::Omega(_) if self.env.rules().omega_in_omega => Sort::Omega(0),
            Sort::Omega(rank) => Sort::Omega(rank.checked_add(1).ok_or(Exhaustion::Size)?),
        })
    }

    /// The sort of `(variable : domain) → codomain`, from the sorts of those. No level holds one that varies.
    pub fn pi_sort(&self, variable: &Val<'a>, domain: Sort<'a>, codomain: Sort<'a>) -> Limited<Sort<'a>> {
        let id = variable.as_variable().map(|it| it.id);
        let mentions = |unfolding, level: &Val<'a>| self.mentions(unfolding, level, &mut |it| Some(it.id) == id);
        let varies = |level: &Val<'a>| all([Unfolding::Never, Unfolding::Always], |it| mentions(it, level));
        Ok(match (domain, codomain) {
            (Sort::Omega(first), Sort::Omega(second)) => Sort::Omega(first.max(second)),
            (Sort::Omega(rank), _) | (_, Sort::Omega(rank)) => Sort::Omega(rank),
            (_, Sort::Set(level)) if varies(&level)? => Sort::Omega(0),
            (Sort::Set(first), Sort::Set(second)) => set_at(vec![(first, 0), (second, 0)]),
        })
    }
}
