//! A constructor builds its own type at the same parameters, and stores nothing larger than that
//! type. A projection gives what the constructor stores.

use crate::base::DefId;
use crate::core::{
    Assumption, Constructor, Def, DefKind, Level, Node, Rule, Sort, Term, Typed, Typing, Val, Value, arguments,
};

pub(super) fn check_constructor(mut typing: Typing, id: DefId, def: &Def, constructor: &Constructor) -> Typed<()> {
    let (ev, itself) = (typing.ev, Term::new(Node::Con(id, Box::default())));
    let Some(owner) = ev.sig.def(constructor.owner) else { return typing.refuse(&itself, Rule::Unbound) };
    let (mut ty, mut sorts) = (ev.eval_closed(&def.ty), Vec::new());
    for position in 0..constructor.parameters + constructor.arity {
        let Some((domain, codomain)) = ev.as_pi(&ty) else { return typing.refuse(&itself, Rule::WrongTarget) };
        if position >= constructor.parameters {
            sorts.push(typing.sort_of(&ev.quote(Level(position), &domain))?);
        }
        ty = ev.instantiate(&codomain, typing.context.push(codomain.binder().clone(), domain));
    }
    let target = ev.whnf(&ty);
    let parameters: Vec<Val> = (0..constructor.parameters).map(|level| Val::var(Level(level))).collect();
    let is_own = match &*target {
        Value::Def(call) if call.def == constructor.owner => {
            arguments(&call.elims()).zip(0..constructor.parameters).all(|(given, level)| {
                typing
                    .context
                    .type_of(Level(level))
                    .is_some_and(|ty| ev.equal(&mut typing.context, &ty, given, &parameters[level as usize]))
            })
        }
        _ => false,
    };
    let sort = ev.type_of_neutral(&target, |_| None).map(|sort| ev.whnf(&sort));
    let (true, Some(Value::Sort(limit))) = (is_own, sort.as_deref()) else {
        return typing.refuse(&itself, Rule::WrongTarget);
    };
    let options = typing.options;
    if options.type_in_type || owner.assumptions.contains(&Assumption::NoUniverseCheck) {
        return Ok(());
    }
    let exempt =
        ev.forced_arguments(id, &parameters).filter(|_| options.large_indices == Some(true)).unwrap_or_default();
    let fits = |(position, sort): (usize, &Sort<Val>)| match (sort, limit) {
        _ if exempt.get(position) == Some(&true) => true,
        (Sort::Set(level), Sort::Set(limit)) => ev.level_at_most(&ev.level(level), &ev.level(limit)),
        (Sort::Omega(rank), Sort::Omega(limit)) => rank <= limit || options.omega_in_omega,
        (_, limit) => matches!(limit, Sort::Omega(_)),
    };
    if sorts.iter().enumerate().all(fits) { Ok(()) } else { typing.refuse(&itself, Rule::TooLarge) }
}

/// Checks the projections of a record against its constructor.
pub(super) fn check_fields(mut typing: Typing, id: DefId, def: &Def) -> Typed<()> {
    let (ev, DefKind::Record(record)) = (typing.ev, &def.kind) else { return Ok(()) };
    let (mut ty, mut applied) = (ev.eval_closed(&def.ty), Val::def(id));
    while let Some((domain, codomain)) = ev.as_pi(&ty) {
        let parameter = typing.context.push(codomain.binder().clone(), domain);
        (applied, ty) = (ev.apply(applied, codomain.info(), parameter.clone()), ev.instantiate(&codomain, parameter));
    }
    let mut stored = ev.constructor_type_in(record.constructor, &applied);
    let value = typing
        .context
        .push(crate::core::Binder { name: "r".into(), info: crate::base::ArgInfo::EXPLICIT }, applied.clone());
    for (binder, field) in &record.fields {
        let is_alike = |info: crate::base::ArgInfo| {
            info == binder.info && ev.sig.def(field.def).is_some_and(|def| def.relevance == info.relevance)
        };
        let next = stored.and_then(|stored| ev.as_pi(&stored)).filter(|(_, rest)| is_alike(rest.info()));
        let (Some((expected, rest)), Some(found)) = (next, ev.field_type(&applied, *field, &value)) else {
            return typing.refuse(&Term::def(field.def), Rule::WrongTarget);
        };
        typing.expect(&Term::def(field.def), &found, &expected)?;
        stored = Some(ev.instantiate(&rest, ev.project(value.clone(), *field)));
    }
    Ok(())
}
