//! The formation of data types and records.
//!
//! ```text
//! D : parameters → indices → s      where s mentions no index; a record has no indices
//! c : parameters → Δ → D parameters js
//! ```
//!
//! The sort of each type in `Δ` is at most `s`. Under `--large-indices` an argument that the indices determine is
//! exempt. Without K an index stands for an equation, which is as large as its type, so that type must fit too.

use super::*;

pub(super) fn check_type<'a>(ev: &Evaluator<'a>, declaration: &Declaration) -> Checked<()> {
    let Some((count, _)) = declaration.as_type() else { return Ok(()) };
    let (variables, sort) = ev.telescope(&ev.type_of_def(declaration.id))?;
    let (indices, limit) = variables.get(count..).zip(ev.as_sort(&sort)?).ok_or(Reason::WrongTarget)?;
    if let Some(record) = declaration.as_record() {
        require(indices.is_empty(), Reason::WrongTarget)?;
        let is_observed = record.eta == Eta::Never && record.style == Style::Copatterns;
        require(!record.is_coinductive() || is_observed, Reason::CoinductiveEta)?;
    }
    let is_index = |id| indices.iter().any(|(_, index)| index.as_variable().is_some_and(|it| it.id == id));
    require(!ev.mentions(Unfolding::Always, &sort, &mut |it| is_index(it.id))?, Reason::WrongTarget)?;
    if ev.env.rules().without_k && !ev.env.rules().large_indices {
        indices.iter().try_for_each(|(_, index)| require_fit(ev, declaration, index, &limit))?;
    }
    Ok(())
}

pub(super) fn check_constructor<'a>(ev: &Evaluator<'a>, id: DefId, constructor: &Constructor) -> Checked<()> {
    let (itself, owner) = ev.env.get(id).zip(ev.env.declaration(constructor.owner)).ok_or(Reason::Unbound)?;
    let (variables, target) = ev.telescope(&ev.type_of_def(id))?;
    let target = ev.whnf(&target)?;
    let call = target.as_call().ok_or(Reason::WrongTarget)?;
    let (parameters, arguments) = variables.split_at_checked(constructor.parameters as _).ok_or(Reason::WrongTarget)?;
    let is_own = call.name.def == owner.id && arguments.iter().map(|it| &it.0).eq(&constructor.arguments);
    require(is_own && itself.declaration.relevance == Relevance::Relevant, Reason::WrongTarget)?;

    // It takes the parameters of its type, and passes them on as they are.
    let mut expected = ev.type_of_def(owner.id);
    for (position, (relevance, parameter)) in parameters.iter().enumerate() {
        let given = call.spine.get(position).and_then(Elim::argument).ok_or(Reason::WrongTarget)?;
        let (function, variable) = ev.as_pi(&expected)?.zip(parameter.as_variable()).ok_or(Reason::WrongTarget)?;
        let agrees = function.relevance() == *relevance
            && ev.equal(None, &function.domain(), &variable.ty)?
            && (*relevance == Relevance::Irrelevant || ev.equal(Some(&variable.ty), given, parameter)?);
        require(agrees, Reason::WrongTarget)?;
        expected = function.codomain(parameter.clone());
    }

    let limit = ev.as_sort(&ev.telescope(&expected)?.1)?.ok_or(Reason::WrongTarget)?;
    for (position, (_, argument)) in arguments.iter().enumerate() {
        if !(ev.env.rules().large_indices && itself.facts.forced.get(position) == Some(&true)) {
            require_fit(ev, owner, argument, &limit)?;
        }
    }
    Ok(())
}

/// The type `owner`, of the sort `limit`, can store this variable.
fn require_fit<'a>(ev: &Evaluator<'a>, owner: &Declaration, variable: &Val<'a>, limit: &Sort<'a>) -> Checked<()> {
    let variable = variable.as_variable().ok_or(Reason::NotAType)?;
    let sort = ev.sort_of(&variable.ty)?.ok_or(Reason::NotAType)?;
    require(owner.assumes(Assumption::NoUniverseCheck) || ev.sort_at_most(&sort, limit)?, Reason::TooLarge)
}

/// For each argument of a constructor, whether it stands in the indices, relevantly and under constructors only.
/// The indices are computed only under `--large-indices`, where that lets the argument be large.
pub(super) fn forced_arguments(ev: &Evaluator, id: DefId, constructor: &Constructor) -> Limited<Vec<bool>> {
    let unfolding = if ev.env.rules().large_indices { Unfolding::Always } else { Unfolding::Never };
    let count = constructor.parameters as usize;
    let (variables, target) = ev.telescope(&ev.type_of_def(id))?;
    let (target, relevances) = (ev.whnf(&target)?, ev.telescope(&ev.type_of_def(constructor.owner))?.0);
    let given = target.as_call().into_iter().flat_map(|call| &call.spine).zip(relevances).skip(count);
    let relevant = given.filter(|(_, (relevance, _))| *relevance == Relevance::Relevant);
    let (mut pending, mut found): (Vec<Val>, _) =
        (relevant.filter_map(|it| it.0.argument().cloned()).collect(), Vec::new());
    while let Some(index) = pending.pop() {
        ev.budget.spend(1)?;
        let index = ev.head_form(unfolding, &index)?;
        found.extend(index.as_variable().map(|variable| variable.id));
        if let Value::Con(tag, parts) = &*index
            && let Some(inner) = ev.env.constructor(tag.def)
        {
            let relevant = parts.iter().zip(&inner.arguments).filter(|it| *it.1 == Relevance::Relevant);
            pending.extend(relevant.map(|(part, _)| part.clone()));
        }
    }
    let is_found = |(_, argument): &(_, Val)| argument.as_variable().is_some_and(|it| found.contains(&it.id));
    Ok(variables.iter().skip(count).map(is_found).collect())
}
