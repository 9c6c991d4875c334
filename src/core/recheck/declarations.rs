//! A data type or a record lists its constructors. Each builds that type at the same parameters, and stores
//! nothing larger than it. A projection gives what the constructor stores.

use crate::base::{ArgInfo, DefId};
use crate::core::{
    Assumption, Binder, Constructor, Data, Def, DefKind, Elim, Level, Node, Record, Rule, Sort, Term, Typed, Typing,
    Val, Value,
};

/// `data D parameters : indices → sort`, where the sort mentions no index.
pub(super) fn check_data(mut typing: Typing, id: DefId, def: &Def, data: &Data) -> Typed<()> {
    let (ev, itself) = (typing.ev, Term::def(id));
    let (indices, rest) = typing.enter(&itself, def, data.parameters, data.indices)?;
    let rest = ev.whnf(&rest);
    let mentioned = ev.normalise(typing.context.size(), &rest).free_variables(typing.context.size());
    let is_own = |(constructor, position): (&DefId, u32)| {
        let found = ev.sig.def(*constructor).and_then(|def| def.as_constructor());
        found.is_some_and(|found| (found.owner, found.position) == (id, position))
    };
    let is_sound =
        mentioned.iter().all(|level| level.0 < data.parameters) && data.constructors.iter().zip(0..).all(is_own);
    let (true, Value::Sort(limit)) = (is_sound, &*rest) else { return typing.refuse(&itself, Rule::WrongTarget) };
    // Without K an index stands for an equation, which is as large as its type.
    let are_stored = typing.options.without_k && typing.options.large_indices != Some(true);
    indices.iter().filter(|_| are_stored).try_for_each(|sort| typing.require_fit(&itself, def, sort, limit))
}

pub(super) fn check_constructor(mut typing: Typing, id: DefId, def: &Def, constructor: &Constructor) -> Typed<()> {
    let (ev, itself) = (typing.ev, Term::new(Node::Con(id, Box::default())));
    let Some(owner) = ev.sig.def(constructor.owner) else { return typing.refuse(&itself, Rule::Unbound) };
    let (listed, count) = match &owner.kind {
        DefKind::Data(data) => (data.constructors.get(constructor.position as usize), data.parameters),
        DefKind::Record(record) => (Some(&record.constructor), record.parameters),
        _ => (None, 0),
    };
    let (sorts, target) = typing.enter(&itself, def, constructor.parameters, constructor.arity)?;
    let target = ev.whnf(&target);
    let parameters: Vec<Val> = (0..count).map(|level| Val::var(Level(level))).collect();
    let is_parameter = |(given, level): (&Elim<Val>, u32)| {
        let (Elim::Apply(info, given), Some((binder, ty))) = (given, typing.context.get(Level(level)).cloned()) else {
            return false;
        };
        match info.is_irrelevant() {
            true => binder.info.is_irrelevant(),
            false => ev.equal(&mut typing.context, &ty, given, &parameters[level as usize]),
        }
    };
    let is_own = (listed, count) == (Some(&id), constructor.parameters)
        && matches!(&*target, Value::Def(call)
            if call.def == constructor.owner && call.elims().iter().zip(0..count).all(is_parameter));
    let sort = ev.type_of_neutral(&target, |_| None).map(|sort| ev.whnf(&sort));
    let (true, Some(Value::Sort(limit))) = (is_own, sort.as_deref()) else {
        return typing.refuse(&itself, Rule::WrongTarget);
    };
    let may_be_large = typing.options.large_indices == Some(true);
    let exempt = may_be_large.then(|| ev.forced_arguments(id, &parameters)).flatten().unwrap_or_default();
    let mut stored = sorts.iter().enumerate().filter(|(position, _)| exempt.get(*position) != Some(&true));
    stored.try_for_each(|(_, sort)| typing.require_fit(&itself, owner, sort, limit))
}

pub(super) fn check_record(mut typing: Typing, id: DefId, def: &Def, record: &Record) -> Typed<()> {
    let (ev, itself) = (typing.ev, Term::def(id));
    let (_, sort) = typing.enter(&itself, def, record.parameters, 0)?;
    let arity = ev.sig.def(record.constructor).and_then(|def| Some(def.as_constructor()?.arity as usize));
    if !matches!(&*ev.whnf(&sort), Value::Sort(_)) || arity != Some(record.fields.len()) {
        return typing.refuse(&itself, Rule::WrongTarget);
    }
    if record.is_coinductive() && record.has_eta() && !def.assumptions.contains(&Assumption::Eta) {
        return typing.refuse(&itself, Rule::Assumed);
    }
    let parameters = (0..record.parameters).map(Level);
    let parameters =
        parameters.filter_map(|level| Some(Elim::Apply(typing.context.get(level)?.0.info, Val::var(level))));
    let applied = ev.eliminate_all(Val::def(id), parameters);
    let mut stored = ev.constructor_type_in(record.constructor, &applied);
    let value = typing.context.push(Binder { name: "r".into(), info: ArgInfo::EXPLICIT }, applied.clone());
    for ((binder, field), position) in record.fields.iter().zip(0..) {
        let is_alike = |info: ArgInfo| {
            (info, position) == (binder.info, field.position)
                && ev.sig.def(field.def).is_some_and(|def| def.relevance == info.relevance)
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

impl Typing<'_> {
    /// Binds the parameters of a definition and `more` arguments. Gives the sorts of those, and the type that is left.
    fn enter(&mut self, itself: &Term, def: &Def, parameters: u32, more: u32) -> Typed<(Vec<Sort<Val>>, Val)> {
        let (ev, mut sorts) = (self.ev, Vec::new());
        let mut ty = ev.eval_closed(&def.ty);
        for position in 0..parameters + more {
            let Some((domain, codomain)) = ev.as_pi(&ty) else { return self.refuse(itself, Rule::WrongTarget) };
            if position >= parameters {
                sorts.push(self.sort_of(&ev.quote(Level(position), &domain))?);
            }
            ty = ev.instantiate(&codomain, self.context.push(codomain.binder().clone(), domain));
        }
        Ok((sorts, ty))
    }

    /// The type `owner`, of the sort `limit`, can store a value of a type of this sort.
    fn require_fit(&self, itself: &Term, owner: &Def, sort: &Sort<Val>, limit: &Sort<Val>) -> Typed<()> {
        let fits = match (sort, limit) {
            _ if self.options.type_in_type || owner.assumptions.contains(&Assumption::NoUniverseCheck) => true,
            (Sort::Set(level), Sort::Set(limit)) => self.ev.level_at_most(&self.ev.level(level), &self.ev.level(limit)),
            (Sort::Omega(rank), Sort::Omega(limit)) => rank <= limit || self.options.omega_in_omega,
            (_, limit) => matches!(limit, Sort::Omega(_)),
        };
        if fits { Ok(()) } else { self.refuse(itself, Rule::TooLarge) }
    }
}
