//! The shapes that a type must have to fill a `BUILTIN` role.

use crate::base::{ArgInfo, Builtin, DefId};
use crate::core::{self, DefKind, Evaluator, Sort, Val, Value};

/// The types of a constructor's arguments, and its indices, with variables for the parameters and then the arguments.
fn shape_of(ev: Evaluator, constructor: DefId) -> Option<(Vec<Val>, Vec<Val>)> {
    let found = ev.sig.def(constructor)?.as_constructor()?;
    let (mut ty, mut types) = (ev.type_of_def(constructor), Vec::new());
    for level in 0..found.parameters + found.arity {
        let (domain, codomain) = ev.as_pi(&ty)?;
        if level >= found.parameters && codomain.info().is_irrelevant() {
            return None;
        }
        types.extend((level >= found.parameters).then_some(domain));
        ty = ev.instantiate(&codomain, Val::var(core::Level(level)));
    }
    Some((types, ev.as_data(&ty).map_or_else(Vec::new, |data| data.indices)))
}

pub(super) fn is_sigma(ev: Evaluator, id: DefId) -> bool {
    let Some((record, (fields, _))) =
        ev.sig.record(id).and_then(|record| Some((record, shape_of(ev, record.constructor)?)))
    else {
        return false;
    };
    let variable = |from_end: u32| Val::var(core::Level(record.parameters.wrapping_sub(from_end)));
    let second = ev.apply(variable(1), ArgInfo::EXPLICIT, variable(0));
    matches!(fields.as_slice(), [a, b] if record.parameters >= 2 && ev.plainly_equal(a, &variable(2)).is_ok() && ev.plainly_equal(b, &second).is_ok())
}

/// Its type ends in `A → A → Set ℓ`, right after the argument `A`. The primitives rely on it for the two sides.
fn is_polymorphic_relation(ev: Evaluator, id: DefId) -> bool {
    let mut arguments = Vec::new();
    let mut ty = ev.type_of_def(id);
    while let Some((domain, codomain)) = ev.as_pi(&ty) {
        ty = ev.instantiate(&codomain, Val::var(core::Level(arguments.len() as u32)));
        arguments.push((codomain.info(), ev.whnf(&domain).as_var()));
    }
    let [earlier @ .., _, left, right] = arguments.as_slice() else { return false };
    [*left, *right] == [(ArgInfo::EXPLICIT, Some(core::Level(earlier.len() as u32))); 2]
}

/// `None` unless the data type has the shape of the role.
pub(super) fn constructors_in_role(ev: Evaluator, role: Builtin, id: DefId) -> Option<Vec<(Builtin, DefId)>> {
    let DefKind::Data(data) = &ev.sig.visible(id)?.kind else { return None };
    let variable = |level: u32| Val::var(core::Level(level));
    let is = |found: &Val, wanted: &Val| ev.plainly_equal(found, wanted).is_ok();
    let is_itself = |ty: &Val| {
        ev.as_data(ty).is_some_and(|found| {
            found.id == id && found.parameters.iter().zip(0..).all(|(parameter, level)| is(parameter, &variable(level)))
        })
    };
    let is_element = |ty: &Val| data.parameters > 0 && is(ty, &variable(data.parameters - 1));
    let mut shapes: Vec<_> =
        data.constructors.iter().map(|id| Some((*id, shape_of(ev, *id)?))).collect::<Option<_>>()?;
    shapes.sort_by_key(|(_, (arguments, _))| arguments.len());
    let is_simple =
        matches!(&*ev.whnf(&ev.type_of_def(id)), Value::Sort(Sort::Set(level)) if is(level, &Val::level(0)));
    let roles = match (role, shapes.as_slice()) {
        (Builtin::Equality, [(refl, (arguments, indices))]) => {
            let last = variable((data.parameters + arguments.len() as u32).checked_sub(1)?);
            let is_reflexive = indices.len() == arguments.len() + 1
                && arguments.len() < 2
                && indices.iter().all(|index| is(index, &last));
            return (is_reflexive && is_polymorphic_relation(ev, id)).then(|| vec![(Builtin::Refl, *refl)]);
        }
        (_, [(_, (first, _)), (_, (second, _))]) if data.indices == 0 => {
            match (role, first.as_slice(), second.as_slice()) {
                (Builtin::Bool, [], []) | (Builtin::Int, [_], [_]) if is_simple => return Some(Vec::new()),
                (Builtin::Nat, [], [smaller]) if is_simple && is_itself(smaller) => [Builtin::Zero, Builtin::Suc],
                (Builtin::Maybe, [], [item]) if is_element(item) => [Builtin::Nothing, Builtin::Just],
                (Builtin::List, [], [head, tail]) if is_element(head) && is_itself(tail) => {
                    [Builtin::Nil, Builtin::Cons]
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    Some(roles.into_iter().zip(shapes.iter().map(|(id, _)| *id)).collect())
}
