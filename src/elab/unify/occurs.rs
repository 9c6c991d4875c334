//! Moving a value into the context of a meta: the occurs check and the scope check.

use super::Unifier;
use super::pruning::rigid_variables;
use super::renaming::{Effort, Obstacle, Position, Renamed, Renaming, ignored_argument};
use crate::base::{Builtin, DefId, Relevance};
use crate::core::{
    Arg, Binder, Elim, Env, Evaluator, Field, Level, Max, MetaArguments, MetaId, Node, Sort, Term, Val, Value,
};
use crate::elab::constraint::SolveMode;
use crate::elab::lookup::record_of;
use crate::elab::trail::Backtrack;

/// One reading of a value under a renaming. On its way it prunes the metas that it meets.
pub(super) struct OccursCheck<'o, 'u> {
    unifier: &'o mut Unifier<'u>,
    renaming: &'o Renaming,
}

impl<'o, 'u> OccursCheck<'o, 'u> {
    pub fn new(unifier: &'o mut Unifier<'u>, renaming: &'o Renaming) -> Self {
        OccursCheck { unifier, renaming }
    }

    pub(super) fn rename(&mut self, value: &Val, effort: Effort) -> Renamed {
        self.rename_at(
            Position { size: self.renaming.source, effort, is_rigid: true, relevance: Relevance::Relevant },
            value,
        )
    }

    fn rename_at(&mut self, at: Position, value: &Val) -> Renamed {
        let renaming = self.renaming;
        let budget = self.unifier.budget;
        if !budget.spend() {
            return Err(Obstacle::Wait);
        }
        let value = self.unifier.ev().force(value);
        budget.deeper(|| match &*value {
            Value::Var(level, spine) => match renaming.variable(at, *level, spine) {
                Ok((head, rest)) => Ok(head.eliminate(self.rename_spine(at, rest)?)),
                Err(obstacle) => {
                    let ev = self.unifier.ev();
                    match renaming.mapped_field(*level, spine).and_then(|field| by_fields(ev, field, &value)) {
                        Some(expanded) => self.rename_at(at, &expanded).map_err(|_| obstacle),
                        None if !at.is_rigid => Err(obstacle),
                        None => {
                            let ctx = renaming.source_ctx.as_ref().ok_or(obstacle)?;
                            let ty = self.unifier.inspector().type_of_neutral(ctx, &value);
                            ty.and_then(|ty| only_value(ev, &ty)).ok_or(obstacle)
                        }
                    }
                }
            },
            Value::Def(call) if self.unifier.sig.is_builtin(call.def, Builtin::LevelMax) && call.elims().len() == 2 => {
                self.rename_level(at, &value)
            }
            Value::UniverseLevel(_) => self.rename_level(at, &value),
            Value::Def(_) => self.rename_call(at, &value),
            Value::Flex(meta, scope, spine) => match self.rename_meta(at, *meta, scope, spine)? {
                Some(term) => Ok(term),
                None => self.rename_at(at, &value),
            },
            Value::Con(constructor, spine) => {
                let arguments = self.rename_spine(at, spine)?.into_iter().filter_map(|elim| match elim {
                    Elim::Apply(info, value) => Some(Arg { info, value }),
                    Elim::Project(_) => None,
                });
                Ok(Term::new(Node::Con(*constructor, arguments.collect())))
            }
            Value::Lam(closure) | Value::Pi(_, closure) => {
                let domain = if let Value::Pi(domain, _) = &*value { Some(self.rename_at(at, domain)?) } else { None };
                let body = self.unifier.ev().instantiate(closure, Val::var(at.size));
                let body = self.rename_at(Position { size: at.size.next(), ..at }, &body)?;
                let binder = closure.binder().clone();
                Ok(match domain {
                    Some(domain) => Term::pi(binder, domain, body),
                    None => Term::lam(binder, body),
                })
            }
            Value::Sort(Sort::Set(level)) => {
                let level = self.rename_at(at.within(Relevance::ShapeIrrelevant), level)?;
                Ok(Term::new(Node::Sort(Sort::Set(level))))
            }
            Value::Sort(_) | Value::Lit(_) | Value::Error | Value::Delayed(_) => {
                Ok(self.unifier.ev().quote(at.size, &value))
            }
        })
    }

    /// Levels are kept in normal form, so that solutions do not grow.
    fn rename_level(&mut self, at: Position, value: &Val) -> Renamed {
        let max = self.unifier.ev().level(value);
        let mut atoms = Vec::with_capacity(max.atoms.len());
        for (atom, offset) in &max.atoms {
            // `?l = ?l ⊔ a` is no cycle.
            let renamed = self.rename_at(at, atom);
            atoms.push((
                renamed.map_err(
                    |obstacle| if obstacle == Obstacle::Cycle && *offset == 0 { Obstacle::Wait } else { obstacle },
                )?,
                *offset,
            ));
        }
        Ok(match atoms.as_slice() {
            [(atom, 0)] if max.constant == 0 => atom.clone(),
            _ => Term::new(Node::UniverseLevel(Max { constant: max.constant, atoms })),
        })
    }

    fn rename_call(&mut self, at: Position, value: &Val) -> Renamed {
        let Value::Def(call) = &**value else { return Err(Obstacle::Wait) };
        let head = || Term::new(Node::Def(call.def, call.span));
        self.require_usable_in(at, call.def)?;
        let is_inert = self.unifier.sig.def(call.def).is_some_and(|def| def.is_inert());
        if is_inert {
            return Ok(head().eliminate(self.rename_spine(at, &call.elims())?));
        }
        match self.rename_spine(Position { effort: Effort::Folded, ..at.flexible() }, &call.elims()) {
            Ok(elims) => return Ok(head().eliminate(elims)),
            Err(obstacle) if at.effort == Effort::Folded => return Err(obstacle),
            Err(_) => {}
        }
        let whnf = self.unifier.ev().whnf(value);
        let Value::Def(stuck) = &*whnf else { return self.rename_at(at, &whnf) };
        if let Some(info) = self.unifier.ev().awaited_argument(&whnf) {
            let body = self.unifier.ev().apply(whnf.clone(), info, Val::var(at.size));
            let body = self.rename_at(Position { size: at.size.next(), ..at }, &body)?;
            return Ok(Term::lam(Binder { name: "x".into(), info }, body));
        }
        let at = if self.unifier.inspector().is_rigid(&whnf) { at } else { at.flexible() };
        Ok(Term::new(Node::Def(stuck.def, stuck.span)).eliminate(self.rename_spine(at, &stuck.elims())?))
    }

    fn rename_spine(&mut self, at: Position, spine: &[Elim<Val>]) -> Renamed<Vec<Elim<Term>>> {
        let mut elims = Vec::with_capacity(spine.len());
        for elim in spine {
            elims.push(match elim {
                Elim::Apply(info, argument) => Elim::Apply(*info, self.rename_at(at.within(info.relevance), argument)?),
                Elim::Project(field) => self.require_usable_in(at, field.def).map(|()| Elim::Project(*field))?,
            });
        }
        Ok(elims)
    }

    /// An irrelevant definition or field is no part of the solution of a relevant meta.
    fn require_usable_in(&self, at: Position, id: DefId) -> Renamed<()> {
        let is_relevant = !at.is_irrelevant()
            && self.renaming.solving.as_ref().is_some_and(|(_, ctx)| ctx.usable.position != Relevance::Irrelevant);
        if is_relevant && self.unifier.sig.is_irrelevant(id) { Err(Obstacle::Wait) } else { Ok(()) }
    }

    /// `None` if the meta was pruned or expanded, so that it must be looked at again.
    fn rename_meta(&mut self, at: Position, meta: MetaId, scope: &Env, spine: &[Elim<Val>]) -> Renamed<Option<Term>> {
        let renaming = self.renaming;
        if renaming.solving.as_ref().is_some_and(|(solving, _)| *solving == meta) {
            return if spine.is_empty() { at.refuse(Obstacle::Cycle) } else { Err(Obstacle::Wait) };
        }
        let kept = self.common_prefix(at, meta, scope);
        let mut values: Vec<&Val> = std::iter::successors(scope.split_last(), |(rest, _)| rest.split_last())
            .take((scope.size().0 - kept.0) as usize)
            .map(|(_, value)| value)
            .collect();
        values.reverse();
        self.unifier.budget.spend_many(values.len() as u64);
        let mut doomed = Vec::new();
        let mut obstacle = None;
        let mut rename = |this: &mut Self, position: Level, at: Position, value: &Val| {
            this.rename_at(at.flexible(), value).unwrap_or_else(|found| {
                if this.must_go(at, value) {
                    doomed.push(position)
                } else {
                    obstacle = Some(found)
                }
                Term::error()
            })
        };
        let mut extra = Vec::with_capacity(values.len());
        for (&value, position) in values.iter().zip((kept.0..).map(Level)) {
            let at = at.within(self.unifier.metas.get(meta).ctx.relevance_at(position));
            extra.push(if self.unifier.metas.get(meta).may_mention(position) {
                rename(self, position, at, value)
            } else {
                let variable = value.as_var().and_then(|level| renaming.variable(at, level, &[]).ok());
                variable.map_or_else(ignored_argument, |(term, _)| term)
            });
        }
        let mut elims = Vec::with_capacity(spine.len());
        for (elim, position) in spine.iter().zip((scope.size().0..).map(Level)) {
            elims.push(match elim {
                Elim::Apply(info, value) => {
                    Elim::Apply(*info, rename(self, position, at.within(info.relevance), value))
                }
                Elim::Project(field) => Elim::Project(*field),
            });
        }
        if self.unifier.metas.is_solved(meta) {
            return Ok(None);
        }
        if !doomed.is_empty() {
            let has_projection = spine.iter().any(|elim| matches!(elim, Elim::Project(_)));
            let given = values.into_iter().chain(crate::core::arguments(spine)).zip((kept.0..).map(Level));
            let mut given = given.filter(|(_, position)| self.unifier.metas.get(meta).may_mention(*position));
            let may_prune = at.is_rigid
                && !renaming.has_neutral_arguments
                && (self.unifier.constraints.mode == SolveMode::Defaulting
                    || !given.any(|(value, _)| self.unifier.inspector().is_matchable(&self.unifier.ev().whnf(value))));
            let changed = may_prune
                && if has_projection { self.unifier.expand_meta(meta) } else { self.unifier.prune(meta, &doomed) }
                    .is_some();
            return if changed { Ok(None) } else { Err(Obstacle::Wait) };
        }
        let dropped = at.size.0 - renaming.source.0 + renaming.target.0 - kept.0;
        obstacle.map_or_else(
            || Ok(Some(Term::new(Node::Meta(meta, MetaArguments { dropped, extra: extra.into() })).eliminate(elims))),
            Err,
        )
    }

    /// How much of a meta's scope maps to itself.
    fn common_prefix(&self, at: Position, meta: MetaId, scope: &Env) -> Level {
        let renaming = self.renaming;
        let mut identity = scope;
        while !identity.is_identity() {
            identity = identity.without_last(1);
        }
        let info = self.unifier.metas.get(meta);
        let barred = renaming
            .excluded
            .iter()
            .chain(renaming.ambiguous.iter().map(|(level, _)| level))
            .copied()
            .filter(|level| !info.pruned.contains(level));
        let kept = barred.fold(identity.size().min(renaming.shared), Level::min);
        match &renaming.solving {
            Some((_, ctx))
                if !at.is_irrelevant() && ctx.usable.irrelevant.variables < info.ctx.usable.irrelevant.variables =>
            {
                (0..kept.0)
                    .map(Level)
                    .find(|level| renaming.relevance_of(*level) == Relevance::Irrelevant)
                    .unwrap_or(kept)
            }
            _ => kept,
        }
    }

    /// An argument of a meta that any use would make escape: it is stuck on a variable that does not map.
    fn must_go(&self, at: Position, value: &Val) -> bool {
        let ev = self.unifier.ev();
        let value = ev.whnf(value);
        let is_lost = |level: Level, spine: &[Elim<Val>]| {
            matches!(
                self.renaming.variable(
                    Position { is_rigid: true, relevance: Relevance::ShapeIrrelevant, ..at },
                    level,
                    spine
                ),
                Err(Obstacle::Escape(_))
            )
        };
        match &*value {
            Value::Var(level, spine) => is_lost(*level, spine),
            Value::Con(constructor, spine) if self.unifier.sig.eta_record_of(*constructor).is_some() => {
                !spine.is_empty()
                    && crate::core::arguments(spine).all(|field| ev.budget.deeper(|| self.must_go(at, field)))
            }
            // A variable inside a folded call may yet go away.
            Value::Def(_) | Value::Pi(..) | Value::Sort(_) if self.unifier.inspector().is_rigid(&value) => {
                at.effort == Effort::Unfolded
                    && rigid_variables(ev, at.size, &value).into_iter().any(|level| is_lost(level, &[]))
            }
            _ => ev.contracted(self.renaming.source, &value).is_some_and(|level| is_lost(level, &[])),
        }
    }
}

impl Unifier<'_> {
    /// Like `rename`, but it prunes nothing. A variable that does not map is `Escape` where it is rigid.
    pub(super) fn rename_without_pruning(&mut self, renaming: &Renaming, value: &Val) -> Renamed {
        let (before, mut renamed) = (self.metas.progress(), Err(Obstacle::Wait));
        let has_pruned_nothing = self.attempt(|this| {
            renamed = OccursCheck::new(this, renaming).rename(value, Effort::Unfolded);
            this.metas.progress() == before
        });
        if has_pruned_nothing { renamed } else { renamed.and(Err(Obstacle::Wait)) }
    }
}

/// A value that has this field, as the record of its projections, if the record has η.
fn by_fields(ev: Evaluator, field: Field, value: &Val) -> Option<Val> {
    let record = ev.sig.record(record_of(ev.sig, field.def)?).filter(|record| record.has_eta())?;
    let fields = record.fields.iter().map(|(binder, field)| (binder.info, ev.project(value.clone(), *field)));
    Some(Val::con(record.constructor, fields))
}

/// The closed term that every value of this type equals.
fn only_value(ev: Evaluator, ty: &Val) -> Option<Term> {
    if !ev.is_singleton(ty) {
        return None;
    }
    if let Some((_, codomain)) = ev.as_pi(ty) {
        return Some(Term::lam(
            codomain.binder().clone(),
            only_value(ev, &ev.instantiate(&codomain, ev.budget.unseen_variable()))?,
        ));
    }
    let Some(record) = ev.as_record(ty) else { return ev.sig.builtin(Builtin::SizeInfinity).map(Term::def) };
    let value = ev.budget.unseen_variable();
    let fields = record.definition.fields.iter().map(|(binder, field)| {
        Some(Arg { info: binder.info, value: only_value(ev, &ev.field_type(ty, *field, &value)?)? })
    });
    Some(Term::new(Node::Con(record.definition.constructor, fields.collect::<Option<_>>()?)))
}
