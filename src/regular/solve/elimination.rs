//! Gaussian elimination on one strongly connected component. Short rows go first, which keeps a
//! sparse system sparse.

use super::gaussian::LinearSolver;
use crate::regular::error::{Cause, Result};
use crate::regular::{Linear, Number};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A float is a pivot only if no coefficient in its row is larger by more than this factor.
const PIVOT_THRESHOLD: f64 = 100.0;

/// The row's own unknown if that will do, and otherwise the one with the largest coefficient.
fn pivot(row: &Linear, own: u32) -> Option<u32> {
    if matches!(row.terms.get(&own), Some(Number::Exact(_)))
        && row.terms.values().all(|it| matches!(it, Number::Exact(_)))
    {
        return Some(own);
    }
    let weight = |(&unknown, coefficient): (&u32, &Number)| {
        (unknown, coefficient.to_float().abs() * if unknown == own { PIVOT_THRESHOLD } else { 1.0 })
    };
    row.terms.iter().map(weight).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(unknown, _)| unknown)
}

impl LinearSolver<'_, '_> {
    /// The form with each solved unknown replaced by its value.
    pub(super) fn substitute(&mut self, form: &Linear) -> Result<Linear> {
        let mut result = Linear::constant(form.constant.clone());
        for (&unknown, coefficient) in &form.terms {
            match self.row(unknown).solution.clone() {
                Some(value) => {
                    result.constant = result.constant.plus_product(&mut self.session.machine, coefficient, &value)?
                }
                None => _ = result.terms.insert(unknown, coefficient.clone()),
            }
        }
        Ok(result)
    }

    /// Solves these unknowns, whose equations mention no others that are unsolved.
    pub(super) fn eliminate(&mut self, unknowns: &[u32]) -> Result<()> {
        // Each row is a form that must be zero.
        let mut rows = Vec::new();
        let mut users: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        let mut shortest = BinaryHeap::new();
        for (place, &unknown) in unknowns.iter().enumerate() {
            let equation = self.row(unknown).equation.clone().unwrap_or_else(Linear::zero);
            let mut row = self.substitute(&equation)?;
            row.add_multiple(&mut self.session.machine, &Number::integer(-1), &Linear::unknown(unknown))?;
            row.terms.keys().for_each(|&used| users.entry(used).or_default().push(place));
            shortest.push((Reverse(row.terms.len()), place));
            rows.push(Some(row));
        }

        let mut definitions: Vec<(u32, Linear)> = Vec::new();
        while let Some((Reverse(length), place)) = shortest.pop() {
            let Some(mut row) = rows[place].take_if(|row| row.terms.len() == length) else { continue };
            let Some((unknown, coefficient)) = pivot(&row, unknowns[place]).and_then(|it| row.terms.remove_entry(&it))
            else {
                if row.constant.is_zero() {
                    continue;
                }
                return Err(
                    Cause::Contradiction(self.session.describe_some(self.system, unknowns.iter().copied())).into()
                );
            };
            let mut definition = Linear::zero();
            definition.add_multiple(&mut self.session.machine, &coefficient.reciprocal().negated(), &row)?;
            for user in users.remove(&unknown).unwrap_or_default() {
                let Some(row) = &mut rows[user] else { continue };
                let Some(factor) = row.terms.remove(&unknown) else { continue };
                let new = definition.terms.keys().filter(|used| !row.terms.contains_key(used));
                new.for_each(|&used| users.entry(used).or_default().push(user));
                row.add_multiple(&mut self.session.machine, &factor, &definition)?;
                shortest.push((Reverse(row.terms.len()), user));
            }
            definitions.push((unknown, definition));
        }

        let mut defined: Vec<u32> = definitions.iter().map(|(unknown, _)| *unknown).collect();
        defined.sort_unstable();
        for &free in unknowns.iter().filter(|unknown| defined.binary_search(unknown).is_err()) {
            let Some(default) = self.session.solvers[self.system].default(&mut self.session.machine, free) else {
                return Err(Cause::Free(self.session.describe(self.system, free)).into());
            };
            let default = self.session.evaluate(default, None)?;
            self.row(free).solution = Some(self.session.number(default)?);
        }
        for (unknown, definition) in definitions.iter().rev() {
            self.row(*unknown).solution = Some(self.substitute(definition)?.constant);
        }
        Ok(())
    }
}
