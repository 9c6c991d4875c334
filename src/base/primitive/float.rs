//! IEEE 754 doubles, with one NaN.

use super::apply::Outcome;
use super::{Datum, Primitive, PrimitiveError, hyperbolic, text};
use crate::base::Literal;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::float::FloatCore;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};
use std::f64::consts::{FRAC_PI_2, PI};

const MAX_MANTISSA: i64 = (1 << 53) - 1;

fn float(x: f64) -> Datum {
    Datum::Lit(Literal::float(x))
}

fn maybe(datum: Option<Datum>) -> Datum {
    Datum::Maybe(datum.map(Box::new))
}

fn integers(a: impl Into<BigInt>, b: impl Into<BigInt>) -> Datum {
    Datum::Pair(Box::new((Datum::Int(a.into()), Datum::Int(b.into()))))
}

pub(super) fn nearest(n: &BigInt) -> Datum {
    float(quotient(n.clone(), BigInt::one()))
}

/// Correctly rounded.
fn quotient(numerator: BigInt, denominator: BigInt) -> f64 {
    if denominator.is_zero() {
        numerator.signum().to_f64().unwrap_or(f64::NAN) / 0.0
    } else if numerator.is_zero() {
        0.0
    } else {
        BigRational::new_raw(numerator * denominator.signum(), denominator.abs()).to_f64().unwrap_or(f64::NAN)
    }
}

pub(super) fn unary(primitive: Primitive, x: f64) -> Outcome {
    use Primitive::*;
    let integer = |rounded: f64| maybe(BigInt::from_f64(rounded).map(Datum::Int));
    Ok(match primitive {
        FloatIsInfinite => Datum::Bool(x.is_infinite()),
        FloatIsNaN => Datum::Bool(x.is_nan()),
        FloatIsNegativeZero => Datum::Bool(x == 0.0 && x.is_sign_negative()),
        FloatIsSafeInteger => Datum::Bool(x.fract() == 0.0 && x.abs() <= MAX_MANTISSA as f64),
        FloatToWord => maybe((!x.is_nan()).then(|| Datum::Lit(Literal::Word(x.to_bits())))),
        FloatRound => integer(x.round_ties_even()),
        FloatFloor => integer(x.floor()),
        FloatCeiling => integer(x.ceil()),
        FloatToRatio => match BigRational::from_float(x).map(BigRational::into_raw) {
            Some((numerator, denominator)) => integers(numerator, denominator),
            None => integers(x.signum() as i64, 0),
        },
        FloatDecode => maybe(x.is_finite().then(|| decode(x))),
        ShowFloat => return text::string(&show_float(x)),
        FloatNegate => float(-x),
        FloatSqrt => float(x.sqrt()),
        FloatExp => float(x.exp()),
        FloatLog => float(x.ln()),
        FloatSin => float(x.sin()),
        FloatCos => float(x.cos()),
        FloatTan => float(x.tan()),
        FloatASin => float(x.asin()),
        FloatACos => float(x.acos()),
        FloatATan => float(x.atan()),
        FloatSinh => float(x.sinh()),
        FloatCosh => float(x.cosh()),
        FloatTanh => float(x.tanh()),
        FloatASinh => float(hyperbolic::asinh(x)),
        FloatACosh => float(hyperbolic::acosh(x)),
        FloatATanh => float(hyperbolic::atanh(x)),
        _ => return Err(PrimitiveError::IllTyped),
    })
}

/// An odd mantissa and its exponent of two; both are 0 for zero.
fn decode(x: f64) -> Datum {
    let (mantissa, exponent, sign) = x.integer_decode();
    if mantissa == 0 {
        return integers(0, 0);
    }
    let zeros = mantissa.trailing_zeros();
    integers(BigInt::from(mantissa >> zeros) * sign, i64::from(exponent) + i64::from(zeros))
}

pub(super) fn binary(primitive: Primitive, x: f64, y: f64) -> Outcome {
    use Primitive::*;
    Ok(match primitive {
        FloatInequality => Datum::Bool(x <= y),
        FloatEquality => Datum::Bool(x == y),
        FloatLess => Datum::Bool(x < y),
        FloatPlus => float(x + y),
        FloatMinus => float(x - y),
        FloatTimes => float(x * y),
        FloatDiv => float(x / y),
        FloatPow => float(x.powf(y)),
        FloatATan2 => float(angle(x, y)),
        _ => return Err(PrimitiveError::IllTyped),
    })
}

/// `atan2` by way of `atan`, as Haskell defines it; it differs from the C function in the last place.
fn angle(y: f64, x: f64) -> f64 {
    if x > 0.0 {
        (y / x).atan()
    } else if x.is_nan() || y.is_nan() {
        f64::NAN
    } else if y.is_sign_negative() {
        -angle(-y, x)
    } else if y > 0.0 {
        if x == 0.0 { FRAC_PI_2 } else { PI + (y / x).atan() }
    } else if x.is_sign_negative() {
        PI
    } else {
        y
    }
}

pub(super) fn from_integers(primitive: Primitive, a: &BigInt, b: &BigInt) -> Outcome {
    match primitive {
        Primitive::RatioToFloat => Ok(float(quotient(a.clone(), b.clone()))),
        Primitive::FloatEncode => Ok(maybe(encode(a, b).map(float))),
        _ => Err(PrimitiveError::IllTyped),
    }
}

fn encode(mantissa: &BigInt, exponent: &BigInt) -> Option<f64> {
    let exponent = exponent.to_i32().filter(|exponent| (-1075..=971).contains(exponent))?;
    let fits = mantissa.abs() <= BigInt::from(MAX_MANTISSA);
    fits.then(|| quotient(mantissa << exponent.max(0), BigInt::one() << (-exponent).max(0)))
}

/// The shortest digits that read back as `x`: plain from 0.1 up to ten million, else with an exponent.
pub(crate) fn show_float(x: f64) -> String {
    if x.is_nan() {
        return "NaN".into();
    } else if x.is_infinite() {
        return if x < 0.0 { "-Infinity" } else { "Infinity" }.into();
    }
    let (digits, exponent) = if x == 0.0 { ("0".into(), 0) } else { shortest_digits(x.abs()) };
    let sign = if x.is_sign_negative() { "-" } else { "" };
    let pointed = |whole: usize| {
        let padded = format!("{digits:0<width$}", width = whole + 1);
        format!("{sign}{:0<1}.{}", &padded[..whole], &padded[whole..])
    };
    if (0..=7).contains(&exponent) { pointed(exponent as usize) } else { format!("{}e{}", pointed(1), exponent - 1) }
}

/// The fewest digits `d` and the exponent `e` such that `0.d × 10ᵉ` is nearer to a positive float than to any other,
/// after Steele and White. Rust also takes digits that are halfway to the next float, as in `1e23`; Haskell does not.
fn shortest_digits(x: f64) -> (String, i32) {
    // `x` is `rest / unit`, and the midpoints to its neighbours are `below / unit` and `above / unit` away.
    let exactly = |x: f64| BigRational::from_float(x).unwrap_or_default();
    let below = exactly(x - x.next_down()) / BigInt::from(2);
    let above = if x == f64::MAX { below.clone() } else { exactly(x.next_up() - x) / BigInt::from(2) };
    let mut unit = below.denom().clone();
    let [mut rest, mut below, mut above] = [exactly(x), below, above].map(|it| (it * &unit).to_integer());
    let mut exponent = x.log10().floor() as i32 - 1;
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    if exponent < 0 {
        [&mut rest, &mut below, &mut above].into_iter().for_each(|it| *it *= &power);
    } else {
        unit *= power;
    }
    while &rest + &above > unit {
        (unit, exponent) = (unit * 10, exponent + 1);
    }
    let mut digits = String::new();
    loop {
        [&mut rest, &mut below, &mut above].into_iter().for_each(|it| *it *= 10);
        let digit = &rest / &unit;
        rest %= &unit;
        let (may_stop, may_round_up) = (rest < below, &rest + &above > unit);
        digits += &(digit + u8::from(may_round_up && (!may_stop || &rest * 2 >= unit))).to_string();
        if may_stop || may_round_up {
            return (digits, exponent);
        }
    }
}
