//! Primitives applied to values.

use super::reduce::{Halt, Provenance};
use super::{
    Blocker, Budget, Datum, DatumType, Elim, Evaluator, Exhaustion, Primitive, PrimitiveError, PrimitiveType,
    Signature, Val, Value, arguments,
};
use crate::base::{ArgInfo, Builtin, DefId, Literal, Natural};
use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

impl Evaluator<'_> {
    pub(super) fn compute(&self, primitive: Primitive, spine: &[Elim<Val>]) -> Result<Val, Halt> {
        let (given, rest) = spine.split_at_checked(primitive.arity()).ok_or(Halt::Stuck(Blocker::Underapplied))?;
        let given: SmallVec<[&Val; 6]> = arguments(given).collect();
        let refl = |side: &Val| self.reflexivity(side).ok_or(Halt::Stuck(Blocker::Rigid));
        let result = match (primitive.ty(), given.as_slice()) {
            (PrimitiveType::FirstOrder { arguments, .. }, _) => self.first_order(primitive, arguments, &given)?,
            (PrimitiveType::Force, [.., value, function]) => {
                self.apply((*function).clone(), ArgInfo::EXPLICIT, self.canonical(value)?)
            }
            (PrimitiveType::ForceLemma, [.., value, function]) => {
                refl(&self.apply((*function).clone(), ArgInfo::EXPLICIT, self.canonical(value)?))?
            }
            (PrimitiveType::EraseEquality, [.., left, right, _])
            | (PrimitiveType::Injectivity(_), [left, right, _]) => {
                self.plainly_equal(left, right).map_err(Halt::Stuck)?;
                refl(left)?
            }
            _ => return Err(Halt::Stuck(Blocker::Rigid)),
        };
        Ok(self.eliminate(result, rest))
    }

    /// The proof that `side` equals itself. The constructor takes the side, unless its type does as a parameter.
    pub fn reflexivity(&self, side: &Val) -> Option<Val> {
        let refl = self.sig.builtin(Builtin::Refl)?;
        let def = self.sig.def(refl)?;
        let own = def.binders().nth(def.as_constructor()?.parameters as usize);
        Some(Val::con(refl, own.map(|binder| (binder.info, side.clone()))))
    }

    /// For a function with clauses of its own: `None` unless all the arguments are data.
    pub(super) fn compute_on_data(&self, primitive: Primitive, spine: &[Elim<Val>]) -> Result<Option<Val>, Halt> {
        match self.compute(primitive, spine) {
            Ok(result) => Ok(Some(result)),
            Err(Halt::Stuck(_)) => Ok(None),
            Err(needs) => Err(needs),
        }
    }

    fn canonical(&self, value: &Val) -> Result<Val, Halt> {
        let value = self.inspect(value, &mut Provenance::Stored)?;
        let is_type = |def: DefId| {
            self.sig
                .visible(def)
                .is_some_and(|def| matches!(def.kind, super::DefKind::Data(_) | super::DefKind::Record(_)))
        };
        match &*value {
            Value::Def(call) if is_type(call.def) => Ok(value),
            Value::Def(_) | Value::Var(..) | Value::Flex(..) | Value::Error => Err(self.stuck_on(&value)),
            _ => Ok(value),
        }
    }

    fn first_order(&self, primitive: Primitive, types: &[DatumType], given: &[&Val]) -> Result<Val, Halt> {
        let mut data: SmallVec<[Datum; 4]> = SmallVec::new();
        for (ty, value) in types.iter().zip(given) {
            let value = self.inspect(value, &mut Provenance::Stored)?;
            data.push(self.read_datum(*ty, &value).map_err(|stuck| self.stuck_on(&stuck))?);
        }
        if !self.budget.spend_many(primitive.cost(&data)) {
            return Ok(Val::error());
        }
        match primitive.apply(&data) {
            Ok(result) => {
                self.budget.spend_many(result.words());
                write_datum(self.sig, self.budget, result).ok_or(Halt::Stuck(Blocker::Rigid))
            }
            Err(PrimitiveError::IllTyped) => Err(Halt::Stuck(Blocker::Rigid)),
            Err(PrimitiveError::NumberTooLarge | PrimitiveError::StringTooLong) => {
                self.budget.exhaust(Exhaustion::Size);
                Ok(Val::error())
            }
        }
    }

    /// Fails with the part that is stuck.
    fn read_datum(&self, ty: DatumType, value: &Val) -> Result<Datum, Val> {
        if ty.is_literal() {
            return self.as_literal(value).map(Datum::Lit);
        }
        let mut items = Vec::new();
        let mut value = self.whnf(value);
        loop {
            let Value::Con(constructor, spine) = &*value else { return Err(value) };
            let is = |role| self.sig.is_builtin(*constructor, role);
            let parts: SmallVec<[Val; 2]> = arguments(spine).cloned().collect();
            return match (ty, parts.as_slice()) {
                (DatumType::Bool, []) => Ok(Datum::Bool(is(Builtin::True))),
                (DatumType::Int, [n]) => match self.as_literal(n)? {
                    Literal::Nat(n) if is(Builtin::Pos) => Ok(Datum::Int(n.to_big().into())),
                    Literal::Nat(n) => Ok(Datum::Int(-BigInt::from(n.to_big()) - 1)),
                    _ => Err(value),
                },
                (DatumType::List(_), []) => {
                    items.iter().map(|(ty, item)| self.read_datum(*ty, item)).collect::<Result<_, _>>().map(Datum::List)
                }
                (DatumType::List(item), [head, tail]) => {
                    items.push((*item, head.clone()));
                    value = self.whnf(tail);
                    continue;
                }
                _ => Err(value),
            };
        }
    }
}

fn write_datum(sig: &Signature, budget: &Budget, datum: Datum) -> Option<Val> {
    match datum {
        Datum::Lit(literal) => Some(Val::literal(literal)),
        Datum::Bool(truth) => built(sig, if truth { Builtin::True } else { Builtin::False }, []),
        Datum::Int(n) => {
            let (role, n) = if n.sign() == Sign::Minus { (Builtin::NegSuc, -n - 1) } else { (Builtin::Pos, n) };
            built(sig, role, [Val::literal(Literal::Nat(Natural::from(n.into_parts().1)))])
        }
        Datum::List(items) => items.into_iter().rev().try_fold(built(sig, Builtin::Nil, [])?, |tail, item| {
            if budget.spend() { built(sig, Builtin::Cons, [write_datum(sig, budget, item)?, tail]) } else { None }
        }),
        Datum::Maybe(None) => built(sig, Builtin::Nothing, []),
        Datum::Maybe(Some(item)) => built(sig, Builtin::Just, [write_datum(sig, budget, *item)?]),
        Datum::Pair(pair) => {
            let constructor = sig.def(sig.builtin(Builtin::Sigma)?)?.as_record()?.constructor;
            Some(Val::con(
                constructor,
                [write_datum(sig, budget, pair.0)?, write_datum(sig, budget, pair.1)?].map(explicit),
            ))
        }
    }
}

fn built<const N: usize>(sig: &Signature, role: Builtin, parts: [Val; N]) -> Option<Val> {
    Some(Val::con(sig.builtin(role)?, parts.map(explicit)))
}

fn explicit(value: Val) -> (ArgInfo, Val) {
    (ArgInfo::EXPLICIT, value)
}
