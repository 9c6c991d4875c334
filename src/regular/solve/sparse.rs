//! Sparse Gaussian elimination, a row at a time. The rows go in the approximate minimum degree order of Amestoy, Davis
//! and Duff, which keeps a sparse system sparse.

use crate::regular::Number;
use crate::regular::error::Result;
use crate::regular::number::float_sum;
use crate::runtime::Machine;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A row's own float is its pivot unless another coefficient in it is larger by more than this factor.
const PIVOT_THRESHOLD: f64 = 100.0;
/// How many products of floats make one step.
const FLOATS_OF_A_STEP: u64 = 8;
/// In a smaller system, no order is worth the search for it.
const ORDERED_FROM: usize = 8;

/// A float, or a `Number` that is exact.
pub(super) trait Scalar: Clone {
    fn zero() -> Self;
    fn of(number: Number) -> Self;
    fn into_number(self) -> Number;
    fn is_zero(&self) -> bool;
    /// How well it would serve as a pivot.
    fn weight(&self) -> f64;
    /// `-1 / self`
    fn negated_reciprocal(&self) -> Self;
    /// `self + factor × number`. Work that is not charged for here is charged for by the row.
    fn plus_product(&self, machine: &mut Machine, factor: &Self, number: &Self) -> Result<Self>;
}

impl Scalar for f64 {
    fn zero() -> f64 {
        0.0
    }

    fn of(number: Number) -> f64 {
        number.to_float()
    }

    fn into_number(self) -> Number {
        Number::Float(self)
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn weight(&self) -> f64 {
        self.abs()
    }

    fn negated_reciprocal(&self) -> f64 {
        -self.recip()
    }

    #[inline]
    fn plus_product(&self, _: &mut Machine, factor: &f64, number: &f64) -> Result<f64> {
        Ok(float_sum(*self, factor * number))
    }
}

impl Scalar for Number {
    fn zero() -> Number {
        Number::integer(0)
    }

    fn of(number: Number) -> Number {
        number
    }

    fn into_number(self) -> Number {
        self
    }

    fn is_zero(&self) -> bool {
        Number::is_zero(self)
    }

    fn weight(&self) -> f64 {
        1.0
    }

    fn negated_reciprocal(&self) -> Number {
        self.reciprocal().negated()
    }

    fn plus_product(&self, machine: &mut Machine, factor: &Number, number: &Number) -> Result<Number> {
        Number::plus_product(self, machine, factor, number)
    }
}

/// `constant + Σ coefficient × column`
pub(super) struct Row<S> {
    pub constant: S,
    pub terms: Vec<(u32, S)>,
}

/// Columns, each defined by columns that are defined later or not at all.
pub(super) struct Triangle<S> {
    definitions: Vec<(u32, Row<S>)>,
    /// The place of each column's definition.
    places: Vec<Option<u32>>,
}

fn order<S>(rows: &[Row<S>]) -> Vec<usize> {
    if rows.len() >= ORDERED_FROM {
        let (mut starts, mut columns) = (vec![0], Vec::new());
        for (own, row) in rows.iter().enumerate() {
            let start = columns.len();
            columns.extend(row.terms.iter().map(|term| term.0 as usize).filter(|&column| column != own).chain([own]));
            columns[start..].sort_unstable();
            starts.push(columns.len());
        }
        if let Ok((order, ..)) = amd::order(rows.len(), &starts, &columns, &amd::Control::default()) {
            return order;
        }
    }
    (0..rows.len()).collect()
}

/// The row at hand, spread out by column.
struct Work<S> {
    coefficients: Vec<S>,
    is_used: Vec<bool>,
    /// The used columns: the places of those that are defined, and the others.
    defined: BinaryHeap<Reverse<u32>>,
    undefined: Vec<u32>,
}

impl<S: Scalar> Work<S> {
    fn add(&mut self, machine: &mut Machine, places: &[Option<u32>], factor: &S, terms: &[(u32, S)]) -> Result<()> {
        machine.spend(1 + terms.len() as u64 / FLOATS_OF_A_STEP)?;
        for (column, number) in terms {
            let at = *column as usize;
            if !self.is_used[at] {
                self.is_used[at] = true;
                match places[at] {
                    Some(place) => self.defined.push(Reverse(place)),
                    None => self.undefined.push(*column),
                }
            }
            self.coefficients[at] = self.coefficients[at].plus_product(machine, factor, number)?;
        }
        Ok(())
    }

    fn take(&mut self, column: u32) -> S {
        self.is_used[column as usize] = false;
        std::mem::replace(&mut self.coefficients[column as usize], S::zero())
    }
}

impl<S: Scalar> Triangle<S> {
    /// From a square system of rows that must be zero. `None` if they contradict one another.
    pub fn of(machine: &mut Machine, rows: Vec<Row<S>>) -> Result<Option<Triangle<S>>> {
        let borrowed = machine.borrowed;
        let triangle = Triangle::eliminate(machine, rows);
        machine.borrowed = borrowed;
        triangle
    }

    fn eliminate(machine: &mut Machine, rows: Vec<Row<S>>) -> Result<Option<Triangle<S>>> {
        let (size, one) = (rows.len(), S::of(Number::integer(1)));
        let (mut definitions, mut places) = (Vec::<(u32, Row<S>)>::new(), vec![None; size]);
        let (coefficients, is_used) = (vec![S::zero(); size], vec![false; size]);
        let mut work = Work { coefficients, is_used, defined: BinaryHeap::new(), undefined: Vec::new() };
        for own in order(&rows) {
            let mut constant = rows[own].constant.clone();
            work.add(machine, &places, &one, &rows[own].terms)?;
            while let Some(Reverse(place)) = work.defined.pop() {
                let (column, definition) = &definitions[place as usize];
                let factor = work.take(*column);
                if !factor.is_zero() {
                    work.add(machine, &places, &factor, &definition.terms)?;
                    constant = constant.plus_product(machine, &factor, &definition.constant)?;
                }
            }
            let terms = std::mem::take(&mut work.undefined).into_iter().map(|column| (column, work.take(column)));
            let mut terms: Vec<(u32, S)> = terms.filter(|(_, number)| !number.is_zero()).collect();
            let weight =
                |(column, it): &(u32, S)| it.weight() * if *column as usize == own { PIVOT_THRESHOLD } else { 1.0 };
            let Some(pivot) = (0..terms.len()).max_by(|&a, &b| weight(&terms[a]).total_cmp(&weight(&terms[b]))) else {
                if constant.is_zero() {
                    continue;
                }
                return Ok(None);
            };
            let (column, coefficient) = terms.swap_remove(pivot);
            let factor = coefficient.negated_reciprocal();
            for number in terms.iter_mut().map(|(_, number)| number).chain([&mut constant]) {
                *number = S::zero().plus_product(machine, &factor, number)?;
            }
            machine.borrowed += size_of_val(&terms[..]);
            places[column as usize] = Some(definitions.len() as u32);
            definitions.push((column, Row { constant, terms }));
        }
        Ok(Some(Triangle { definitions, places }))
    }

    /// Gives each defined column its value, from those of the others.
    pub fn solve(&self, machine: &mut Machine, values: &mut [S]) -> Result<()> {
        self.substitute(machine, values, |row| row.constant.clone())
    }

    fn substitute(&self, machine: &mut Machine, values: &mut [S], constant: impl Fn(&Row<S>) -> S) -> Result<()> {
        for (column, row) in self.definitions.iter().rev() {
            machine.spend(1 + row.terms.len() as u64 / FLOATS_OF_A_STEP)?;
            let add = |sum: S, (used, it): &(u32, S)| sum.plus_product(machine, it, &values[*used as usize]);
            values[*column as usize] = row.terms.iter().try_fold(constant(row), add)?;
        }
        Ok(())
    }

    /// The columns that differ between solutions: each that is not defined, and those that move with it.
    pub fn undetermined(&self, machine: &mut Machine) -> Result<Vec<usize>> {
        let size = self.places.len();
        let mut moves = vec![false; size];
        for free in (0..size).filter(|&column| self.places[column].is_none()) {
            machine.spend(size as u64)?;
            let mut direction = vec![S::zero(); size];
            direction[free] = S::of(Number::integer(1));
            self.substitute(machine, &mut direction, |_| S::zero())?;
            moves.iter_mut().zip(direction).for_each(|(moves, by)| *moves |= !by.is_zero());
        }
        Ok((0..size).filter(|&column| moves[column]).collect())
    }
}
