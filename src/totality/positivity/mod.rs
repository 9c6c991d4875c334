//! Strict positivity: no type reaches itself to the left of an arrow, or through an argument that
//! may be put there.
//!
//! The occurrences of arguments are the least solution of the block's equations. The members then
//! form a graph, and each edge on a cycle through a type must be strictly positive.

mod uses;

use super::graph::Components;
use super::{Error, Negative, budget, view_from};
use crate::base::{DefId, Options, Span};
use crate::core::{Assumption, Budget, DefKind, Evaluator, Level, Occurrence, RecordEquality, Signature, Term};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use uses::{Collector, Mention, Place, Uses};

struct Member {
    id: DefId,
    /// `None` for a function. The types are in normal form where one is found.
    constructors: Option<Vec<(DefId, Term)>>,
    mentions: Vec<Mention>,
}

/// Infers and stores the occurrences of the block's arguments and which members are recursive, and
/// takes η from the records that would expand for ever.
pub(crate) fn check_positivity(signature: &mut Signature, options: &Options, block: &[DefId]) -> Vec<Error> {
    let view = signature.view.clone();
    let budget = budget(options);
    for &id in if options.no_forced_argument_recursion { block } else { &[] } {
        signature.def_mut(id).into_iter().for_each(|def| def.facts.hides_forced_arguments = true);
    }
    let mut members: Vec<Member> = block.iter().filter_map(|&id| prepare(signature, &budget, id)).collect();
    infer_occurrences(signature, &mut members);
    signature.view = view;
    if members.iter().all(|member| member.mentions.is_empty()) {
        return Vec::new();
    }

    // Wherever a type is given an index, it depends on that index.
    let mentions = members.iter().flat_map(|member| &member.mentions);
    let in_indices: Vec<(usize, Mention)> = mentions.filter_map(|it| Some((it.place.index_of?, *it))).collect();
    in_indices.into_iter().for_each(|(ty, mention)| members[ty].mentions.push(mention));

    let used = components(&members, |occurrence| occurrence != Occurrence::Unused);
    mark_recursion(signature, &members, &used);
    let unguarded = components(&members, |occurrence| occurrence < Occurrence::Guarded);
    let exempt = |id| signature.def(id).is_some_and(|def| def.assumptions.contains(&Assumption::NoPositivityCheck));
    // The pragma on one type covers its whole block.
    let is_exempt = block.iter().copied().any(exempt);
    let is_checked = !options.no_positivity_check && !is_exempt;
    let mut errors = Vec::new();
    for cycle in used.cyclic() {
        let negative = negative_occurrence(signature, &members, &used, cycle);
        for &position in cycle.iter().filter(|&&position| members[position].constructors.is_some()) {
            let id = members[position].id;
            let Some(def) = signature.def_mut(id) else { continue };
            if is_exempt && negative.is_some() && !def.assumptions.contains(&Assumption::NoPositivityCheck) {
                def.assumptions.push(Assumption::NoPositivityCheck);
            }
            let DefKind::Record(record) = &mut def.kind else { continue };
            if record.has_eta() && !record.eta_is_declared && (negative.is_some() || unguarded.is_on_cycle(position)) {
                record.equality = RecordEquality::Copatterns;
            }
            if is_checked && record.induction.is_none() {
                errors.push(Error::UndeclaredRecursion { record: id, span: def.span });
            }
        }
        errors.extend(negative.filter(|_| is_checked).map(Error::NotStrictlyPositive));
    }
    errors
}

/// Starts a member off with no argument used. `None` if it has no body.
fn prepare(signature: &mut Signature, budget: &Budget, id: DefId) -> Option<Member> {
    signature.view = view_from(signature, &[id]);
    let def = signature.def(id)?;
    let normal = |&constructor: &DefId| {
        let (ty, evaluator) = (&signature.def(constructor)?.ty, Evaluator::new(signature, budget));
        budget.refill();
        let normal = evaluator.normalise(Level(0), &evaluator.eval_closed(ty));
        Some((constructor, if budget.exhaustion().is_none() { normal } else { ty.clone() }))
    };
    let constructors = match &def.kind {
        DefKind::Function(_) => None,
        DefKind::Data(data) => Some(data.constructors.iter().filter_map(normal).collect()),
        DefKind::Record(record) => Some(normal(&record.constructor).into_iter().collect()),
        _ => return None,
    };
    let mut occurrences = vec![Occurrence::Unused; def.ty.binders().count()];
    if let DefKind::Data(data) = &def.kind {
        let parameters = data.parameters as usize;
        occurrences.iter_mut().skip(parameters).for_each(|index| *index = Occurrence::Mixed);
    }
    signature.def_mut(id)?.facts.occurrences = occurrences;
    Some(Member { id, constructors, mentions: Vec::new() })
}

fn infer_occurrences(signature: &mut Signature, members: &mut [Member]) {
    let positions: FxHashMap<DefId, usize> = members.iter().map(|member| member.id).zip(0..).collect();
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); members.len()];
    let mut pending: VecDeque<usize> = (0..members.len()).rev().collect();
    let mut is_pending = vec![true; members.len()];
    while let Some(position) = pending.pop_front() {
        is_pending[position] = false;
        let member = &mut members[position];
        signature.view = view_from(signature, &[member.id]);
        let Some(uses) = collect(signature, &positions, member) else { continue };
        if member.mentions.is_empty() {
            uses.mentions.iter().for_each(|mention| users[mention.member].push(position));
        }
        member.mentions = uses.mentions;
        let Some(def) = signature.def_mut(member.id) else { continue };
        let mut changed = false;
        for (known, found) in def.facts.occurrences.iter_mut().zip(uses.arguments) {
            changed |= known.and(found) != *known;
            *known = known.and(found);
        }
        if changed {
            pending.extend(users[position].iter().filter(|&&user| !std::mem::replace(&mut is_pending[user], true)));
        }
    }
}

fn collect(signature: &Signature, positions: &FxHashMap<DefId, usize>, member: &Member) -> Option<Uses> {
    let def = signature.def(member.id)?;
    let mut collector = Collector::new(signature, positions, def.facts.occurrences.len());
    let (parameters, top) = match &def.kind {
        DefKind::Data(data) => (data.parameters, Occurrence::Guarded),
        DefKind::Record(record) => (record.parameters, Occurrence::StrictlyPositive),
        _ => {
            let function = def.as_function()?;
            function.clauses.iter().for_each(|clause| collector.clause(clause));
            function.tree.iter().for_each(|tree| collector.absurd_patterns(tree, &mut Vec::new(), 0));
            return Some(collector.uses);
        }
    };
    for (constructor, ty) in member.constructors.iter().flatten() {
        collector.constructor(*constructor, ty, parameters as usize, Place::top(top));
    }
    Some(collector.uses)
}

/// The components of the graph of those mentions that `counts`.
fn components(members: &[Member], counts: impl Fn(Occurrence) -> bool + Copy) -> Components {
    let edges = members.iter().enumerate().flat_map(|(position, member)| {
        let counted = member.mentions.iter().filter(move |mention| counts(mention.place.occurrence));
        counted.map(move |mention| (position, mention.member))
    });
    Components::new(members.len(), edges)
}

/// A type is recursive if it uses itself; a function, if it so much as names itself.
fn mark_recursion(signature: &mut Signature, members: &[Member], used: &Components) {
    let named = components(members, |_| true);
    for cycle in named.cyclic() {
        for &position in cycle {
            let member = &members[position];
            let Some(def) = signature.def_mut(member.id) else { continue };
            def.facts.cycle = Some(members[cycle[0]].id);
            def.facts.is_recursive = member.constructors.is_none() || used.is_on_cycle(position);
            let Some(record) = def.as_record().filter(|_| used.is_on_cycle(position)) else { continue };
            let returning = member.mentions.iter().filter(|mention| used.together(position, mention.member));
            let fields: Vec<DefId> =
                returning.filter_map(|mention| Some(record.fields.get(mention.within?.1)?.1.def)).collect();
            for field in fields {
                if let Some(def) = signature.def_mut(field) {
                    def.facts.is_recursive = true;
                }
            }
        }
    }
}

/// The root cause, if the cycle has a type and an edge that is not strictly positive.
fn negative_occurrence(
    signature: &Signature,
    members: &[Member],
    used: &Components,
    cycle: &[usize],
) -> Option<Negative> {
    let is_type = |position: usize| members[position].constructors.is_some();
    let first_type = cycle.iter().copied().find(|&position| is_type(position))?;
    let edges = cycle.iter().flat_map(|&user| members[user].mentions.iter().map(move |mention| (user, mention)));
    let (user, mention) = edges
        .filter(|(user, mention)| {
            used.together(*user, mention.member) && !mention.place.occurrence.is_strictly_positive()
        })
        .min_by_key(|(user, mention)| (!is_type(mention.member), !is_type(*user)))?;
    let ty = [user, mention.member].into_iter().find(|&position| is_type(position)).unwrap_or(first_type);
    let within = mention.within.map_or(members[user].id, |(constructor, argument)| {
        let record = signature.def(members[user].id).and_then(|def| def.as_record());
        record.and_then(|record| record.fields.get(argument)).map_or(constructor, |(_, field)| field.def)
    });
    // Unfolding can bring in a name from elsewhere in the block, but never from another file.
    let span = if mention.span == Span::default() { signature.def(within)?.span } else { mention.span };
    let (ty, occurring) = (members[ty].id, members[mention.member].id);
    Some(Negative { ty, occurring, span, within, obstacle: mention.place.obstacle? })
}
