//! Solves one strongly connected component of a linear system.

use super::gaussian::LinearSolver;
use super::sparse::{Row, Scalar, Triangle};
use crate::regular::error::{Cause, Result};
use crate::regular::{Linear, Number};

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

    /// Solves these unknowns, which are in order, and whose equations mention no others that are unsolved.
    pub(super) fn eliminate(&mut self, unknowns: &[u32]) -> Result<()> {
        // Each form must be zero.
        let mut forms = Vec::new();
        for &unknown in unknowns {
            let equation = self.row(unknown).equation.clone().unwrap_or_else(Linear::zero);
            let mut form = self.substitute(&equation)?;
            form.add_multiple(&mut self.session.machine, &Number::integer(-1), &Linear::unknown(unknown))?;
            forms.push(form);
        }
        let is_exact = forms
            .iter()
            .flat_map(|form| form.terms.values().chain([&form.constant]))
            .all(|number| matches!(number, Number::Exact(_)));
        if is_exact { self.eliminate_in::<Number>(unknowns, forms) } else { self.eliminate_in::<f64>(unknowns, forms) }
    }

    /// Every unknown that the equations do not fix takes its default, so it does not matter which were pivots.
    fn eliminate_in<S: Scalar>(&mut self, unknowns: &[u32], forms: Vec<Linear>) -> Result<()> {
        let column = |unknown| unknowns.partition_point(|&other| other < unknown) as u32;
        let row = |form: Linear| Row {
            constant: S::of(form.constant),
            terms: form.terms.into_iter().map(|(unknown, number)| (column(unknown), S::of(number))).collect(),
        };
        let (system, numbers) = (self.system, self.numbers_of(unknowns[0]));
        let Some(triangle) = Triangle::of(&mut self.session.machine, forms.into_iter().map(row).collect())? else {
            return Err(
                Cause::Contradiction(self.session.describe_some(system, unknowns.iter().copied()), numbers).into()
            );
        };
        let (mut values, mut defaults) = (vec![S::zero(); unknowns.len()], Vec::new());
        for column in triangle.undetermined(&mut self.session.machine)? {
            let Some(default) = self.session.solvers[system].default(&mut self.session.machine, unknowns[column])
            else {
                return Err(Cause::Free(self.session.describe(system, unknowns[column]), numbers).into());
            };
            let default = self.session.evaluate(default, None).and_then(|value| self.session.number(value))?;
            values[column] = S::of(default.clone());
            defaults.push((column, default));
        }
        triangle.solve(&mut self.session.machine, &mut values)?;
        let mut values: Vec<Number> = values.into_iter().map(S::into_number).collect();
        for (column, default) in defaults {
            if !default.plus(&values[column].negated()).is_zero() {
                return Err(Cause::DefaultDoesNotFit(self.session.describe(system, unknowns[column]), numbers).into());
            }
            values[column] = default;
        }
        unknowns.iter().zip(values).for_each(|(&unknown, value)| self.row(unknown).solution = Some(value));
        Ok(())
    }
}
