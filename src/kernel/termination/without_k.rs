//! Without K, equal types may be merely isomorphic, so transport can make a part as large as the whole. Structure then
//! counts only where the function's own type shows a data type or a record, with no help from unification.

use super::*;

/// What counts of the patterns, and whether guardedness does.
pub(super) fn masked(ev: &Evaluator, function: DefId, patterns: &[Elim<Part>]) -> Limited<(Vec<Elim<Part>>, bool)> {
    let (arguments, result) = ev.telescope(&ev.type_of_def(function))?;
    let is_nested = patterns.iter().filter_map(Elim::argument).any(Part::is_nested);
    let (mut ty, mut masked) = (is_nested.then(|| ev.type_of_def(function)), Vec::new());
    for (position, pattern) in patterns.iter().enumerate() {
        masked.push(pattern.try_map(|part| {
            let followed = ty.take().map_or(Ok(None), |ty| follow(ev, &ty, part))?;
            ty = followed.as_ref().map(|it| it.rest.clone());
            let variable = arguments.get(position).and_then(|(_, argument)| argument.as_variable());
            let counts = variable.map_or(Ok(false), |variable| ends_in_data(ev, &variable.ty))?;
            Ok(if counts { followed.map_or_else(|| part.clone(), |it| it.part) } else { Part::unknown() })
        })?);
    }
    Ok((masked, ends_in_data(ev, &result)?))
}

fn ends_in_data<'a>(ev: &Evaluator<'a>, ty: &Val<'a>) -> Limited<bool> {
    Ok(ev.as_applied(&ev.telescope(ty)?.1)?.is_some())
}

/// A part that has been passed to a function type.
struct Followed<'a> {
    /// Without each constructor whose type is known only by unification.
    part: Part,
    value: Val<'a>,
    rest: Val<'a>,
}

fn follow<'a>(ev: &Evaluator<'a>, ty: &Val<'a>, part: &Part) -> Limited<Option<Followed<'a>>> {
    let Some(function) = ev.as_pi(ty)? else { return Ok(None) };
    let (mut kept, mut value) = (part.clone(), ev.fresh(function.domain()));
    if let Part::Con { tag, weight, parts } = part {
        let mut ty = ev.as_applied(&function.domain())?.map_or(Ok(None), |owner| ev.constructor_type(&owner, *tag))?;
        let (mut inner, mut values) = (Vec::new(), Vec::new());
        for part in parts.iter() {
            if let Some(followed) = ty.take().map_or(Ok(None), |ty| ev.budget.deeper(|| follow(ev, &ty, part)))? {
                inner.push(followed.part);
                values.push(followed.value);
                ty = Some(followed.rest);
            }
        }
        kept = Part::unknown();
        if ty.is_some() {
            (kept, value) = (Part::Con { tag: *tag, weight: *weight, parts: inner.into() }, Val::con(*tag, values));
        }
    }
    Ok(Some(Followed { part: kept, value: value.clone(), rest: function.codomain(value) }))
}
