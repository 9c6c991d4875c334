//! A `primitive` must be declared with the type that its operation has. `base::primitive` lists those types.

use super::*;
use crate::base::primitive::{DatumType, Primitive, PrimitiveType};

/// A binder of a function type: its variable, and the type of that.
type Binder<'a> = (Val<'a>, Val<'a>);
/// Binders, and the type that is left. `None` if one is irrelevant.
type Telescope<'a> = Limited<Option<(Vec<Binder<'a>>, Val<'a>)>>;

pub(super) fn has_primitive_type(ev: &Evaluator, id: DefId, primitive: Primitive) -> Limited<bool> {
    let ty = ev.type_of_def(id);
    let Some((binders, result)) = relevant_telescope(ev, &ty)? else { return Ok(false) };
    Ok(match (primitive.ty(), binders.as_slice()) {
        (PrimitiveType::FirstOrder { arguments, result }, _) => is_first_order(ev, id, arguments, result)?,
        // It is an assumption, and never computes here.
        (PrimitiveType::Corec { .. }, _) => true,
        (PrimitiveType::EraseEquality, [_, (set, _), (x, of_x), (y, _), (_, premise)]) => {
            ev.equal(None, set, of_x)? && ev.equal(None, premise, &result)? && equates(ev, &result, x, y)?
        }
        (PrimitiveType::Injectivity(function), [(a, _), (b, _), (_, premise)]) => {
            let Some((left, right)) = as_equation(ev, premise)? else { return Ok(false) };
            is_call(ev, &left, function, &[a])? && is_call(ev, &right, function, &[b])? && equates(ev, &result, a, b)?
        }
        (PrimitiveType::Force, [_, _, _, _, (x, of_x), (_, of_f)]) => match ev.as_pi(of_f)? {
            Some(f) => ev.equal(None, &f.domain(), of_x)? && ev.equal(None, &f.codomain(x.clone()), &result)?,
            None => false,
        },
        (PrimitiveType::ForceLemma, [_, _, _, _, (x, _), (f, _)]) => {
            let Some((left, right)) = as_equation(ev, &result)? else { return Ok(false) };
            is_call(ev, &left, Primitive::Force, &[x, f])? && ev.equal(None, &right, &f.apply(x.clone()))?
        }
        _ => false,
    })
}

fn relevant_telescope<'a>(ev: &Evaluator<'a>, ty: &Val<'a>) -> Telescope<'a> {
    let (variables, result) = ev.telescope(ty)?;
    let binder = |(relevance, x): (Relevance, Val<'a>)| {
        let ty = x.as_variable()?.ty.clone();
        (relevance == Relevance::Relevant).then_some((x, ty))
    };
    Ok(variables.into_iter().map(binder).collect::<Option<_>>().map(|binders| (binders, result)))
}

pub(super) fn is_first_order(ev: &Evaluator, id: DefId, arguments: &[DatumType], result: DatumType) -> Limited<bool> {
    let Some((binders, found)) = relevant_telescope(ev, &ev.type_of_def(id))? else { return Ok(false) };
    let types = binders.iter().map(|(_, ty)| ty).zip(arguments).chain([(&found, &result)]);
    Ok(binders.len() == arguments.len() && all(types, |(ty, wanted)| is_datum(ev, ty, *wanted))?)
}

/// What a constructor stores.
#[derive(Clone, Copy)]
enum Stored {
    Itself,
    Datum(DatumType),
}

fn is_datum<'a>(ev: &Evaluator<'a>, ty: &Val<'a>, wanted: DatumType) -> Limited<bool> {
    use {Builtin::*, Stored::*};
    let is_role = |role| Ok(ev.whnf(ty)?.as_call().is_some_and(|it| ev.env.is_builtin(it.name.def, role)));
    let of_two = |role, [(first, a), (second, b)]: [(Builtin, &[Stored]); 2]| {
        Ok(is_role(role)? && has_constructors(ev, ty, &[(ev.env.builtin(first), a), (ev.env.builtin(second), b)])?)
    };
    match wanted {
        DatumType::Nat => is_role(Nat),
        DatumType::Word => is_role(Word),
        DatumType::Float => is_role(Float),
        DatumType::Char => is_role(Char),
        DatumType::String => is_role(String),
        DatumType::Bool => of_two(Bool, [(True, &[]), (False, &[])]),
        DatumType::Int => of_two(Int, [(Pos, &[Datum(DatumType::Nat)]), (NegSuc, &[Datum(DatumType::Nat)])]),
        DatumType::List(item) => of_two(List, [(Nil, &[]), (Cons, &[Datum(*item), Itself])]),
        DatumType::Maybe(item) => of_two(Maybe, [(Nothing, &[]), (Just, &[Datum(*item)])]),
        DatumType::Pair(first, second) => {
            let constructor = ev.env.builtin(Sigma).and_then(|id| ev.env.record(id)).map(|it| it.constructor);
            has_constructors(ev, ty, &[(constructor, &[Datum(*first), Datum(*second)])])
        }
    }
}

pub(super) fn is_natural<'a>(ev: &Evaluator<'a>, ty: &Val<'a>) -> Limited<bool> {
    has_constructors(ev, ty, &[(ev.env.builtin(Builtin::Zero), &[]), (ev.env.builtin(Builtin::Suc), &[Stored::Itself])])
}

/// The type is inductive, has no indices, and has just these constructors.
fn has_constructors<'a>(ev: &Evaluator<'a>, ty: &Val<'a>, wanted: &[(Option<DefId>, &[Stored])]) -> Limited<bool> {
    let is_plain = |it: &Applied| it.indices().next().is_none() && !ev.env.is_coinductive(it.id());
    let Some(owner) = ev.as_applied(ty)?.filter(is_plain) else { return Ok(false) };
    let has = |(constructor, stored): &(Option<DefId>, &[Stored])| {
        let Some((binders, _)) = constructor_binders(ev, &owner, *constructor)? else { return Ok(false) };
        let fits = |((_, found), stored): (&Binder<'a>, &Stored)| match stored {
            Stored::Itself => ev.equal(None, found, ty),
            Stored::Datum(wanted) => is_datum(ev, found, *wanted),
        };
        Limited::Ok(binders.len() == stored.len() && all(binders.iter().zip(*stored), fits)?)
    };
    Ok(owner.constructors.len() == wanted.len() && all(wanted, has)?)
}

fn constructor_binders<'a>(ev: &Evaluator<'a>, owner: &Applied<'a>, constructor: Option<DefId>) -> Telescope<'a> {
    let Some(tag) = constructor.and_then(|id| ev.env.tag(id)) else { return Ok(None) };
    ev.constructor_type(owner, tag)?.map_or(Ok(None), |ty| relevant_telescope(ev, &ty))
}

/// The sides of a type that has a value just if they are equal. Its one constructor builds `x ≡ x`, where `x` is the
/// last parameter or the constructor's argument, and the sides are relevant.
fn as_equation<'a>(ev: &Evaluator<'a>, ty: &Val<'a>) -> Limited<Option<(Val<'a>, Val<'a>)>> {
    let is_equality = |it: &Applied| ev.env.is_builtin(it.id(), Builtin::Equality) && it.constructors.len() == 1;
    let Some(owner) = ev.as_applied(ty)?.filter(is_equality) else { return Ok(None) };
    let refl = ev.env.builtin(Builtin::Refl);
    let Some((binders, target)) = constructor_binders(ev, &owner, refl)? else { return Ok(None) };
    let (arguments, (variables, _)) = (Vec::from_iter(owner.arguments()), ev.telescope(&ev.type_of_def(owner.id()))?);
    let [.., (Relevance::Relevant, _), (Relevance::Relevant, _)] = variables[..] else { return Ok(None) };
    let [.., left, right] = &arguments[..] else { return Ok(None) };
    let side = match (&binders[..], owner.indices().count()) {
        ([], 1) => *left,
        ([(x, _)], 2) => x,
        _ => return Ok(None),
    };
    let Some(built) = ev.as_applied(&target)? else { return Ok(None) };
    Ok(all(built.indices(), |index| ev.equal(None, index, side))?.then(|| ((*left).clone(), (*right).clone())))
}

fn equates<'a>(ev: &Evaluator<'a>, ty: &Val<'a>, x: &Val<'a>, y: &Val<'a>) -> Limited<bool> {
    let Some((left, right)) = as_equation(ev, ty)? else { return Ok(false) };
    Ok(ev.equal(None, &left, x)? && ev.equal(None, &right, y)?)
}

/// The value is a call of this primitive, and its arguments end in these.
fn is_call<'a>(ev: &Evaluator<'a>, value: &Val<'a>, primitive: Primitive, last: &[&Val<'a>]) -> Limited<bool> {
    let value = ev.whnf(value)?;
    let Some(call) = value.as_call().filter(|call| call.spine.len() == primitive.arity()) else { return Ok(false) };
    let kind = ev.env.declaration(call.name.def).map(|it| &it.kind);
    let given = call.spine.iter().filter_map(Elim::argument).rev().zip(last.iter().rev());
    Ok(matches!(kind, Some(Kind::Primitive(it)) if *it == primitive) && all(given, |(a, b)| ev.equal(None, a, b))?)
}
