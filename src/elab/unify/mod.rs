//! Unification: conversion that solves metas, and puts aside what it cannot decide yet.
//!
//! The first attempt ignores types. Only if it fails are the values compared again with their
//! types, which adds one rule: all values of a type such as `⊤` are equal.

mod assign;
mod inversion;
mod level_universe;
mod levels;
mod occurs;
mod pruning;
mod renaming;
mod sorts;
#[cfg(test)]
mod tests;
mod unknowns;

pub(super) use inversion::Inverses;

use super::Cause;
use super::constraint::{ConstraintId, Constraints, Goal, Judgement, Knowledge, SolveMode};
use super::context::Ctx;
use super::inspect::{Inspector, is_level_type, metas_in};
use super::meta::{MetaKind, Metas};
use super::trail::Backtrack;
use crate::base::{ArgInfo, DefId, Options};
use crate::core::{Binder, Budget, DefKind, Elim, Evaluator, Field, MetaId, Signature, Sort, Val, Value};
use renaming::{Effort, Obstacle};

/// Solves metas and postpones judgements. It changes no definition, and knows nothing of the errors so far.
pub(super) struct Unifier<'u> {
    pub sig: &'u Signature,
    pub options: &'u Options,
    pub budget: &'u Budget,
    pub metas: &'u mut Metas,
    pub constraints: &'u mut Constraints,
    inverses: &'u mut Inverses,
    /// The definitions that may still change.
    unfinished: &'u [DefId],
    conversion: Conversion,
    inversion_depth: u32,
    /// An equation between levels that has metas waits even if no solution could make it hold.
    spares_open_levels: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Conversion {
    Untyped,
    TypeDirected,
}

/// The innermost values that differ.
pub(super) struct Clash {
    pub ctx: Ctx,
    pub left: Val,
    pub right: Val,
    pub conflict: Conflict,
}

pub(super) enum Conflict {
    Unequal(Cause),
    /// The values are the sort of this type, and the smaller one that it has to fit.
    TooLarge(Val),
}

pub(super) type Unified<T = ()> = Result<T, Box<Clash>>;

/// The last pair of a spine, which is compared by a loop so that a long list needs no stack.
type Remainder = Option<(Option<Val>, Val, Val)>;

pub(super) fn clash<T>(ctx: &Ctx, left: &Val, right: &Val, cause: Cause) -> Unified<T> {
    Err(Box::new(Clash {
        ctx: ctx.clone(),
        left: left.clone(),
        right: right.clone(),
        conflict: Conflict::Unequal(cause),
    }))
}

impl<'u> Unifier<'u> {
    pub fn new(
        sig: &'u Signature,
        options: &'u Options,
        budget: &'u Budget,
        metas: &'u mut Metas,
        constraints: &'u mut Constraints,
        inverses: &'u mut Inverses,
        unfinished: &'u [DefId],
    ) -> Self {
        Unifier {
            sig,
            options,
            budget,
            metas,
            constraints,
            inverses,
            unfinished,
            conversion: Conversion::Untyped,
            inversion_depth: 0,
            spares_open_levels: false,
        }
    }

    pub fn ev(&self) -> Evaluator<'_> {
        self.metas.evaluator(self.sig, self.budget)
    }

    pub fn inspector(&self) -> Inspector<'_> {
        Inspector {
            ev: self.ev(),
            options: self.options,
            metas: self.metas,
            awaits_clauses: self.constraints.has_postponed_clauses(),
        }
    }

    pub fn knowledge(&self) -> Knowledge {
        Knowledge { solved_metas: self.metas.progress(), revision: self.sig.revision() }
    }

    pub fn postpone(&mut self, ctx: &Ctx, goal: Goal, blockers: impl IntoIterator<Item = MetaId>) -> ConstraintId {
        self.constraints.postpone(ctx, goal, self.knowledge(), blockers)
    }

    /// Makes two values equal, now or by a constraint. With no type, it is not known or the values are types.
    pub fn equate(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified {
        match self.convert(Conversion::Untyped, ctx, ty, left, right) {
            // A solution of the wrong sort stays in place, so a second attempt would not see the fault.
            Err(found) if !matches!(found.conflict, Conflict::Unequal(Cause::SortOf(_))) => {
                self.convert(Conversion::TypeDirected, ctx, ty, left, right)
            }
            outcome => outcome,
        }
    }

    /// Equates types as far as Agda does when it asks which of two instances is more specific.
    pub fn equate_but_for_open_levels(&mut self, ctx: &Ctx, left: &Val, right: &Val) -> Unified {
        let outer = std::mem::replace(&mut self.spares_open_levels, true);
        let outcome = self.equate(ctx, None, left, right);
        self.spares_open_levels = outer;
        outcome
    }

    fn convert(&mut self, conversion: Conversion, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified {
        let (outer, budget) = (std::mem::replace(&mut self.conversion, conversion), self.budget);
        let outcome = budget.comparing(|| self.unify(ctx, ty, left, right));
        self.conversion = outer;
        outcome
    }

    /// Tries a judgement that was postponed.
    pub fn judge(&mut self, ctx: &Ctx, judgement: Judgement) -> Unified {
        match judgement {
            Judgement::Equal { ty, left, right } if self.constraints.mode == SolveMode::Postponing => {
                self.equate(ctx, ty.as_ref(), &left, &right)
            }
            Judgement::Equal { ty, left, right } => {
                self.convert(Conversion::TypeDirected, ctx, ty.as_ref(), &left, &right)
            }
            Judgement::HasSort { ty, sort } => self.require_sort(ctx, &ty, &sort),
            Judgement::Fits { ty, sort } => self.require_fit(ctx, &ty, &sort),
            Judgement::AtMost { ty, upper, .. } => self.require_fit(ctx, &ty, &Val::sort(Sort::Set(upper))),
            Judgement::SortOfSolution(meta) => self.check_sort_of_solution(meta),
        }
    }

    /// Any judgement holds of the error value. The use is noted, and the block is refused if nobody reports an error.
    fn holds_by_error<'v>(&mut self, mut values: impl Iterator<Item = &'v Val>) -> bool {
        let has_error = values.any(|value| matches!(&**value, Value::Error));
        if has_error {
            self.constraints.note_error_equation();
        }
        has_error
    }

    fn unify(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified {
        let budget = self.budget;
        budget.deeper(|| {
            let mut next = self.unify_step(ctx, ty, left, right)?;
            while let Some((ty, left, right)) = next {
                next = self.unify_step(ctx, ty.as_ref(), &left, &right)?;
            }
            Ok(())
        })
    }

    fn unify_step(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified<Remainder> {
        if left.is(right) {
            return Ok(None);
        }
        if !self.budget.spend() {
            return clash(ctx, &Val::error(), &Val::error(), Cause::Differ);
        }
        let ev = self.ev();
        let (left, right) = (ev.force(left), ev.force(right));
        if left.is(&right) || (self.conversion == Conversion::TypeDirected && ty.is_some_and(|ty| ev.is_singleton(ty)))
        {
            return Ok(None);
        }
        if self.confuses_level_universe(&left, &right) {
            return clash(ctx, &left, &right, Cause::Differ);
        }
        let is_settled = match (&*left, &*right) {
            (Value::Def(f), Value::Def(g)) => {
                f.def == g.def
                    && may_unfold(self.sig, f.def)
                    && (self.agree_folded(ctx, &left, &right) || self.unify_lossily(ctx, f, g))
            }
            (Value::Flex(..), Value::Def(_)) => self.assign(ctx, &left, &right, Effort::Folded)?.is_ok(),
            (Value::Def(_), Value::Flex(..)) => self.assign(ctx, &right, &left, Effort::Folded)?.is_ok(),
            _ => false,
        };
        if is_settled {
            return Ok(None);
        }
        let Some((left_whnf, right_whnf)) = self.ev().whnf_unless_equal(&left, &right) else { return Ok(None) };
        self.unify_heads(ctx, ty, &left_whnf, &right_whnf).map_err(|mut found| {
            if found.left.is(&left_whnf) && found.right.is(&right_whnf) {
                (found.left, found.right) = (left, right);
            }
            found
        })
    }

    /// Equal as they stand, and with nothing to learn: an irrelevant argument on one side may solve that on the other.
    fn agree_folded(&self, ctx: &Ctx, left: &Val, right: &Val) -> bool {
        let has_metas = || {
            let mut metas = Vec::new();
            [left, right].into_iter().for_each(|side| metas_in(self.ev(), ctx.size(), side, &mut metas));
            metas.iter().any(|meta| self.metas.get(*meta).ctx.is_irrelevant_argument())
        };
        self.ev().look_alike(left, right) && (self.ev().look_identical(left, right) || !has_metas())
    }

    fn unify_heads(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified<Remainder> {
        match (&**left, &**right) {
            _ if self.holds_by_error([left, right].into_iter()) => Ok(None),
            (Value::UniverseLevel(_), _) | (_, Value::UniverseLevel(_)) => {
                self.unify_levels(ctx, left, right).map(|()| None)
            }
            _ if self.inspector().is_flexible(left) || self.inspector().is_flexible(right) => {
                self.unify_flexible(ctx, ty, left, right)
            }
            (Value::Flex(m, _, xs), Value::Flex(n, _, ys)) if m == n && are_parallel(xs, ys) => {
                self.unify_spines(ctx, None, &[], xs, ys)
            }
            (Value::Sort(Sort::Set(a)), Value::Sort(Sort::Set(b))) => match self.unify_levels(ctx, a, b) {
                Err(found) if matches!(found.conflict, Conflict::Unequal(Cause::Differ)) => {
                    clash(ctx, left, right, Cause::Differ)
                }
                outcome => outcome.map(|()| None),
            },
            (Value::Sort(Sort::Omega(a)), Value::Sort(Sort::Omega(b))) if a == b => Ok(None),
            (Value::Sort(_), Value::Sort(_)) if self.options.type_in_type => Ok(None),
            (Value::Pi(a, f), Value::Pi(b, g)) => {
                if f.info() != g.info() {
                    return clash(
                        ctx,
                        left,
                        right,
                        if f.info().hiding == g.info().hiding { Cause::Relevance } else { Cause::Hiding },
                    );
                }
                self.unify(ctx, None, a, b)?;
                let mut inner = ctx.clone();
                let x = inner.push(if f.binder().name == "_" { g } else { f }.binder().clone(), a.clone());
                let (left, right) = (self.ev().instantiate(f, x.clone()), self.ev().instantiate(g, x));
                self.unify(&inner, None, &left, &right).map(|()| None)
            }
            (Value::Lit(x), Value::Lit(y)) if x == y => Ok(None),
            (Value::Lit(_), Value::Con(..)) | (Value::Con(..), Value::Lit(_)) => {
                let (a, b) = (self.ev().constructor_form(left.clone()), self.ev().constructor_form(right.clone()));
                if a.is(left) && b.is(right) {
                    clash(ctx, left, right, Cause::Differ)
                } else {
                    Ok(Some((ty.cloned(), a, b)))
                }
            }
            (Value::Con(c, xs), Value::Con(d, ys)) if c == d && xs.len() == ys.len() => {
                let head =
                    self.typed(ty).and_then(|ty| Some((Val::con(*c, []), self.ev().constructor_type_in(*c, ty)?)));
                self.unify_spines(ctx, head, &[], xs, ys)
            }
            (Value::Var(x, xs), Value::Var(y, ys)) if x == y && are_parallel(xs, ys) => {
                let head = self.typed(Some(x)).and_then(|x| Some((Val::var(*x), ctx.type_of(*x)?)));
                self.unify_spines(ctx, head, &[], xs, ys)
            }
            _ => self.unify_stuck(ctx, ty, left, right),
        }
    }

    fn typed<T>(&self, known: Option<T>) -> Option<T> {
        if self.conversion == Conversion::TypeDirected { known } else { None }
    }

    fn unify_stuck(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified<Remainder> {
        if self.unify_by_eta(ctx, ty, left, right)? {
            return Ok(None);
        }
        match (self.inspector().blockers(left), self.inspector().blockers(right)) {
            (None, None) if !is_pattern_lambda(self.sig, left) => {}
            (None, None) if self.ev().plainly_equal(left, right).is_err() => {}
            (None, None) => return Ok(None),
            _ if self.ev().plainly_equal(left, right).is_ok() => return Ok(None),
            (on_left, on_right) => {
                return self.unify_blocked(ctx, ty, [(left, on_left), (right, on_right)]).map(|()| None);
            }
        }
        if let (Value::Def(f), Value::Def(g)) = (&**left, &**right)
            && f.def == g.def
            && are_parallel(&f.elims(), &g.elims())
        {
            return self.unify_arguments(ctx, f.def, &f.elims(), &g.elims());
        }
        let is_level = |ty: Val| is_level_type(self.ev(), &ty);
        if self.options.type_in_type && self.inspector().type_of_neutral(ctx, left).is_some_and(is_level) {
            return Ok(None);
        }
        if self.conversion == Conversion::TypeDirected
            && ty.is_none()
            && self.inspector().type_of_neutral(ctx, left).is_some_and(|ty| self.ev().is_singleton(&ty))
        {
            return Ok(None);
        }
        if let Some(blockers) = self
            .typed(ty)
            .and_then(|ty| self.inspector().blockers(&self.ev().whnf(ty)))
            .filter(|metas| !metas.is_empty())
        {
            // The type may yet turn out to have one value.
            self.postpone(
                ctx,
                Goal::Holds(Judgement::Equal { ty: ty.cloned(), left: left.clone(), right: right.clone() }),
                blockers,
            );
            return Ok(None);
        }
        clash(ctx, left, right, Cause::Differ)
    }

    fn unify_arguments(
        &mut self,
        ctx: &Ctx,
        def: DefId,
        left: &[Elim<Val>],
        right: &[Elim<Val>],
    ) -> Unified<Remainder> {
        let head = self.typed(Some(def)).map(|def| (Val::def(def), self.ev().type_of_def(def)));
        let unused = self.sig.unused_arguments(def).to_vec();
        self.unify_spines(ctx, head, &unused, left, right)
    }

    /// Whether either side builds a function or a record, so that the two were compared part by part.
    fn unify_by_eta(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified<bool> {
        let ev = self.ev();
        if let Some(info) = ev.awaited_argument(left).or_else(|| ev.awaited_argument(right)) {
            return self.unify_functions(ctx, ty, info, left, right).map(|()| true);
        }
        let Some(record) = ev.built_record(left).or_else(|| ev.built_record(right)) else { return Ok(false) };
        let fields: Vec<(ArgInfo, Field)> = record.fields.iter().map(|(binder, field)| (binder.info, *field)).collect();
        for (info, field) in fields {
            let ev = self.ev();
            let field_type = self.typed(ty).and_then(|ty| ev.field_type(ty, field, left));
            let (x, y) = (ev.project(left.clone(), field), ev.project(right.clone(), field));
            if !info.is_irrelevant() {
                self.unify(ctx, field_type.as_ref(), &x, &y)?;
            } else if self.options.irrelevant_projections
                || [&x, &y].into_iter().any(|side| is_bare_meta(self.ev(), side))
            {
                self.unify_irrelevant(ctx, &x, &y);
            }
        }
        Ok(true)
    }

    fn unify_functions(&mut self, ctx: &Ctx, ty: Option<&Val>, info: ArgInfo, left: &Val, right: &Val) -> Unified {
        let ev = self.ev();
        let function = ty.and_then(|ty| ev.as_pi(ty));
        let name = [left, right].into_iter().find_map(|side| {
            if let Value::Lam(closure) = &**side { Some(closure.binder().name.clone()) } else { None }
        });
        let mut inner = ctx.clone();
        let domain = function.as_ref().map_or_else(Val::error, |(domain, _)| domain.clone());
        let x = inner.push(Binder { name: name.unwrap_or_else(|| "x".into()), info }, domain);
        let codomain = function.map(|(_, codomain)| ev.instantiate(&codomain, x.clone()));
        let (left, right) = (ev.apply(left.clone(), info, x.clone()), ev.apply(right.clone(), info, x));
        self.unify(&inner, codomain.as_ref(), &left, &right)
    }

    /// The spines are parallel. `head` is the value that they eliminate and its type, where types count.
    fn unify_spines(
        &mut self,
        ctx: &Ctx,
        mut head: Option<(Val, Val)>,
        unused: &[u32],
        left: &[Elim<Val>],
        right: &[Elim<Val>],
    ) -> Unified<Remainder> {
        for (position, pair) in left.iter().zip(right).enumerate() {
            if let (Elim::Apply(info, x), Elim::Apply(other, y)) = pair {
                let domain = head.as_ref().and_then(|(_, ty)| Some(self.ev().as_pi(ty)?.0));
                if unused.contains(&(position as u32)) {
                    // The two may even differ in type, unless the unused arguments before them agree.
                    let agree = |earlier: &u32| match (&left[*earlier as usize], &right[*earlier as usize]) {
                        (Elim::Apply(info, x), Elim::Apply(_, y)) => {
                            info.is_irrelevant() || self.ev().plainly_equal(x, y).is_ok()
                        }
                        _ => false,
                    };
                    if info.is_irrelevant() && unused.iter().filter(|earlier| **earlier < position as u32).all(agree) {
                        self.unify_irrelevant(ctx, x, y);
                    }
                } else if info.is_irrelevant() && other.is_irrelevant() {
                    self.unify_irrelevant(ctx, x, y);
                } else if position + 1 == left.len() {
                    return Ok(Some((domain, x.clone(), y.clone())));
                } else {
                    self.unify(ctx, domain.as_ref(), x, y)?;
                }
            }
            let (ev, step) = (self.ev(), std::slice::from_ref(pair.0));
            head = head
                .and_then(|(value, ty)| Some((ev.eliminate(value.clone(), step), ev.eliminate_type(ty, value, step)?)));
        }
        Ok(None)
    }

    /// Irrelevant values are equal, but one is a fine solution for the other, if that is an irrelevant meta.
    fn unify_irrelevant(&mut self, ctx: &Ctx, left: &Val, right: &Val) {
        let (left, right) = (self.ev().force(left), self.ev().force(right));
        for (flex, other) in [(&left, &right), (&right, &left)] {
            if matches!(&**flex, Value::Flex(meta, ..) if self.metas.get(*meta).ctx.is_irrelevant_argument())
                && self.attempt(|this| this.assign(ctx, flex, other, Effort::Unfolded).is_ok_and(|done| done.is_ok()))
            {
                return;
            }
        }
        // Where the type has hidden arguments, the meta stands under λs for them.
        let hidden = [&left, &right].into_iter().find_map(|side| match &**side {
            Value::Lam(closure) if !closure.info().is_explicit() => Some(closure.binder().clone()),
            _ => None,
        });
        if let Some(binder) = hidden {
            let (mut inner, info, budget) = (ctx.clone(), binder.info, self.budget);
            let x = inner.push(binder, Val::error());
            let (left, right) = (self.ev().apply(left, info, x.clone()), self.ev().apply(right, info, x));
            budget.deeper(|| self.unify_irrelevant(&inner, &left, &right));
        }
    }

    /// At least one side is a meta.
    fn unify_flexible(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) -> Unified<Remainder> {
        let retry = || Ok(Some((ty.cloned(), left.clone(), right.clone())));
        let mut sides = [(left, right), (right, left)];
        if let (Value::Flex(m, ..), Value::Flex(n, ..)) = (&**left, &**right) {
            if m == n {
                return self.unify_same_meta(ctx, ty, left, right).map(|()| None);
            }
            if precedence(self.inspector(), *m) < precedence(self.inspector(), *n) {
                sides.reverse();
            }
        }
        let mut obstacle = Obstacle::Wait;
        let before = self.metas.progress();
        for (flex, other) in sides.into_iter().filter(|(flex, _)| matches!(&***flex, Value::Flex(..))) {
            match self.assign(ctx, flex, other, Effort::Unfolded)? {
                Ok(()) => return Ok(None),
                Err(_) if self.metas.progress() != before => return retry(),
                Err(found) => obstacle = found,
            }
        }
        if self.unify_by_eta(ctx, ty, left, right)? {
            return Ok(None);
        }
        match obstacle {
            Obstacle::Wait => {}
            Obstacle::Cycle => return clash(ctx, left, right, Cause::Cycle),
            Obstacle::Escape(level) => {
                let name = ctx.variable(level).map_or_else(|| "_".into(), |variable| variable.binder.name.clone());
                return clash(ctx, left, right, Cause::Escape(name));
            }
        }
        self.wait_for_any(ctx, ty, left, right);
        Ok(None)
    }

    fn wait_for_any(&mut self, ctx: &Ctx, ty: Option<&Val>, left: &Val, right: &Val) {
        let mut blockers = Vec::new();
        metas_in(self.ev(), ctx.size(), left, &mut blockers);
        metas_in(self.ev(), ctx.size(), right, &mut blockers);
        self.postpone(
            ctx,
            Goal::Holds(Judgement::Equal { ty: ty.cloned(), left: left.clone(), right: right.clone() }),
            blockers,
        );
    }
}

impl Backtrack for Unifier<'_> {
    fn begin(&mut self) {
        self.metas.begin(self.budget);
        self.constraints.begin();
    }

    fn keep(&mut self) {
        self.metas.keep(self.budget);
        self.constraints.keep();
    }

    fn undo(&mut self) {
        self.metas.undo(self.budget);
        self.constraints.undo();
    }
}

fn may_unfold(sig: &Signature, def: DefId) -> bool {
    sig.def(def).is_some_and(|def| matches!(def.kind, DefKind::Function(_) | DefKind::Declared | DefKind::Primitive(_)))
}

fn is_pattern_lambda(sig: &Signature, value: &Val) -> bool {
    let Value::Def(call) = &**value else { return false };
    sig.def(call.def)
        .and_then(|def| def.as_function())
        .is_some_and(|function| matches!(function.origin, crate::core::Origin::Lambda { .. }))
}

/// Its solution binds no variable, so it can open no record but those around it.
fn is_bare_meta(ev: Evaluator, value: &Val) -> bool {
    matches!(&*ev.force(value), Value::Flex(_, scope, spine) if spine.is_empty() && scope.is_identity())
}

/// Of two metas, the one that is solved first: a type of unknown sort, or one with more in scope, or the newer.
fn precedence(inspector: Inspector, meta: crate::core::MetaId) -> impl Ord + use<> {
    let info = inspector.metas.get(meta);
    (info.kind == MetaKind::Inferred, info.ty.is_none(), info.ctx.size().position() - info.pruned.len(), meta)
}

/// The spines apply and project at the same places.
fn are_parallel(left: &[Elim<Val>], right: &[Elim<Val>]) -> bool {
    left.len() == right.len()
        && left.iter().zip(right).all(|pair| match pair {
            (Elim::Apply(..), Elim::Apply(..)) => true,
            (Elim::Project(f), Elim::Project(g)) => f == g,
            _ => false,
        })
}
