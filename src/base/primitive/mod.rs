//! Operations that are computed natively, by the type checker and by the machine alike.
//!
//! Most take and give plain data. For those, an evaluator turns values into `Datum`s as the
//! `PrimitiveType` says, calls `Primitive::apply`, and turns the result back.

mod apply;
mod float;
mod hyperbolic;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use float::show_float;
pub(crate) use table::Primitive;
pub(crate) use text::show_literal;

use crate::base::Literal;
use num_bigint::BigInt;

/// No primitive makes a number with more binary digits: about 1.26 million decimal ones.
pub(crate) const MAX_NUMBER_BITS: u64 = 1 << 22;
/// No primitive makes a longer string.
pub(crate) const MAX_STRING_BYTES: usize = 1 << 24;

/// A fully evaluated first-order value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Datum {
    Lit(Literal),
    Bool(bool),
    Int(BigInt),
    List(Vec<Datum>),
    Maybe(Option<Box<Datum>>),
    Pair(Box<(Datum, Datum)>),
}

/// The type of a `Datum`. Each variant is the built-in type of that name; `Pair` is a `Σ` without dependency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DatumType {
    Nat,
    Word,
    Float,
    Char,
    String,
    Bool,
    Int,
    List(&'static DatumType),
    Maybe(&'static DatumType),
    Pair(&'static DatumType, &'static DatumType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrimitiveType {
    /// `arguments → result`, all explicit. `Primitive::apply` computes it.
    FirstOrder { arguments: &'static [DatumType], result: DatumType },
    /// `∀ a b → f a ≡ f b → a ≡ b`, for this first-order `f`.
    Injectivity(Primitive),
    /// `∀ {a b} {A : Set a} {B : A → Set b} (x : A) → (∀ x → B x) → B x`
    Force,
    /// `∀ {a b} {A : Set a} {B : A → Set b} (x : A) (f : ∀ x → B x) → primForce x f ≡ f x`
    ForceLemma,
    /// `∀ {a} {A : Set a} {x y : A} → x ≡ y → x ≡ y`
    EraseEquality,
    /// `{A : Set} → A → … → A → result`. It is unsafe as `corec` is, and only a run computes it.
    Corec { arguments: usize, result: CorecResult },
}

/// `A`, `Bool` or `List A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CorecResult {
    Same,
    Bool,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrimitiveError {
    /// The result would pass `MAX_NUMBER_BITS`.
    NumberTooLarge,
    /// The result would pass `MAX_STRING_BYTES`.
    StringTooLong,
    /// The arguments are not of the primitive's type.
    IllTyped,
}

impl Primitive {
    /// It takes literals, and gives a literal or a Boolean.
    pub fn is_on_literals(self) -> bool {
        let PrimitiveType::FirstOrder { arguments, result } = self.ty() else { return false };
        arguments.iter().all(|ty| ty.is_literal()) && (result.is_literal() || result == DatumType::Bool)
    }

    /// The steps that large arguments add to a call: about one for the time of a call.
    pub fn cost(self, arguments: &[Datum]) -> u64 {
        let size = |position: usize| arguments.get(position).map_or(0, Datum::words);
        let linear = (0..arguments.len()).map(size).sum::<u64>();
        match self {
            Primitive::NatTimes => linear * size(0).min(size(1)).isqrt() / 4,
            Primitive::NatDivHelper | Primitive::NatModHelper => linear * (4 + size(1).min(size(2))) / 16,
            Primitive::ShowNat | Primitive::ShowInteger => linear * (32 + linear) / 16,
            Primitive::ShowString | Primitive::StringToList => 8 * linear,
            Primitive::ShowFloat | Primitive::FloatASinh | Primitive::FloatACosh | Primitive::FloatATanh => 500,
            _ => linear / 8,
        }
    }

    /// How many arguments it takes before it computes, hidden ones too.
    pub fn arity(self) -> usize {
        match self.ty() {
            PrimitiveType::FirstOrder { arguments, .. } => arguments.len(),
            PrimitiveType::Corec { arguments, .. } => 1 + arguments,
            PrimitiveType::Injectivity(_) => 3,
            PrimitiveType::EraseEquality => 5,
            PrimitiveType::Force | PrimitiveType::ForceLemma => 6,
        }
    }
}

impl DatumType {
    pub fn is_literal(self) -> bool {
        matches!(self, DatumType::Nat | DatumType::Word | DatumType::Float | DatumType::Char | DatumType::String)
    }
}

impl Datum {
    /// Its size in machine words, by which an evaluator charges for making it.
    pub fn words(&self) -> u64 {
        match self {
            Datum::Lit(literal) => literal.words(),
            Datum::Int(n) => 1 + n.bits() / 64,
            Datum::Bool(_) | Datum::Maybe(None) => 1,
            Datum::List(items) => 1 + items.iter().map(Datum::words).sum::<u64>(),
            Datum::Maybe(Some(item)) => item.words(),
            Datum::Pair(pair) => pair.0.words() + pair.1.words(),
        }
    }
}
