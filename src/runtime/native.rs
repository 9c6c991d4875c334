//! Primitives: small numbers in place, and all else by way of `core::Datum`.

use super::heap::words_of;
use super::value::Tag;
use super::{ConstructorId, Halt, Machine, Program, Value, View};
use crate::base::{Builtin, Literal};
use crate::core::{Datum, DatumType, Primitive, PrimitiveError, PrimitiveType};
use num_bigint::{BigInt, Sign};

/// Whether `arithmetic` knows it.
pub(super) fn is_arithmetic(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, NatPlus | NatMinus | NatTimes | NatEquals | NatLess | NatDivHelper | NatModHelper)
}

/// The result, if it and the arguments are small numbers.
#[inline(always)]
pub(super) fn arithmetic(program: &Program, primitive: Primitive, argument: impl Fn(usize) -> Value) -> Option<Value> {
    let nat = |position| Some(argument(position)).filter(|value| value.tag() == Tag::Nat).map(Value::payload);
    let truth = |holds: bool| program.known.truth.map(|values| values[usize::from(holds)]);
    // Small numbers have 61 bits, so no sum of three overflows.
    let result = match primitive {
        Primitive::NatPlus => nat(0)? + nat(1)?,
        Primitive::NatMinus => nat(0)?.saturating_sub(nat(1)?),
        Primitive::NatTimes => nat(0)?.checked_mul(nat(1)?)?,
        Primitive::NatEquals => return truth(nat(0)? == nat(1)?),
        Primitive::NatLess => return truth(nat(0)? < nat(1)?),
        Primitive::NatDivHelper | Primitive::NatModHelper => {
            let (k, m, n, j) = (nat(0)?, nat(1)?, nat(2)?, nat(3)?);
            match primitive {
                Primitive::NatDivHelper => k + (n + m).saturating_sub(j) / (m + 1),
                _ if n > j => (n - j - 1) % (m + 1),
                _ => k + n,
            }
        }
        _ => return None,
    };
    (result <= Value::MAX_NAT).then_some(Value::new(Tag::Nat, result))
}

impl Machine {
    pub(super) fn can_compute(&self, primitive: Primitive, arguments: &[Value]) -> bool {
        matches!(primitive.ty(), PrimitiveType::FirstOrder { .. })
            && !self.program.has_variables
            && arguments.iter().all(|argument| argument.as_symbol().is_none())
    }

    /// A first-order primitive, on arguments that are evaluated throughout.
    pub fn compute(&mut self, primitive: Primitive, arguments: &[Value]) -> Result<Value, Halt> {
        let PrimitiveType::FirstOrder { arguments: types, .. } = primitive.ty() else { return Err(Halt::ILL_TYPED) };
        let data = arguments.iter().zip(types).map(|(&argument, ty)| self.datum(argument, *ty));
        let data = data.collect::<Option<smallvec::SmallVec<[Datum; 2]>>>().ok_or(Halt::ILL_TYPED)?;
        self.spend(2 + primitive.cost(&data))?;
        match primitive.apply(&data) {
            Ok(result) => self.value(result).ok_or(Halt::ILL_TYPED),
            Err(PrimitiveError::NumberTooLarge) => Err(Halt::NumberTooLarge),
            Err(PrimitiveError::StringTooLong) => Err(Halt::StringTooLong),
            Err(PrimitiveError::IllTyped) => Err(Halt::ILL_TYPED),
        }
    }

    pub(super) fn charged_literal(&mut self, literal: Literal) -> Value {
        self.steps += words_of(&literal) as u64 / 8;
        self.heap.literal(literal)
    }

    fn has_role(&self, constructor: ConstructorId, role: Builtin) -> bool {
        self.program.role(role) == Some(constructor)
    }

    /// Reads a value that is evaluated throughout. No primitive takes a `Bool`, a `Maybe` or a pair.
    pub fn datum(&self, mut value: Value, ty: DatumType) -> Option<Datum> {
        match (ty, self.heap.view(value)) {
            (DatumType::List(item), _) => {
                let mut items = Vec::new();
                loop {
                    match self.heap.view(value) {
                        View::Data(cons, &[head, tail]) if self.has_role(cons, Builtin::Cons) => {
                            items.push(self.datum(head, *item)?);
                            value = tail;
                        }
                        View::Data(nil, _) if self.has_role(nil, Builtin::Nil) => return Some(Datum::List(items)),
                        _ => return None,
                    }
                }
            }
            (DatumType::Int, View::Data(sign, &[n])) => {
                let View::Literal(Literal::Nat(n)) = self.heap.view(n) else { return None };
                let n = BigInt::from(n.to_big());
                Some(Datum::Int(if self.has_role(sign, Builtin::Pos) { n } else { -n - 1 }))
            }
            (_, View::Literal(literal)) => Some(Datum::Lit(literal)),
            _ => None,
        }
    }

    /// `None` if a built-in type that it needs is not declared.
    pub fn value(&mut self, datum: Datum) -> Option<Value> {
        let (role, parts) = match datum {
            Datum::Lit(literal) => return Some(self.charged_literal(literal)),
            Datum::List(items) => {
                let items = items.into_iter().map(|item| self.value(item)).collect::<Option<Vec<_>>>()?;
                return self.list(&items);
            }
            Datum::Bool(holds) => (if holds { Builtin::True } else { Builtin::False }, Vec::new()),
            Datum::Int(n) => match n.into_parts() {
                (Sign::Minus, n) => (Builtin::NegSuc, vec![Datum::Lit(Literal::Nat((n - 1u8).into()))]),
                (_, n) => (Builtin::Pos, vec![Datum::Lit(Literal::Nat(n.into()))]),
            },
            Datum::Maybe(None) => (Builtin::Nothing, Vec::new()),
            Datum::Maybe(Some(item)) => (Builtin::Just, vec![*item]),
            Datum::Pair(pair) => (Builtin::Sigma, vec![pair.0, pair.1]),
        };
        let parts = parts.into_iter().map(|part| self.value(part)).collect::<Option<Vec<_>>>()?;
        self.construct(role, &parts)
    }

    pub fn construct(&mut self, role: Builtin, arguments: &[Value]) -> Option<Value> {
        let constructor =
            self.program.role(role).filter(|&it| self.program.constructor(it).arity == arguments.len())?;
        Some(self.heap.data(constructor, arguments))
    }

    pub fn list(&mut self, items: &[Value]) -> Option<Value> {
        let nil = self.construct(Builtin::Nil, &[])?;
        items.iter().rev().try_fold(nil, |tail, &head| self.construct(Builtin::Cons, &[head, tail]))
    }
}
