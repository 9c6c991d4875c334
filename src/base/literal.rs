use super::Builtin;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Literal {
    Nat(Natural),
    Word(u64),
    /// The bits of an `f64`, with one NaN, so that equal literals are indistinguishable.
    Float(u64),
    Char(char),
    String(Arc<str>),
}

impl Literal {
    pub fn type_role(&self) -> Builtin {
        match self {
            Literal::Nat(_) => Builtin::Nat,
            Literal::Word(_) => Builtin::Word,
            Literal::Float(_) => Builtin::Float,
            Literal::Char(_) => Builtin::Char,
            Literal::String(_) => Builtin::String,
        }
    }

    pub fn nat(n: u64) -> Literal {
        Literal::Nat(Natural::Small(n))
    }

    #[inline]
    pub fn as_small_number(&self) -> Option<u64> {
        if let Literal::Nat(Natural::Small(n)) = self { Some(*n) } else { None }
    }

    /// Its size in machine words, by which an evaluator charges for making it.
    pub fn words(&self) -> u64 {
        match self {
            Literal::Nat(Natural::Big(n)) => n.bits() / 64,
            Literal::String(text) => 1 + text.len() as u64 / 8,
            _ => 1,
        }
    }

    /// The bytes that would be freed with it.
    #[inline]
    pub fn unshared_bytes(&self) -> usize {
        match self {
            Literal::Nat(Natural::Big(n)) if Arc::strong_count(n) == 1 => n.bits() as usize / 8,
            Literal::String(text) if Arc::strong_count(text) == 1 => text.len(),
            _ => 0,
        }
    }

    pub fn float(x: f64) -> Literal {
        Literal::Float(if x.is_nan() { f64::NAN } else { x }.to_bits())
    }
}

/// A natural number of any size. `Big` holds only what does not fit in `Small`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Natural {
    Small(u64),
    Big(Arc<BigUint>),
}

impl Natural {
    pub fn to_big(&self) -> BigUint {
        match self {
            Natural::Small(n) => BigUint::from(*n),
            Natural::Big(n) => (**n).clone(),
        }
    }

    #[inline]
    pub fn successor(&self) -> Natural {
        match self {
            Natural::Small(n) if *n < u64::MAX => Natural::Small(n + 1),
            _ => Natural::from(self.to_big() + 1u8),
        }
    }

    /// `None` for zero.
    #[inline]
    pub fn predecessor(&self) -> Option<Natural> {
        match self {
            Natural::Small(n) => n.checked_sub(1).map(Natural::Small),
            Natural::Big(n) => Some(Natural::from(&**n - 1u8)),
        }
    }
}

impl From<BigUint> for Natural {
    fn from(n: BigUint) -> Natural {
        n.to_u64().map_or_else(|| Natural::Big(Arc::new(n)), Natural::Small)
    }
}

impl std::fmt::Display for Natural {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Natural::Small(n) => n.fmt(out),
            Natural::Big(n) => n.fmt(out),
        }
    }
}
