//! Strict positivity: no type reaches itself to the left of an arrow, or through an argument that may be put there.
//!
//! The occurrences of arguments are the least solution of the block's equations. The members then form a graph, and
//! each edge on a cycle through a type must be strictly positive.

mod occurrence;
mod uses;

pub(crate) use occurrence::Occurrence;
pub(crate) use uses::Obstacle;

use super::*;
use crate::base::graph::Components;
use std::collections::VecDeque;
use uses::{Collector, Mention};

#[derive(Clone, Debug)]
pub(crate) enum NotPositive {
    Negative(Negative),
    /// A recursive record says neither `inductive` nor `coinductive`.
    UndeclaredRecursion(DefId),
}

/// `ty` reaches itself through an occurrence that is not strictly positive.
#[derive(Clone, Debug)]
pub(crate) struct Negative {
    pub ty: DefId,
    /// `ty`, or a declaration that leads to it.
    pub occurring: DefId,
    pub span: Span,
    /// The constructor or function in which it occurs.
    pub within: DefId,
    /// The field, if that is the constructor of a record.
    pub field: Option<Field>,
    pub obstacle: Obstacle,
}

type Ids = FxHashSet<DefId>;
type Faults = Vec<NotPositive>;

struct Member {
    id: DefId,
    /// `None` for a function. The types are unfolded.
    constructors: Option<Vec<(DefId, Term)>>,
    mentions: Vec<Mention>,
}

/// Stores the occurrences of the block's arguments and which members are recursive, and takes η from the records that
/// would expand for ever. `recursive` has the functions that call themselves.
pub(super) fn check(env: &mut Environment, limits: &Limits, block: &[DefId], recursive: &Ids) -> Judged<Faults> {
    let (mut members, own) = (Vec::new(), block.iter().copied().collect());
    for &id in block {
        let member = prepare(env, limits, id, &own, recursive);
        members.extend(member.map_err(|limit| Rejection { def: id, reason: Reason::Limit(limit) })?);
    }
    infer_occurrences(env, limits, &mut members)?;
    if members.iter().all(|member| member.mentions.is_empty()) {
        return Ok(Vec::new());
    }

    // Wherever a type is given an index, it depends on that index.
    let mentions = members.iter().flat_map(|member| &member.mentions);
    let in_indices: Vec<(usize, Mention)> = mentions.filter_map(|it| Some((it.place.index_of?, *it))).collect();
    in_indices.into_iter().for_each(|(ty, mention)| members[ty].mentions.push(mention));

    let used = components(&members, |occurrence| occurrence != Occurrence::Unused);
    mark_recursion(env, &members, &used);
    let unguarded = components(&members, |occurrence| occurrence < Occurrence::Guarded);
    // The exemption of one type covers its whole block.
    let is_exempt = block.iter().any(|&id| env.assumes(id, Assumption::NoPositivityCheck));
    let mut faults = Vec::new();
    for cycle in used.cyclic() {
        let negative = negative_occurrence(env, &members, &used, cycle);
        for &position in cycle.iter().filter(|&&position| members[position].constructors.is_some()) {
            let Some(definition) = env.get_mut(members[position].id) else { continue };
            if is_exempt && negative.is_some() {
                definition.declaration.assume(Assumption::NoPositivityCheck);
            }
            let Some(record) = definition.declaration.as_record() else { continue };
            if record.eta == Eta::IfFinite && (negative.is_some() || unguarded.is_on_cycle(position)) {
                definition.facts.has_eta = false;
            }
            faults.extend(record.induction.is_none().then_some(NotPositive::UndeclaredRecursion(members[position].id)));
        }
        faults.extend(negative.map(NotPositive::Negative));
    }
    Ok(if is_exempt { Vec::new() } else { faults })
}

/// Starts a member off with no argument used. `None` if it has no body.
fn prepare(env: &mut Environment, limits: &Limits, id: DefId, block: &Ids, recursive: &Ids) -> Limited<Option<Member>> {
    let Some(declaration) = env.declaration(id) else { return Ok(None) };
    let mut occurrences = vec![Occurrence::Unused; declaration.ty.binders().count()];
    let constructors = match declaration.as_type() {
        Some((parameters, constructors)) => {
            occurrences.iter_mut().skip(parameters).for_each(|index| *index = Occurrence::Mixed);
            let unfolded = |&constructor: &DefId| {
                let ev = &Evaluator::within(env, id, limits);
                let unfolder = Unfolder { ev, block, recursive, parameters: parameters as u32 };
                Ok((constructor, unfolder.read(&mut Scope::default(), &ev.type_of_def(constructor), &[])?))
            };
            Some(constructors.iter().map(unfolded).collect::<Limited<_>>()?)
        }
        None if matches!(declaration.kind, Kind::Function(_)) => None,
        None => return Ok(None),
    };
    env.update(id, |facts| facts.occurrences = occurrences);
    Ok(Some(Member { id, constructors, mentions: Vec::new() }))
}

/// Unfolds the calls in the type of a constructor that could matter: those that mention a parameter or the block.
/// A recursive function of the block is not known to end yet, so it is unfolded once at most.
struct Unfolder<'e, 'a> {
    ev: &'e Evaluator<'a>,
    block: &'e Ids,
    recursive: &'e Ids,
    parameters: u32,
}

impl<'a> Unfolder<'_, 'a> {
    /// `entered` has the recursive functions whose unfolding this value is a part of.
    fn read(&self, scope: &mut Scope, value: &Val<'a>, entered: &[DefId]) -> Limited<Term> {
        let ev = self.ev;
        ev.begin_run();
        let mut matters = |part: &Val<'a>| match &**part {
            Value::Var(variable, _) => scope.is_among_outermost(variable.id, self.parameters),
            _ => part.as_call().is_some_and(|call| self.block.contains(&call.name.def)),
        };
        let mut form = ev.folded(value)?;
        match form.as_call() {
            Some(call) if self.recursive.contains(&call.name.def) => {
                if !entered.contains(&call.name.def)
                    && let Some((_, unfolded)) = ev.unfold_as_written(call)?
                {
                    return ev.budget.deeper(|| self.read(scope, &unfolded, &[entered, &[call.name.def]].concat()));
                }
            }
            Some(_) if ev.has_part(Unfolding::Never, &form, &mut matters)? => form = ev.whnf(value)?,
            _ => {}
        }
        ev.rebuild(scope, &form, &|scope, part| self.read(scope, part, entered))
    }
}

fn infer_occurrences(env: &mut Environment, limits: &Limits, members: &mut [Member]) -> Judged<()> {
    let positions: FxHashMap<DefId, usize> = members.iter().map(|member| member.id).zip(0..).collect();
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); members.len()];
    let mut pending: VecDeque<usize> = (0..members.len()).rev().collect();
    let mut is_pending = vec![true; members.len()];
    while let Some(position) = pending.pop_front() {
        is_pending[position] = false;
        let member = &mut members[position];
        let Some(definition) = env.get(member.id) else { continue };
        let budget = &Budget::new(limits);
        let uses = Collector::collect(env, budget, &positions, definition, member.constructors.as_deref());
        let uses = uses.map_err(|limit| Rejection { def: member.id, reason: Reason::Limit(limit) })?;
        if member.mentions.is_empty() {
            uses.mentions.iter().for_each(|mention| users[mention.member].push(position));
        }
        member.mentions = uses.mentions;
        let known = &definition.facts.occurrences;
        let joined: Vec<Occurrence> = known.iter().zip(uses.arguments).map(|(known, found)| known.and(found)).collect();
        if joined != *known {
            env.update(member.id, |facts| facts.occurrences = joined);
            pending.extend(users[position].iter().filter(|&&user| !std::mem::replace(&mut is_pending[user], true)));
        }
    }
    Ok(())
}

/// The components of the graph of those mentions that `counts`.
fn components(members: &[Member], counts: impl Fn(Occurrence) -> bool + Copy) -> Components {
    let edges = members.iter().enumerate().flat_map(|(position, member)| {
        let counted = member.mentions.iter().filter(move |mention| counts(mention.place.occurrence));
        counted.map(move |mention| (position, mention.member))
    });
    Components::new(members.len(), edges)
}

fn mark_recursion(env: &mut Environment, members: &[Member], used: &Components) {
    let named = components(members, |_| true);
    for cycle in named.cyclic() {
        for &position in cycle {
            let member = &members[position];
            let is_used = |mention: &&Mention| used.is_on_cycle(position) && used.together(position, mention.member);
            let returning = member.mentions.iter().filter(is_used).filter_map(|mention| mention.within?.1);
            let is_record = env.record(member.id).is_some();
            env.update(member.id, |facts| {
                facts.cycle = Some(members[cycle[0]].id);
                facts.is_recursive = member.constructors.is_none() || used.is_on_cycle(position);
                facts.recursive_fields = if is_record { returning.collect() } else { Vec::new() };
                facts.recursive_fields.dedup();
            });
        }
    }
}

/// The root cause, if the cycle has a type and an edge that is not strictly positive.
fn negative_occurrence(env: &Environment, members: &[Member], used: &Components, cycle: &[usize]) -> Option<Negative> {
    let is_type = |position: usize| members[position].constructors.is_some();
    let first_type = cycle.iter().copied().find(|&position| is_type(position))?;
    let edges = cycle.iter().flat_map(|&user| members[user].mentions.iter().map(move |mention| (user, mention)));
    let (user, mention) = edges
        .filter(|(user, it)| used.together(*user, it.member) && !it.place.occurrence.is_strictly_positive())
        .min_by_key(|(user, mention)| (!is_type(mention.member), !is_type(*user)))?;
    let ty = [user, mention.member].into_iter().find(|&position| is_type(position)).unwrap_or(first_type);
    let (within, argument) = mention.within.unwrap_or((members[user].id, None));
    let record = env.constructor(within).map(|it| it.owner).filter(|owner| env.record(*owner).is_some());
    Some(Negative {
        ty: members[ty].id,
        occurring: members[mention.member].id,
        span: mention.span,
        within,
        field: record.zip(argument).map(|(record, position)| Field { record, position }),
        obstacle: mention.place.obstacle.unwrap_or(Obstacle::ArgumentOfVariable),
    })
}
