//! Solving `?m xs = t`, where the arguments are distinct variables up to η (Miller's patterns).

use super::renaming::{Effort, Image, Obstacle, Renaming, ignored_argument};
use super::{Unified, are_parallel};
use crate::base::{ArgInfo, Relevance};
use crate::core::{Binder, Blocker, Elim, Env, Field, Level, MetaId, Node, Term, Val, Value, arguments};
use crate::elab::Elaborator;
use crate::elab::context::Ctx;
use crate::elab::meta::{Role, meta_term, under_binders};

impl Elaborator<'_> {
    /// The outer error is a solution of the wrong sort. After an obstacle the meta may have been
    /// expanded, or others pruned, so that another attempt fares better.
    pub(super) fn assign(
        &mut self,
        ctx: &Ctx,
        flex: &Val,
        value: &Val,
        effort: Effort,
    ) -> Unified<Result<(), Obstacle>> {
        let Value::Flex(meta, scope, spine) = &**flex else { return Ok(Err(Obstacle::Wait)) };
        if self.is_solved(*meta) || matches!(self.meta(*meta).role, Role::Pending | Role::Generalized) {
            return Ok(Err(Obstacle::Wait));
        }
        if spine.iter().any(|elim| matches!(elim, Elim::Project(_))) {
            self.expand_meta(*meta);
            return Ok(Err(Obstacle::Wait));
        }
        let Some(renaming) = self.invert(ctx, *meta, scope, spine) else {
            self.prune_unused(ctx, flex, value, effort);
            return Ok(Err(Obstacle::Wait));
        };
        let body = match self.rename(&renaming, value, effort) {
            Ok(body) if !self.is_solved(*meta) => body,
            Ok(_) => return Ok(Err(Obstacle::Wait)),
            Err(obstacle) => {
                let obstacle = if renaming.has_neutral_arguments { Obstacle::Wait } else { obstacle };
                if renaming.is_ambiguous() {
                    self.prune_unused(ctx, flex, value, effort);
                }
                return Ok(Err(obstacle));
            }
        };
        let binders = spine.iter().filter_map(|elim| match elim {
            Elim::Apply(info, argument) => {
                let variable = self.ev().force(argument).as_var().and_then(|level| ctx.variable(level));
                Some(Binder {
                    name: variable.map_or_else(|| "x".into(), |variable| variable.binder.name.clone()),
                    info: *info,
                })
            }
            Elim::Project(_) => None,
        });
        self.set_solution(*meta, under_binders(binders.collect(), body));
        self.check_sort_of_solution(*meta).map(Ok)
    }

    /// Where the arguments are no pattern, the meta may still forget the variables that `value` does not mention.
    fn prune_unused(&mut self, ctx: &Ctx, flex: &Val, value: &Val, effort: Effort) -> Option<()> {
        let Value::Flex(meta, scope, spine) = &**flex else { return None };
        (effort == Effort::Unfolded && !self.is_solved(*meta)).then_some(())?;
        let (ev, size) = (self.ev(), ctx.size());
        let given = scope.to_vec().into_iter().chain(arguments(spine).cloned()).zip((0..).map(Level));
        let given: Vec<(Val, Level)> = given
            .filter(|(_, position)| self.may_mention(*meta, *position))
            .map(|(argument, position)| (ev.whnf(&argument), position))
            .collect();
        (!given.iter().any(|(argument, _)| self.is_matchable(argument))).then_some(())?;
        let mut is_needed = vec![false; size.position()];
        let need = |is_needed: &mut [bool], value: &Val| {
            self.rigid_variables(size, value).into_iter().for_each(|level| is_needed[level.position()] = true)
        };
        // This is a guess, so the normal form, which mentions less, is the last resort.
        let is_last_resort = self.urgency == crate::elab::constraint::Urgency::Final;
        let in_value = if is_last_resort { ev.normalise(size, value) } else { ev.quote(size, value) };
        let in_value = in_value.variables(size, |meta, level| !self.meta(meta).pruned.contains(&level));
        let is_lost = |argument: &Val| match &**argument {
            Value::Var(level, _) => !in_value.contains(level),
            Value::Def(_) | Value::Pi(..) | Value::Sort(_) => {
                self.is_rigid(argument)
                    && self.rigid_variables(size, argument).iter().any(|level| !in_value.contains(level))
            }
            _ => false,
        };
        let kept = given.iter().map(|(argument, _)| argument).filter(|argument| !is_lost(argument));
        in_value.iter().for_each(|level| is_needed[level.position()] = true);
        kept.chain(&self.type_of_neutral(ctx, flex)).for_each(|value| need(&mut is_needed, value));
        for (variable, level) in ctx.variables.iter().zip((0..size.position()).rev()) {
            if is_needed[level] {
                need(&mut is_needed, &variable.ty);
            }
        }
        let is_unused = |argument: &Val| {
            is_lost(argument) && argument.as_var().is_none_or(|level| is_needed.get(level.position()) == Some(&false))
        };
        let positions: Vec<Level> =
            given.iter().filter(|(argument, _)| is_unused(argument)).map(|(_, position)| *position).collect();
        let (ctx, binders, ty) = self.enter_pruned(*meta, &positions)?;
        let successor = self.successor_meta(*meta, ctx, ty, &positions);
        self.set_solution(*meta, under_binders(binders, meta_term(successor)));
        Some(())
    }

    /// A solution could take this weak head normal form apart, and so drop another argument where it is given.
    pub(super) fn is_matchable(&self, argument: &Val) -> bool {
        let ev = self.ev();
        match &**argument {
            Value::Con(_, spine) if ev.built_record(argument).is_some() => {
                arguments(spine).any(|field| ev.budget.deeper(|| self.is_matchable(&ev.whnf(field))))
            }
            Value::Con(..) | Value::Lit(_) => true,
            Value::Lam(_) => ev.contracted(Level(u32::MAX), argument).is_none(),
            _ => !self.is_rigid(argument),
        }
    }

    /// The variables that a value mentions outside the arguments of metas.
    pub(super) fn rigid_variables(&self, size: Level, value: &Val) -> Vec<Level> {
        let term = self.ev().quote(size, value);
        let (mut found, mut pending) = (Vec::new(), vec![(&term, 0)]);
        while let Some((term, binders)) = pending.pop() {
            match term.node() {
                Node::Var(index) => found
                    .extend(index.0.checked_sub(binders).and_then(|index| size.0.checked_sub(index + 1)).map(Level)),
                Node::Meta(..) => {}
                Node::App(head, _) if matches!(head.node(), Node::Meta(..)) => {}
                _ => term.for_each_child(|child, more| pending.push((child, binders + more))),
            }
        }
        found
    }

    /// `None` if the arguments are no pattern.
    fn invert(&self, ctx: &Ctx, meta: MetaId, scope: &Env, spine: &[Elim<Val>]) -> Option<Renaming> {
        let info = self.meta(meta);
        let mut renaming =
            Renaming::new(ctx.size(), Level(scope.size().0 + spine.len() as u32), Some((meta, info.ctx.clone())));
        renaming.source_ctx = Some(ctx.clone());
        let (mut rest, mut variables) = (scope, info.ctx.variables.iter());
        let mut given: Vec<(Level, ArgInfo, &Val)> = Vec::new();
        while !(rest.is_identity() && rest.size() <= ctx.size())
            && let Some(((earlier, value), variable)) = rest.split_last().zip(variables.next())
        {
            let position = earlier.size();
            if !variable.is_defined && !info.pruned.contains(&position) {
                let relevance = info.ctx.relevance_of(position, variable.binder.info.relevance);
                given.push((position, ArgInfo { relevance, ..variable.binder.info }, value));
            }
            rest = earlier;
        }
        renaming.shared = rest.size();
        renaming.excluded = info.pruned.iter().copied().filter(|level| *level < rest.size()).collect();
        for (elim, position) in spine.iter().zip(scope.size().0..) {
            if let Elim::Apply(info, value) = elim {
                given.push((Level(position), *info, value));
            }
        }
        for (position, info, value) in given {
            self.invert_argument(
                &mut renaming,
                Image { position, path: Vec::new(), relevance: info.relevance },
                value,
            )?;
        }
        Some(renaming)
    }

    fn invert_argument(&self, renaming: &mut Renaming, image: Image, value: &Val) -> Option<()> {
        let ev = self.ev();
        let value = ev.whnf(value);
        if let Some(level) = ev.contracted(renaming.source, &value) {
            renaming.add(level, Vec::new(), image);
            return Some(());
        }
        if let Some(record) = ev.built_record(&value) {
            return record.fields.iter().try_for_each(|(binder, field)| {
                let path = image.path.iter().copied().chain([*field]).collect();
                let image =
                    Image { position: image.position, path, relevance: image.relevance.max(binder.info.relevance) };
                ev.budget.spend().then_some(())?;
                ev.budget.deeper(|| self.invert_argument(renaming, image, &ev.project(value.clone(), *field)))
            });
        }
        match &*value {
            Value::Var(level, spine) => {
                let field = |elim: &Elim<Val>| if let Elim::Project(field) = elim { Some(*field) } else { None };
                let path: Vec<Field> = spine.iter().map_while(field).collect();
                if path.len() == spine.len() {
                    renaming.add(*level, path, image);
                } else if image.relevance != Relevance::Irrelevant {
                    // A solution that does not mention the head cannot use this argument.
                    renaming.has_neutral_arguments = true;
                    renaming.add_ambiguous(*level, path);
                }
            }
            _ if image.relevance == Relevance::Irrelevant => {}
            _ => return None,
        }
        Some(())
    }

    /// `?m xs = ?m ys`: the meta ignores the places where they are different variables.
    pub(super) fn unify_same_meta(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified {
        let ev = self.ev();
        let (Value::Flex(meta, here, xs), Value::Flex(_, there, ys)) = (&**left, &**right) else { return Ok(()) };
        if ev.look_alike(left, right) {
            return Ok(());
        }
        if xs.iter().chain(ys).any(|elim| matches!(elim, Elim::Project(_))) && self.expand_meta(*meta).is_some() {
            return self.unify(ctx, ty, left, right);
        }
        let ev = self.ev();
        let all = |scope: &Env, spine: &[Elim<Val>]| -> Vec<Val> {
            scope.to_vec().into_iter().chain(arguments(spine).cloned()).collect()
        };
        let pairs = all(here, xs).into_iter().zip(all(there, ys)).zip((0..).map(Level));
        let differing: Vec<((Val, Val), Level)> = pairs
            .filter(|((x, y), position)| self.may_mention(*meta, *position) && ev.plainly_equal(x, y).is_err())
            .collect();
        let are_variables =
            differing.iter().all(|((x, y), _)| ev.whnf(x).as_var().is_some() && ev.whnf(y).as_var().is_some());
        let positions: Vec<Level> = differing.iter().map(|(_, position)| *position).collect();
        if !(are_parallel(xs, ys) && are_variables && (positions.is_empty() || self.prune(*meta, &positions).is_some()))
        {
            self.wait_for_any(ctx, ty, left, right);
        }
        Ok(())
    }

    /// Positions past the meta's context are those of its spine.
    pub(super) fn may_mention(&self, meta: MetaId, position: Level) -> bool {
        let info = self.meta(meta);
        !info.pruned.contains(&position) && !info.ctx.variable(position).is_some_and(|variable| variable.is_defined)
    }

    /// The context that has these positions of a meta's context and spine, the binders that it adds, and the type there.
    fn enter_pruned(&self, meta: MetaId, positions: &[Level]) -> Option<(Ctx, Vec<Binder>, Option<Val>)> {
        let info = self.meta(meta);
        if !matches!(info.role, Role::Inferred | Role::Hole) {
            return None;
        }
        let wanted = (positions.last()?.position() + 1).saturating_sub(info.ctx.size().position());
        let (ctx, binders, ty) = match self.enter_meta_type(meta, wanted) {
            Some((ctx, binders, ty)) => (ctx, binders, Some(ty)),
            None => (info.ctx.clone(), Vec::new(), None),
        };
        (binders.len() == wanted).then_some((ctx, binders, ty))
    }

    /// Solves a meta by one that ignores these positions, in order, of its context and spine.
    pub(super) fn prune(&mut self, meta: MetaId, positions: &[Level]) -> Option<()> {
        let (ctx, binders, ty) = self.enter_pruned(meta, positions)?;
        let ty = match ty {
            Some(ty) => {
                let mut renaming = Renaming::new(ctx.size(), ctx.size(), None);
                renaming.shared = ctx.size();
                renaming.excluded = positions.iter().copied().collect();
                Some(ctx.value(&self.rename(&renaming, &ty, Effort::Unfolded).ok()?))
            }
            None => None,
        };
        if self.is_solved(meta) {
            return Some(());
        }
        let (first, size) = (positions.first()?.0, ctx.size().0);
        let argument = |level: u32| {
            if positions.contains(&Level(level)) { ignored_argument() } else { Term::var(size - 1 - level) }
        };
        let arguments =
            crate::core::MetaArguments { dropped: size - first, extra: (first..size).map(argument).collect() };
        let successor = self.successor_meta(meta, ctx, ty, positions);
        self.set_solution(meta, under_binders(binders, Term::new(Node::Meta(successor, arguments))));
        Some(())
    }

    /// Whether a weak head normal form will keep its head whatever is solved.
    pub(super) fn is_rigid(&self, value: &Val) -> bool {
        self.ev().blocker(value) != Blocker::Underapplied && self.blockers(value).is_none()
    }
}
