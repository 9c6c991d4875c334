//! The structural order: by how much an argument is smaller than a pattern.
//!
//! Every value has a *size* and a *height*, which are ordinals:
//!
//! ```text
//!                                  size                       height
//! c, with no arguments             0                          0
//! c u₁ … uₙ                        |u₁| ⊕ … ⊕ |uₙ| + w        max |uᵢ| + w
//! a function f                     sup |f x|                  sup |f x|
//! a type, or a coinductive value   0                          0
//! ```
//!
//! `⊕` is the natural sum, and `w` the weight of the constructor. An argument that is not measured counts as 0. Each
//! rule below is an inequality between these numbers. A cycle must descend in one and the same of the two.

use super::size_change::round;
use crate::base::stack;
use crate::kernel::*;

/// A value, as far as its measure is known.
#[derive(Clone)]
pub(crate) enum Part {
    /// An inductive constructor with all its arguments.
    Con { tag: Tag, weight: i32, parts: Rc<[Part]> },
    /// No larger than any of these. In a pattern, it is equal to the only one. With none, nothing is known.
    AtMost(Vec<Atom>),
    /// An argument of a constructor that counts as 0.
    Unmeasured,
    /// What a coinductive field gives, of which nothing is known.
    Observed(Field),
    /// It may yet be filled with the smallest variable.
    Hole,
}

/// A free variable of a body, or a stuck term in its patterns, under the projections at these positions.
#[derive(Clone)]
pub(crate) struct Atom {
    pub number: u32,
    pub path: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Norm {
    Size,
    Height,
}

impl Part {
    pub fn unknown() -> Part {
        Part::AtMost(Vec::new())
    }

    pub(super) fn is_nested(&self) -> bool {
        matches!(self, Part::Con { parts, .. } if parts.iter().any(|part| matches!(part, Part::Con { .. })))
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        if let Part::Con { parts, .. } = self {
            let parts = std::mem::take(parts);
            stack::deeper(|| drop(parts));
        }
    }
}

/// `Some(k)` says that the measure of an argument, plus `k`, is at most that of a pattern.
pub(crate) struct Order<'b> {
    pub budget: &'b Budget,
    pub norm: Norm,
    pub precision: i32,
}

impl Order<'_> {
    /// The measure of a projection is its position, since the type of a field may mention earlier fields.
    pub fn compare(&self, argument: &Elim<Part>, pattern: &Elim<Part>) -> Limited<Option<i32>> {
        match (argument, pattern) {
            (Elim::Apply(argument), Elim::Apply(pattern)) => self.descent(argument, pattern),
            (Elim::Project(given), Elim::Project(matched)) if given.record == matched.record => {
                Ok((given.position <= matched.position).then_some(i32::from(given != matched)))
            }
            _ => Ok(None),
        }
    }

    fn descent(&self, argument: &Part, pattern: &Part) -> Limited<Option<i32>> {
        self.budget.deeper(|| match (argument, pattern) {
            (Part::Unmeasured, _) => Ok(Some(0)),
            (_, Part::AtMost(atoms)) if atoms.is_empty() => Ok(None),
            // A part of the pattern is smaller by the constructors above it.
            _ if let found @ Some(_) = self.find(argument, pattern)? => Ok(found),
            // The same constructor changes by the sum, or by the least, of the changes in its arguments.
            (Part::Con { tag, parts, .. }, Part::Con { tag: matched, parts: patterns, .. }) if tag == matched => {
                let mut total = None;
                for (part, pattern) in parts.iter().zip(patterns.iter()) {
                    let Some(change) = self.descent(part, pattern)? else { return Ok(None) };
                    total = match self.norm {
                        Norm::Height => Some(total.map_or(change, |least: i32| least.min(change))),
                        Norm::Size => round(total.unwrap_or(0) + change, self.precision),
                    };
                    if total.is_none() {
                        return Ok(None);
                    }
                }
                Ok(total.or(Some(0)))
            }
            (Part::Con { parts, .. }, _) if parts.is_empty() => Ok(Some(0)),
            // Another constructor is higher than its highest argument by its weight. Its size must be counted whole,
            // since its arguments share what the pattern has to give.
            (Part::Con { weight, parts, .. }, _) => {
                let mut least = i32::MAX;
                for part in parts.iter() {
                    let Some(change) = self.descent(part, pattern)? else { return Ok(None) };
                    least = least.min(change - weight);
                }
                let is_size = self.norm == Norm::Size;
                Ok(if is_size { self.size_difference(argument, pattern)?.min(Some(least)) } else { Some(least) })
            }
            _ => Ok(None),
        })
    }

    /// The greatest weight above a part of the pattern that the argument does not exceed.
    fn find(&self, argument: &Part, pattern: &Part) -> Limited<Option<i32>> {
        let is_hole = matches!(argument, Part::Hole);
        if !is_hole && self.fits(argument, pattern)? {
            return Ok(Some(0));
        }
        let mut greatest = is_hole.then_some(0);
        if let Part::Con { weight, parts, .. } = pattern {
            for part in parts.iter().filter(|part| !matches!(part, Part::Unmeasured)) {
                greatest = greatest.max(self.budget.deeper(|| self.find(argument, part))?.map(|below| below + weight));
            }
        }
        Ok(greatest)
    }

    /// The argument has the constructors of the pattern, and nothing larger below them.
    fn fits(&self, argument: &Part, pattern: &Part) -> Limited<bool> {
        self.budget.spend(1)?;
        Ok(match (argument, pattern) {
            (Part::AtMost(bounds), Part::AtMost(atoms)) => {
                bounds.iter().any(|it| atoms.iter().any(|atom| atom.number == it.number))
            }
            (Part::Unmeasured, Part::Unmeasured) => true,
            (Part::Con { tag, parts, .. }, Part::Con { tag: matched, parts: patterns, .. }) if tag == matched => {
                all(parts.iter().zip(patterns.iter()), |(part, own)| self.budget.deeper(|| self.fits(part, own)))?
            }
            _ => false,
        })
    }

    /// Each size is a number plus the sizes of some leaves. If the leaves of the argument are disjoint parts of those
    /// of the pattern, the difference of the numbers is a descent.
    fn size_difference(&self, argument: &Part, pattern: &Part) -> Limited<Option<i32>> {
        let ((spent, leaves), (available, atoms)) = (self.sum(argument)?, self.sum(pattern)?);
        let mut taken: Vec<&Atom> = Vec::new();
        for leaf in leaves.into_iter().filter(|leaf| !matches!(leaf, Part::Hole)) {
            self.budget.spend((taken.len() + atoms.len()) as u64)?;
            let is_free = |bound: &&Atom| {
                let is_same = |it: &Atom| it.number == bound.number;
                let overlaps = |it: &&Atom| is_same(it) && it.path.iter().zip(&bound.path).all(|(a, b)| a == b);
                let is_matched = |atom: &&Part| matches!(atom, Part::AtMost(own) if own.iter().any(is_same));
                atoms.iter().any(is_matched) && !taken.iter().any(overlaps)
            };
            let Part::AtMost(bounds) = leaf else { return Ok(None) };
            let Some(bound) = bounds.iter().find(is_free) else { return Ok(None) };
            taken.push(bound);
        }
        Ok(Some(available - spent))
    }

    fn sum<'p>(&self, whole: &'p Part) -> Limited<(i32, Vec<&'p Part>)> {
        let (mut number, mut leaves, mut pending) = (0i32, Vec::new(), vec![whole]);
        while let Some(part) = pending.pop() {
            self.budget.spend(1)?;
            match part {
                Part::Con { weight, parts, .. } if !parts.is_empty() => {
                    number = number.checked_add(*weight).ok_or(Exhaustion::Size)?;
                    pending.extend(parts.iter());
                }
                Part::Con { .. } | Part::Unmeasured => {}
                _ => leaves.push(part),
            }
        }
        Ok((number, leaves))
    }
}
