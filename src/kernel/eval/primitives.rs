//! The reduction of primitives. `base::primitive` has their results on plain data.
//!
//! ```text
//! primForce v f          ⟶  f v     if v is a constructor, a λ, a literal or a type
//! primForceLemma v f     ⟶  refl    likewise
//! primEraseEquality p    ⟶  refl    if the two sides of p are equal; so do the lemmas of injectivity
//! ```

use super::*;
use crate::base::Natural;
use crate::base::primitive::{Datum, DatumType, Primitive, PrimitiveError, PrimitiveType};
use PrimitiveType::{EraseEquality, FirstOrder, Force, ForceLemma, Injectivity};
use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

/// The first argument that the primitive inspects and that is not computed. The last of `arguments` comes first.
pub(super) fn awaited<'v, 'a>(primitive: Primitive, arguments: &'v [Elim<Val<'a>>]) -> Option<&'v Val<'a>> {
    let mut arguments = arguments.iter().rev().filter_map(Elim::argument);
    let inspected = match primitive.ty() {
        FirstOrder { .. } => arguments.find(|it| !matches!(it.normal().map(|it| &**it), Some(Value::Lit(_)))),
        Force | ForceLemma => arguments.nth_back(1),
        _ => None,
    };
    inspected.filter(|value| matches!(&***value, Value::Thunk(_)) && value.normal().is_none())
}

impl<'a> Evaluator<'a> {
    /// `None` if it is stuck. The last of `arguments` comes first.
    pub(super) fn compute(&self, primitive: Primitive, arguments: &[Elim<Val<'a>>]) -> Limited<Option<Val<'a>>> {
        let arguments: SmallVec<[&Val; 6]> = arguments.iter().rev().filter_map(Elim::argument).collect();
        self.budget.deeper(|| match (primitive.ty(), arguments.as_slice()) {
            (FirstOrder { arguments: types, .. }, _) => self.first_order(primitive, types, &arguments),
            (Force, &[.., x, f]) if self.is_canonical(x)? => Ok(Some(f.apply(x.clone()))),
            (ForceLemma, &[.., x, f]) if self.is_canonical(x)? => Ok(self.reflexivity(f.apply(x.clone()))),
            (EraseEquality, &[_, ty, x, y, _]) if self.equal(Some(ty), x, y)? => Ok(self.reflexivity(x.clone())),
            (Injectivity(_), &[x, y, _]) if self.equal(None, x, y)? => Ok(self.reflexivity(x.clone())),
            _ => Ok(None),
        })
    }

    fn is_canonical(&self, value: &Val<'a>) -> Limited<bool> {
        Ok(match &*self.whnf(value)? {
            Value::Call(_) => self.as_applied(value)?.is_some(),
            Value::Var(..) | Value::Hole => false,
            _ => true,
        })
    }

    /// The constructor takes the side, unless its type does as a parameter.
    fn reflexivity(&self, side: Val<'a>) -> Option<Val<'a>> {
        let tag = self.builtin_tag(Builtin::Refl)?;
        Some(Val::con(tag, self.env.constructor(tag.def)?.arguments.first().map(|_| side)))
    }

    pub fn builtin_tag(&self, role: Builtin) -> Option<Tag> {
        self.env.tag(self.env.builtin(role)?)
    }

    /// A number as `zero`, or as `suc` and its argument.
    #[inline(always)]
    pub fn peel(&self, n: &Natural) -> Limited<(Builtin, Option<Val<'a>>)> {
        let Some(smaller) = n.predecessor().map(Literal::Nat) else { return Ok((Builtin::Zero, None)) };
        self.budget.spend(smaller.words() / 4)?;
        Ok((Builtin::Suc, Some(Val::new(Value::Lit(smaller)))))
    }

    /// Writes a number with its outermost constructor, and leaves any other value as it is.
    pub fn constructor_form(&self, value: Val<'a>) -> Limited<Val<'a>> {
        let Value::Lit(Literal::Nat(n)) = &*value else { return Ok(value) };
        self.peel(n).map(|(role, smaller)| self.builtin_tag(role).map_or(value, |tag| Val::con(tag, smaller)))
    }

    /// The literal that a value is, also through `zero` and `suc`.
    pub fn as_literal(&self, value: &Val<'a>) -> Limited<Option<Literal>> {
        let (mut value, mut successors, mut predecessor) = (value.clone(), 0u64, None);
        let (is_zero, mut is_open) = (|tag: &Tag| self.env.is_builtin(tag.def, Builtin::Zero), false);
        while !is_open {
            is_open = self.open_number.borrow().as_ref().is_some_and(|it| it.is(&value));
            match &*self.budget.deeper(|| self.whnf(&value))? {
                Value::Lit(literal) if successors == 0 => return Ok(Some(literal.clone())),
                Value::Lit(Literal::Nat(n)) => return Ok(Some(Literal::Nat(Natural::from(n.to_big() + successors)))),
                Value::Con(tag, _) if is_zero(tag) => return Ok(Some(Literal::nat(successors))),
                Value::Con(tag, parts) if self.env.is_builtin(tag.def, Builtin::Suc) && parts.len() == 1 => {
                    (value, successors) = (parts[0].clone(), successors + 1);
                    predecessor.get_or_insert_with(|| value.clone());
                }
                _ => break,
            }
        }
        self.open_number.replace_with(|known| predecessor.or(known.take()));
        Ok(None)
    }

    fn first_order(&self, primitive: Primitive, types: &[DatumType], given: &[&Val<'a>]) -> Limited<Option<Val<'a>>> {
        let small = |value: &Val<'a>| if let Value::Lit(it) = &**value.normal()? { it.as_small_number() } else { None };
        if let [m, n] = given
            && let Some(result) = small(m).zip(small(n)).and_then(|(m, n)| primitive.on_small_numbers(m, n))
        {
            return Ok(self.write_datum(result));
        }
        let mut data: SmallVec<[Datum; 4]> = SmallVec::new();
        for (ty, value) in types.iter().zip(given) {
            let Some(datum) = self.read_datum(*ty, value)? else { return Ok(None) };
            data.push(datum);
        }
        self.budget.spend(primitive.cost(&data))?;
        match primitive.apply(&data) {
            Ok(result) => self.budget.spend(result.words()).map(|()| self.write_datum(result)),
            Err(PrimitiveError::IllTyped) => Ok(None),
            Err(PrimitiveError::NumberTooLarge | PrimitiveError::StringTooLong) => Err(Exhaustion::Size),
        }
    }

    /// No primitive takes a Boolean, a `Maybe` or a pair.
    fn read_datum(&self, ty: DatumType, value: &Val<'a>) -> Limited<Option<Datum>> {
        if ty.is_literal() {
            return Ok(self.as_literal(value)?.map(Datum::Lit));
        }
        let (mut value, mut items) = (self.whnf(value)?, Vec::new());
        loop {
            let Value::Con(tag, parts) = &*value else { return Ok(None) };
            return Ok(match (ty, &**parts) {
                (DatumType::Int, [n]) if let Some(Literal::Nat(n)) = self.as_literal(n)? => {
                    let n = BigInt::from(n.to_big());
                    Some(Datum::Int(if self.env.is_builtin(tag.def, Builtin::Pos) { n } else { -n - 1 }))
                }
                (DatumType::List(_), []) => Some(Datum::List(items)),
                (DatumType::List(item), [head, tail]) if let Some(item) = self.read_datum(*item, head)? => {
                    items.push(item);
                    value = self.whnf(tail)?;
                    continue;
                }
                _ => None,
            });
        }
    }

    fn write_datum(&self, datum: Datum) -> Option<Val<'a>> {
        let built = |role, parts: &[Val<'a>]| Some(Val::con(self.builtin_tag(role)?, parts.iter().cloned()));
        match datum {
            Datum::Lit(literal) => Some(Val::new(Value::Lit(literal))),
            Datum::Bool(truth) => built(if truth { Builtin::True } else { Builtin::False }, &[]),
            Datum::Int(n) => {
                let (role, n) = if n.sign() == Sign::Minus { (Builtin::NegSuc, -n - 1) } else { (Builtin::Pos, n) };
                built(role, &[Val::new(Value::Lit(Literal::Nat(Natural::from(n.into_parts().1))))])
            }
            Datum::List(items) => items.into_iter().try_rfold(built(Builtin::Nil, &[])?, |tail, item| {
                built(Builtin::Cons, &[self.write_datum(item)?, tail])
            }),
            Datum::Maybe(None) => built(Builtin::Nothing, &[]),
            Datum::Maybe(Some(item)) => built(Builtin::Just, &[self.write_datum(*item)?]),
            Datum::Pair(pair) => {
                let tag = self.env.tag(self.env.record(self.env.builtin(Builtin::Sigma)?)?.constructor)?;
                Some(Val::con(tag, [self.write_datum(pair.0)?, self.write_datum(pair.1)?]))
            }
        }
    }
}
