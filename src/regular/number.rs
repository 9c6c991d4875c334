//! The numbers of the `gaussian` solver, and linear forms over them.

use super::error::Result;
use super::session::Session;
use crate::base::Literal;
use crate::core::{Datum, DatumType, MAX_NUMBER_BITS, Numbers};
use crate::runtime::{Halt, Machine, Value, View};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::collections::BTreeMap;

/// Two floats cancel if their sum is smaller than either by this factor: the rest is rounding error.
const CANCELLATION: f64 = 1e-13;

#[inline]
pub(super) fn float_sum(a: f64, b: f64) -> f64 {
    if (a + b).abs() < CANCELLATION * a.abs() { 0.0 } else { a + b }
}

/// Where the two kinds meet, the result is a float.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Exact(BigRational),
    Float(f64),
}

impl Number {
    pub(super) fn integer(n: i32) -> Number {
        Number::Exact(BigRational::from_integer(n.into()))
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Number::Exact(exact) => exact.to_f64().unwrap_or(f64::NAN),
            Number::Float(float) => *float,
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Number::Exact(exact) => exact.is_zero(),
            Number::Float(float) => *float == 0.0,
        }
    }

    pub fn negated(&self) -> Number {
        match self {
            Number::Exact(exact) => Number::Exact(-exact),
            Number::Float(float) => Number::Float(0.0 - float),
        }
    }

    /// That of an exact zero is zero, as in `Rondeau.Rational`.
    pub(super) fn reciprocal(&self) -> Number {
        match self {
            Number::Exact(exact) if exact.is_zero() => self.clone(),
            Number::Exact(exact) => Number::Exact(exact.recip()),
            Number::Float(float) => Number::Float(float.recip()),
        }
    }

    pub(super) fn plus(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Exact(a), Number::Exact(b)) => Number::Exact(a + b),
            _ => Number::Float(float_sum(self.to_float(), other.to_float())),
        }
    }

    pub(super) fn times(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Exact(a), Number::Exact(b)) => Number::Exact(a * b),
            _ => Number::Float(self.to_float() * other.to_float()),
        }
    }

    /// `self + factor × number`. Reducing a fraction takes time quadratic in its size, and is charged so.
    pub(super) fn plus_product(&self, machine: &mut Machine, factor: &Number, number: &Number) -> Result<Number> {
        let bits = self.bits() + factor.bits() + number.bits();
        if bits > MAX_NUMBER_BITS {
            return Err(Halt::NumberTooLarge.into());
        }
        machine.spend(4 + bits + bits * bits / 1024)?;
        let product =
            if matches!(factor, Number::Exact(one) if one.is_one()) { number.clone() } else { factor.times(number) };
        Ok(if self.is_zero() { product } else { self.plus(&product) })
    }

    pub(super) fn to_value(&self, machine: &mut Machine, kind: Numbers) -> Result<Value> {
        let (library, exact) = match (kind, self) {
            (Numbers::Float, _) => return Ok(machine.heap.literal(Literal::float(self.to_float()))),
            (Numbers::Rational(library), Number::Exact(exact)) => (library, exact.clone()),
            (Numbers::Rational(library), Number::Float(float)) => {
                (library, BigRational::from_float(*float).unwrap_or_default())
            }
        };
        let (numerator, denominator) = exact.into_raw();
        let below = machine.heap.literal(Literal::Nat((denominator.into_parts().1 - 1u8).into()));
        let parts = machine.program.known.rationals[library as usize].zip(machine.value(Datum::Int(numerator)));
        let (constructor, numerator) = parts.ok_or(Halt::ILL_TYPED)?;
        // The standard library adds a proof that the two are coprime.
        let parts = [numerator, below, Value::ERASED];
        Ok(machine
            .heap
            .data(constructor, parts.get(..machine.program.constructor(constructor).arity).ok_or(Halt::ILL_TYPED)?))
    }

    fn bits(&self) -> u64 {
        if let Number::Exact(exact) = self { exact.numer().bits() + exact.denom().bits() } else { 0 }
    }
}

/// `constant + Σ coefficient × unknown`, with no zero coefficient.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Linear {
    pub constant: Number,
    pub terms: BTreeMap<u32, Number>,
}

impl Linear {
    pub(super) fn constant(constant: Number) -> Linear {
        Linear { constant, terms: BTreeMap::new() }
    }

    pub(super) fn zero() -> Linear {
        Linear::constant(Number::integer(0))
    }

    pub(super) fn unknown(number: u32) -> Linear {
        Linear { terms: BTreeMap::from([(number, Number::integer(1))]), ..Linear::zero() }
    }

    /// Adds `factor × form`.
    pub(super) fn add_multiple(&mut self, machine: &mut Machine, factor: &Number, form: &Linear) -> Result<()> {
        if !form.constant.is_zero() {
            self.constant = self.constant.plus_product(machine, factor, &form.constant)?;
        }
        for (&unknown, coefficient) in &form.terms {
            let earlier = self.terms.remove(&unknown).unwrap_or_else(|| Number::integer(0));
            let coefficient = earlier.plus_product(machine, factor, coefficient)?;
            self.terms.extend((!coefficient.is_zero()).then_some((unknown, coefficient)));
        }
        Ok(())
    }
}

impl Session<'_> {
    /// An evaluated `ℚ`: its numerator, and its denominator less one.
    pub fn rational(&mut self, value: Value) -> Result<BigRational> {
        let read = |session: &Self, value| {
            let View::Data(_, &[numerator, below, ..]) = session.machine.heap.view(value) else { return None };
            let Datum::Int(numerator) = session.machine.datum(numerator, DatumType::Int)? else { return None };
            let View::Literal(Literal::Nat(below)) = session.machine.heap.view(below) else { return None };
            Some(BigRational::new_raw(numerator, BigInt::from(below.to_big()) + 1))
        };
        if let Some(rational) = read(self, value) {
            return Ok(rational);
        }
        let frozen = self.freeze(value)?;
        Ok(read(self, frozen).ok_or(Halt::ILL_TYPED)?)
    }

    /// An evaluated `ℚ`, `Float` or `Nat`.
    pub fn number(&mut self, value: Value) -> Result<Number> {
        Ok(match self.machine.heap.view(value) {
            View::Literal(Literal::Float(bits)) => Number::Float(f64::from_bits(bits)),
            View::Literal(Literal::Nat(n)) => Number::Exact(BigRational::from_integer(n.to_big().into())),
            _ => Number::Exact(self.rational(value)?),
        })
    }
}
