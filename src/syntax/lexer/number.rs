//! Integer and floating-point literals.

use crate::base::{Literal, Natural};
use crate::syntax::error::Limit;
use crate::syntax::tree::ExprKind;
use num_bigint::BigUint;

/// Reading a decimal number takes time quadratic in its length.
const MAX_DIGITS: u32 = 200_000;

#[inline]
pub(super) fn is_number(word: &str) -> bool {
    let magnitude = word.strip_prefix('-').unwrap_or(word);
    magnitude.starts_with(|c: char| c.is_ascii_digit()) && (integer(magnitude).is_some() || is_float(magnitude))
}

/// The radix and digits of `12`, `1_000`, `0xFF` or `0b101`.
fn integer(word: &str) -> Option<(u32, &str)> {
    let prefixed = |prefix, radix| Some((radix, word.strip_prefix(prefix)?));
    let (radix, digits) = prefixed("0x", 16).or_else(|| prefixed("0b", 2)).unwrap_or((10, word));
    digits.split('_').all(|group| are_digits(group, radix)).then_some((radix, digits))
}

/// `1.5`, `1e-3` or `1.5E+3`.
fn is_float(word: &str) -> bool {
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    [whole, fraction, exponent.strip_prefix(['+', '-']).unwrap_or(exponent)].iter().all(|part| are_digits(part, 10))
}

fn are_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_digit(radix))
}

/// The value of a word for which `is_number` holds.
pub(in crate::syntax) fn value(word: &str) -> Result<ExprKind, Limit> {
    if word.len() > MAX_DIGITS as usize {
        return Err(Limit::Digits(MAX_DIGITS));
    }
    let magnitude = word.strip_prefix('-').unwrap_or(word);
    let Some((radix, digits)) = integer(magnitude) else {
        return Ok(ExprKind::Literal(Literal::float(word.parse().unwrap_or(f64::NAN))));
    };
    let natural = match u64::from_str_radix(digits, radix) {
        Ok(small) => Natural::Small(small),
        Err(_) => Natural::from(BigUint::parse_bytes(digits.as_bytes(), radix).unwrap_or_default()),
    };
    let is_negative = magnitude.len() < word.len() && natural != Natural::Small(0);
    Ok(if is_negative { ExprKind::Negative(natural) } else { ExprKind::Literal(Literal::Nat(natural)) })
}
