//! Pruning: a meta gives way to one that ignores the arguments which no solution could use.

use super::occurs::OccursCheck;
use super::renaming::{Effort, Renaming, ignored_argument};
use super::{Unified, Unifier, are_parallel};
use crate::core::{Binder, Elim, Env, Evaluator, Level, MetaArguments, MetaId, Node, Term, Val, Value, arguments};
use crate::elab::constraint::SolveMode;
use crate::elab::context::Ctx;
use crate::elab::meta::{MetaKind, meta_term, under_binders};

impl Unifier<'_> {
    /// Solves a meta by one that ignores these positions, in order, of its context and spine.
    pub(super) fn prune(&mut self, meta: MetaId, positions: &[Level]) -> Option<()> {
        let (ctx, binders, ty) = self.enter_pruned(meta, positions)?;
        let ty = match ty {
            Some(ty) => {
                let mut renaming = Renaming::new(ctx.size(), ctx.size(), None);
                renaming.shared = ctx.size();
                renaming.excluded = positions.iter().copied().collect();
                Some(ctx.value(&OccursCheck::new(self, &renaming).rename(&ty, Effort::Unfolded).ok()?))
            }
            None => None,
        };
        if self.metas.is_solved(meta) {
            return Some(());
        }
        let (first, size) = (positions.first()?.0, ctx.size().0);
        let argument = |level: u32| {
            if positions.contains(&Level(level)) { ignored_argument() } else { Term::var(size - 1 - level) }
        };
        let arguments = MetaArguments { dropped: size - first, extra: (first..size).map(argument).collect() };
        let successor = self.successor_meta(meta, ctx, ty, positions);
        self.set_solution(meta, under_binders(binders, Term::new(Node::Meta(successor, arguments))));
        Some(())
    }

    /// The context that has these positions of a meta's context and spine, the binders that it adds, and the type there.
    fn enter_pruned(&self, meta: MetaId, positions: &[Level]) -> Option<(Ctx, Vec<Binder>, Option<Val>)> {
        let info = self.metas.get(meta);
        if !matches!(info.kind, MetaKind::Inferred | MetaKind::Hole) {
            return None;
        }
        let wanted = (positions.last()?.position() + 1).saturating_sub(info.ctx.size().position());
        let (ctx, binders, ty) = match self.inspector().enter_meta_type(meta, wanted) {
            Some((ctx, binders, ty)) => (ctx, binders, Some(ty)),
            None => (info.ctx.clone(), Vec::new(), None),
        };
        (binders.len() == wanted).then_some((ctx, binders, ty))
    }

    /// Where the arguments are no pattern, the meta may still forget the variables that `value` does not mention.
    pub(super) fn prune_unused(&mut self, ctx: &Ctx, flex: &Val, value: &Val, effort: Effort) -> Option<()> {
        let Value::Flex(meta, scope, spine) = &**flex else { return None };
        if effort == Effort::Folded || self.metas.is_solved(*meta) {
            return None;
        }
        let (ev, size) = (self.ev(), ctx.size());
        let given = scope.to_vec().into_iter().chain(arguments(spine).cloned()).zip((0..).map(Level));
        let given: Vec<(Val, Level)> = given
            .filter(|(_, position)| self.metas.get(*meta).may_mention(*position))
            .map(|(argument, position)| (ev.whnf(&argument), position))
            .collect();
        if given.iter().any(|(argument, _)| self.inspector().is_matchable(argument)) {
            return None;
        }
        let is_last_resort = self.constraints.mode == SolveMode::Defaulting;
        // The level of a sort may mention anything until it is solved. A family that gives sorts is taken to be constant.
        if is_last_resort && matches!(&**value, Value::Sort(_)) && !spine.is_empty() {
            let positions: Vec<Level> = (scope.size().0..).take(spine.len()).map(Level).collect();
            return self.prune(*meta, &positions);
        }
        let mut is_needed = vec![false; size.position()];
        let need = |is_needed: &mut [bool], value: &Val| {
            rigid_variables(ev, size, value).into_iter().for_each(|level| is_needed[level.position()] = true)
        };
        // This is a guess, so the normal form, which mentions less, is the last resort.
        let in_value = if is_last_resort { ev.normalise(size, value) } else { ev.quote(size, value) };
        let in_value = in_value.variables(size, |meta, level| !self.metas.get(meta).pruned.contains(&level));
        let is_lost = |argument: &Val| match &**argument {
            Value::Var(level, _) => !in_value.contains(level),
            Value::Def(_) | Value::Pi(..) | Value::Sort(_) => {
                self.inspector().is_rigid(argument)
                    && rigid_variables(self.ev(), size, argument).iter().any(|level| !in_value.contains(level))
            }
            _ => false,
        };
        let kept = given.iter().map(|(argument, _)| argument).filter(|argument| !is_lost(argument));
        in_value.iter().for_each(|level| is_needed[level.position()] = true);
        kept.chain(&self.inspector().type_of_neutral(ctx, flex)).for_each(|value| need(&mut is_needed, value));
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

    /// Whatever the arguments of `flex` are, the metas in `value` cannot use a variable that none of them mentions.
    pub(super) fn prune_other_side(&mut self, ctx: &Ctx, flex: &Val, value: &Val) {
        let size = ctx.size();
        let mentioned = self.ev().quote(size, flex).variables(size, |_, _| true);
        let mut renaming = Renaming::new(size, size, None);
        renaming.shared = size;
        renaming.excluded = (0..size.0).map(Level).filter(|level| !mentioned.contains(level)).collect();
        if !renaming.excluded.is_empty() {
            // Only the pruning on the way matters.
            let _ = OccursCheck::new(self, &renaming).rename(value, Effort::Unfolded);
        }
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
            .filter(|((x, y), position)| {
                self.metas.get(*meta).may_mention(*position) && ev.plainly_equal(x, y).is_err()
            })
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
}

/// The variables that a value mentions outside the arguments of metas.
pub(super) fn rigid_variables(ev: Evaluator, size: Level, value: &Val) -> Vec<Level> {
    let term = ev.quote(size, value);
    let (mut found, mut pending) = (Vec::new(), vec![(&term, 0)]);
    while let Some((term, binders)) = pending.pop() {
        match term.node() {
            Node::Var(index) => {
                found.extend(index.0.checked_sub(binders).and_then(|index| size.0.checked_sub(index + 1)).map(Level))
            }
            Node::Meta(..) => {}
            Node::App(head, _) if matches!(head.node(), Node::Meta(..)) => {}
            _ => term.for_each_child(|child, more| pending.push((child, binders + more))),
        }
    }
    found
}
