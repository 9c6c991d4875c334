//! The results of the first-order primitives, sorted by the types of their arguments.

use super::{Datum, MAX_NUMBER_BITS, Primitive, PrimitiveError, float, text};
use crate::base::{Literal, Natural};
use num_bigint::BigUint;
use num_traits::{CheckedSub, Num, ToPrimitive};

pub(super) type Outcome = Result<Datum, PrimitiveError>;

impl Primitive {
    /// The commonest operations, where the arguments and the result fit in a word.
    #[inline(always)]
    pub fn on_small_numbers(self, m: u64, n: u64) -> Option<Datum> {
        let number = |n: u64| Datum::Lit(Literal::nat(n));
        match self {
            Primitive::NatEquals => Some(Datum::Bool(m == n)),
            Primitive::NatLess => Some(Datum::Bool(m < n)),
            Primitive::NatPlus => m.checked_add(n).map(number),
            Primitive::NatMinus => Some(number(m.saturating_sub(n))),
            Primitive::NatTimes => m.checked_mul(n).map(number),
            _ => None,
        }
    }

    /// Computes a first-order primitive on all its arguments.
    pub fn apply(self, arguments: &[Datum]) -> Outcome {
        use Datum::{Int, List, Lit};
        use Literal::{Char, Float, Nat, String, Word};
        match arguments {
            [Lit(Nat(a)), Lit(Nat(b))] => on_naturals(self, a, b),
            [Lit(Nat(k)), Lit(Nat(m)), Lit(Nat(n)), Lit(Nat(j))] => divide(self, [k, m, n, j]),
            [Lit(Nat(n))] => on_natural(self, n),
            [Lit(Word(word))] if self == Primitive::WordToNat => Ok(Lit(Literal::nat(*word))),
            [Int(n)] if self == Primitive::ShowInteger => text::string(&n.to_string()),
            [Int(n)] if self == Primitive::IntToFloat => Ok(float::nearest(n)),
            [Int(a), Int(b)] => float::from_integers(self, a, b),
            [Lit(Float(x))] => float::unary(self, f64::from_bits(*x)),
            [Lit(Float(x)), Lit(Float(y))] => float::binary(self, f64::from_bits(*x), f64::from_bits(*y)),
            [Lit(Char(c))] => text::on_char(self, *c),
            [Lit(Char(a)), Lit(Char(b))] if self == Primitive::CharEquality => Ok(Datum::Bool(a == b)),
            [Lit(String(s))] => text::on_string(self, s),
            [Lit(String(a)), Lit(String(b))] if self == Primitive::StringEquality => Ok(Datum::Bool(a == b)),
            [Lit(String(a)), Lit(String(b))] if self == Primitive::StringAppend => text::string(&[&**a, b].concat()),
            [List(chars)] if self == Primitive::StringFromList => text::from_chars(chars),
            _ => Err(PrimitiveError::IllTyped),
        }
    }
}

fn natural(n: BigUint) -> Outcome {
    if n.bits() > MAX_NUMBER_BITS {
        Err(PrimitiveError::NumberTooLarge)
    } else {
        Ok(Datum::Lit(Literal::Nat(n.into())))
    }
}

fn on_natural(primitive: Primitive, n: &Natural) -> Outcome {
    let n = n.to_big();
    match primitive {
        Primitive::ShowNat => text::string(&n.to_string()),
        Primitive::WordFromNat => Ok(Datum::Lit(Literal::Word(n.iter_u64_digits().next().unwrap_or(0)))),
        Primitive::NatToFloat => Ok(float::nearest(&n.into())),
        Primitive::NatToChar => {
            let code_point = (n % (char::MAX as u32 + 1)).to_u32().and_then(char::from_u32);
            Ok(Datum::Lit(Literal::Char(code_point.unwrap_or(char::REPLACEMENT_CHARACTER))))
        }
        _ => Err(PrimitiveError::IllTyped),
    }
}

fn on_naturals(primitive: Primitive, a: &Natural, b: &Natural) -> Outcome {
    if let (Natural::Small(m), Natural::Small(n)) = (a, b)
        && let Some(result) = primitive.on_small_numbers(*m, *n)
    {
        return Ok(result);
    }
    let (a, b) = (a.to_big(), b.to_big());
    match primitive {
        Primitive::NatEquals => Ok(Datum::Bool(a == b)),
        Primitive::NatLess => Ok(Datum::Bool(a < b)),
        Primitive::NatPlus => natural(a + b),
        Primitive::NatMinus => natural(a.checked_sub(&b).unwrap_or_default()),
        Primitive::NatTimes if a.bits() + b.bits() > MAX_NUMBER_BITS + 1 => Err(PrimitiveError::NumberTooLarge),
        Primitive::NatTimes => natural(a * b),
        _ => Err(PrimitiveError::IllTyped),
    }
}

/// The closed forms of `div-helper k m n j` and `mod-helper k m n j`.
fn divide(primitive: Primitive, arguments: [&Natural; 4]) -> Outcome {
    if let [Natural::Small(k), Natural::Small(m), Natural::Small(n), Natural::Small(j)] = arguments
        && let Ok(result) = u64::try_from(closed_form(primitive, [k, m, n, j].map(|n| u128::from(*n)))?)
    {
        return Ok(Datum::Lit(Literal::nat(result)));
    }
    natural(closed_form(primitive, arguments.map(Natural::to_big))?)
}

fn closed_form<N: Num + CheckedSub + Clone + Ord>(
    primitive: Primitive,
    [k, m, n, j]: [N; 4],
) -> Result<N, PrimitiveError> {
    match primitive {
        Primitive::NatDivHelper => Ok(k + (n + m.clone()).checked_sub(&j).unwrap_or_else(N::zero) / (m + N::one())),
        Primitive::NatModHelper if n > j => Ok((n - j - N::one()) % (m + N::one())),
        Primitive::NatModHelper => Ok(k + n),
        _ => Err(PrimitiveError::IllTyped),
    }
}
