//! The inverse hyperbolic functions, computed in fixed point and rounded once. Rust's own overflow, and those of C
//! libraries differ in the last place.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// Binary digits after the point.
const PLACES: u64 = 256;
/// Below this, `asinh x` and `atanh x` round to `x`.
const TINY: f64 = 1.0 / (1 << 28) as f64;

fn one() -> BigInt {
    BigInt::one() << PLACES
}

fn fixed(x: f64) -> BigInt {
    (BigRational::from_float(x).unwrap_or_default() * one()).to_integer()
}

fn rounded(x: BigInt) -> f64 {
    BigRational::new_raw(x, one()).to_f64().unwrap_or(f64::NAN)
}

/// Of `x` from 1 to 2: twice `z + z³/3 + z⁵/5 + …`, where `z = (x - 1) / (x + 1)`.
fn small_logarithm(x: BigInt) -> BigInt {
    let z = ((&x - one()) << PLACES) / (x + one());
    let square = (&z * &z) >> PLACES;
    let powers = std::iter::successors(Some(z), |power| Some((power * &square) >> PLACES));
    powers.take_while(|power| !power.is_zero()).zip((1u32..).step_by(2)).map(|(power, n)| 2 * power / n).sum()
}

/// Of `x ≥ 1`.
fn logarithm(x: BigInt) -> BigInt {
    let doublings = x.bits() - 1 - PLACES;
    small_logarithm(x >> doublings) + small_logarithm(2 * one()) * doublings
}

pub(super) fn asinh(x: f64) -> f64 {
    if !(TINY..f64::INFINITY).contains(&x.abs()) {
        return x;
    }
    let size = fixed(x.abs());
    rounded(logarithm((size.pow(2) + one().pow(2)).sqrt() + size)).copysign(x)
}

pub(super) fn acosh(x: f64) -> f64 {
    if !(1.0..f64::INFINITY).contains(&x) {
        return if x > 1.0 { x } else { f64::NAN };
    }
    rounded(logarithm((fixed(x).pow(2) - one().pow(2)).sqrt() + fixed(x)))
}

pub(super) fn atanh(x: f64) -> f64 {
    match x.abs() {
        size if size < TINY => x,
        size if size < 1.0 => {
            rounded(logarithm(((one() + fixed(size)) << PLACES) / (one() - fixed(size))) / 2).copysign(x)
        }
        1.0 => x * f64::INFINITY,
        _ => f64::NAN,
    }
}
