//! Moving a value into the context of a meta: the occurs check and the scope check.

use super::renaming::{Effort, Obstacle, Position, Renamed, Renaming, ignored_argument};
use crate::base::{Builtin, DefId, Relevance};
use crate::core::{Arg, Binder, Elim, Env, Level, Max, MetaArguments, MetaId, Node, Sort, Term, Val, Value};
use crate::elab::Elaborator;
use crate::elab::constraint::Urgency;

impl Elaborator<'_> {
    pub(super) fn rename(&mut self, renaming: &Renaming, value: &Val, effort: Effort) -> Renamed {
        self.rename_at(
            renaming,
            Position { size: renaming.source, effort, is_rigid: true, relevance: Relevance::Relevant },
            value,
        )
    }

    /// Like `rename`, but it prunes nothing. A variable that does not map is `Escape` where it is rigid.
    pub(super) fn rename_without_pruning(&mut self, renaming: &Renaming, value: &Val) -> Renamed {
        let snapshot = self.snapshot();
        let before = self.progress;
        let renamed = self.rename(renaming, value, Effort::Unfolded);
        if self.progress == before {
            self.keep(snapshot);
            return renamed;
        }
        self.undo(snapshot);
        renamed.and(Err(Obstacle::Wait))
    }

    fn rename_at(&mut self, renaming: &Renaming, at: Position, value: &Val) -> Renamed {
        let budget = self.budget;
        if !budget.spend() {
            return Err(Obstacle::Wait);
        }
        let value = self.ev().force(value);
        budget.deeper(|| match &*value {
            Value::Var(level, spine) => match renaming.variable(at, *level, spine) {
                Ok((head, rest)) => Ok(head.eliminate(self.rename_spine(renaming, at, rest)?)),
                Err(obstacle) => {
                    let has_parts = renaming.maps_part_of(*level, spine);
                    let ctx = renaming.source_ctx.as_ref().filter(|_| at.is_rigid || has_parts);
                    let ty = ctx.and_then(|ctx| self.type_of_neutral(ctx, &value)).ok_or(obstacle)?;
                    match has_parts.then(|| self.by_fields(&ty, &value)).flatten() {
                        Some(expanded) => self.rename_at(renaming, at, &expanded).map_err(|_| obstacle),
                        None => self.only_value(&ty).ok_or(obstacle),
                    }
                }
            },
            Value::Def(call) if self.sig.is_builtin(call.def, Builtin::LevelMax) && call.elims().len() == 2 => {
                self.rename_level(renaming, at, &value)
            }
            Value::UniverseLevel(_) => self.rename_level(renaming, at, &value),
            Value::Def(_) => self.rename_call(renaming, at, &value),
            Value::Flex(meta, scope, spine) => match self.rename_meta(renaming, at, *meta, scope, spine)? {
                Some(term) => Ok(term),
                None => self.rename_at(renaming, at, &value),
            },
            Value::Con(constructor, spine) => {
                let arguments = self.rename_spine(renaming, at, spine)?.into_iter().filter_map(|elim| match elim {
                    Elim::Apply(info, value) => Some(Arg { info, value }),
                    Elim::Project(_) => None,
                });
                Ok(Term::new(Node::Con(*constructor, arguments.collect())))
            }
            Value::Lam(closure) | Value::Pi(_, closure) => {
                let domain =
                    if let Value::Pi(domain, _) = &*value { Some(self.rename_at(renaming, at, domain)?) } else { None };
                let body = self.ev().instantiate(closure, Val::var(at.size));
                let body = self.rename_at(renaming, Position { size: at.size.next(), ..at }, &body)?;
                let binder = closure.binder().clone();
                Ok(match domain {
                    Some(domain) => Term::pi(binder, domain, body),
                    None => Term::lam(binder, body),
                })
            }
            Value::Sort(Sort::Set(level)) => {
                let level = self.rename_at(renaming, at.within(Relevance::ShapeIrrelevant), level)?;
                Ok(Term::new(Node::Sort(Sort::Set(level))))
            }
            Value::Sort(_) | Value::Lit(_) | Value::Error | Value::Delayed(_) => Ok(self.ev().quote(at.size, &value)),
        })
    }

    /// A value of a record type with η, as the record of its projections.
    fn by_fields(&self, ty: &Val, value: &Val) -> Option<Val> {
        let ev = self.ev();
        let record = ev.as_record(ty).filter(|record| record.definition.has_eta())?.definition;
        let fields = record.fields.iter().map(|(binder, field)| (binder.info, ev.project(value.clone(), *field)));
        Some(Val::con(record.constructor, fields))
    }

    /// The closed term that every value of this type equals.
    fn only_value(&self, ty: &Val) -> Option<Term> {
        let ev = self.ev();
        if !ev.is_singleton(ty) {
            return None;
        }
        if let Some((_, codomain)) = ev.as_pi(ty) {
            return Some(Term::lam(
                codomain.binder().clone(),
                self.only_value(&ev.instantiate(&codomain, ev.budget.unseen_variable()))?,
            ));
        }
        let Some(record) = ev.as_record(ty) else { return self.sig.builtin(Builtin::SizeInfinity).map(Term::def) };
        let value = ev.budget.unseen_variable();
        let fields = record.definition.fields.iter().map(|(binder, field)| {
            Some(Arg { info: binder.info, value: self.only_value(&ev.field_type(ty, *field, &value)?)? })
        });
        Some(Term::new(Node::Con(record.definition.constructor, fields.collect::<Option<_>>()?)))
    }

    /// Levels are kept in normal form, so that solutions do not grow.
    fn rename_level(&mut self, renaming: &Renaming, at: Position, value: &Val) -> Renamed {
        let max = self.ev().level(value);
        let mut atoms = Vec::with_capacity(max.atoms.len());
        for (atom, offset) in &max.atoms {
            // `?l = ?l ⊔ a` is no cycle.
            let renamed = self.rename_at(renaming, at, atom);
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

    fn rename_call(&mut self, renaming: &Renaming, at: Position, value: &Val) -> Renamed {
        let Value::Def(call) = &**value else { return Err(Obstacle::Wait) };
        let head = || Term::new(Node::Def(call.def, call.span));
        self.require_usable_in(renaming, at, call.def)?;
        let is_inert = self.sig.def(call.def).is_some_and(|def| def.is_inert());
        if is_inert {
            return Ok(head().eliminate(self.rename_spine(renaming, at, &call.elims())?));
        }
        match self.rename_spine(renaming, Position { effort: Effort::Folded, ..at.flexible() }, &call.elims()) {
            Ok(elims) => return Ok(head().eliminate(elims)),
            Err(obstacle) if at.effort == Effort::Folded => return Err(obstacle),
            Err(_) => {}
        }
        let whnf = self.ev().whnf(value);
        let Value::Def(stuck) = &*whnf else { return self.rename_at(renaming, at, &whnf) };
        if let Some(info) = self.ev().awaited_argument(&whnf) {
            let body = self.ev().apply(whnf.clone(), info, Val::var(at.size));
            let body = self.rename_at(renaming, Position { size: at.size.next(), ..at }, &body)?;
            return Ok(Term::lam(Binder { name: "x".into(), info }, body));
        }
        let at = if self.is_rigid(&whnf) { at } else { at.flexible() };
        Ok(Term::new(Node::Def(stuck.def, stuck.span)).eliminate(self.rename_spine(renaming, at, &stuck.elims())?))
    }

    fn rename_spine(&mut self, renaming: &Renaming, at: Position, spine: &[Elim<Val>]) -> Renamed<Vec<Elim<Term>>> {
        let mut elims = Vec::with_capacity(spine.len());
        for elim in spine {
            elims.push(match elim {
                Elim::Apply(info, argument) => {
                    Elim::Apply(*info, self.rename_at(renaming, at.within(info.relevance), argument)?)
                }
                Elim::Project(field) => {
                    self.require_usable_in(renaming, at, field.def).map(|()| Elim::Project(*field))?
                }
            });
        }
        Ok(elims)
    }

    /// An irrelevant definition or field is no part of the solution of a relevant meta.
    fn require_usable_in(&self, renaming: &Renaming, at: Position, id: DefId) -> Renamed<()> {
        let is_relevant = !at.is_irrelevant()
            && renaming.solving.as_ref().is_some_and(|(_, ctx)| ctx.usable.position != Relevance::Irrelevant);
        if is_relevant && self.sig.is_irrelevant(id) { Err(Obstacle::Wait) } else { Ok(()) }
    }

    /// `None` if the meta was pruned or expanded, so that it must be looked at again.
    fn rename_meta(
        &mut self,
        renaming: &Renaming,
        at: Position,
        meta: MetaId,
        scope: &Env,
        spine: &[Elim<Val>],
    ) -> Renamed<Option<Term>> {
        if renaming.solving.as_ref().is_some_and(|(solving, _)| *solving == meta) {
            return if spine.is_empty() { at.refuse(Obstacle::Cycle) } else { Err(Obstacle::Wait) };
        }
        let kept = self.common_prefix(renaming, at, meta, scope);
        let mut values: Vec<&Val> = std::iter::successors(scope.split_last(), |(rest, _)| rest.split_last())
            .take((scope.size().0 - kept.0) as usize)
            .map(|(_, value)| value)
            .collect();
        values.reverse();
        self.budget.spend_many(values.len() as u64);
        let mut doomed = Vec::new();
        let mut obstacle = None;
        let mut rename = |this: &mut Self, position: Level, at: Position, value: &Val| {
            this.rename_at(renaming, at.flexible(), value).unwrap_or_else(|found| {
                if this.must_go(renaming, at, value) {
                    doomed.push(position)
                } else {
                    obstacle = Some(found)
                }
                Term::error()
            })
        };
        let mut extra = Vec::with_capacity(values.len());
        for (&value, position) in values.iter().zip((kept.0..).map(Level)) {
            let at = at.within(self.meta(meta).ctx.relevance_at(position));
            extra.push(if self.may_mention(meta, position) {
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
        if self.is_solved(meta) {
            return Ok(None);
        }
        if !doomed.is_empty() {
            let has_projection = spine.iter().any(|elim| matches!(elim, Elim::Project(_)));
            let given = values.into_iter().chain(crate::core::arguments(spine)).zip((kept.0..).map(Level));
            let mut given = given.filter(|(_, position)| self.may_mention(meta, *position));
            let may_prune = at.is_rigid
                && !renaming.has_neutral_arguments
                && (self.urgency == Urgency::Final
                    || !given.any(|(value, _)| self.is_matchable(&self.ev().whnf(value))));
            let changed =
                may_prune && if has_projection { self.expand_meta(meta) } else { self.prune(meta, &doomed) }.is_some();
            return if changed { Ok(None) } else { Err(Obstacle::Wait) };
        }
        let dropped = at.size.0 - renaming.source.0 + renaming.target.0 - kept.0;
        obstacle.map_or_else(
            || Ok(Some(Term::new(Node::Meta(meta, MetaArguments { dropped, extra: extra.into() })).eliminate(elims))),
            Err,
        )
    }

    /// How much of a meta's scope maps to itself.
    fn common_prefix(&self, renaming: &Renaming, at: Position, meta: MetaId, scope: &Env) -> Level {
        let mut identity = scope;
        while !identity.is_identity() {
            identity = identity.without_last(1);
        }
        let info = self.meta(meta);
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
    fn must_go(&self, renaming: &Renaming, at: Position, value: &Val) -> bool {
        let ev = self.ev();
        let value = ev.whnf(value);
        let is_lost = |level: Level, spine: &[Elim<Val>]| {
            matches!(
                renaming.variable(
                    Position { is_rigid: true, relevance: Relevance::ShapeIrrelevant, ..at },
                    level,
                    spine
                ),
                Err(Obstacle::Escape(_))
            )
        };
        match &*value {
            Value::Var(level, spine) => is_lost(*level, spine),
            Value::Con(constructor, spine) if self.sig.eta_record_of(*constructor).is_some() => {
                !spine.is_empty()
                    && crate::core::arguments(spine).all(|field| ev.budget.deeper(|| self.must_go(renaming, at, field)))
            }
            Value::Def(_) | Value::Pi(..) | Value::Sort(_) if self.is_rigid(&value) => {
                self.rigid_variables(at.size, &value).into_iter().any(|level| is_lost(level, &[]))
            }
            _ => ev.contracted(renaming.source, &value).is_some_and(|level| is_lost(level, &[])),
        }
    }
}
