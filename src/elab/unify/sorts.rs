//! The sorts of types. A type does not carry its sort; it is worked out where a rule asks for it.

use super::levels::can_never_cover;
use super::occurs::OccursCheck;
use super::renaming::{Effort, Obstacle, Renaming};
use super::{Clash, Conflict, Unified, Unifier, clash};
use crate::core::{Evaluator, Level, MetaId, Sort, Val, Value};
use crate::elab::Cause;
use crate::elab::constraint::{Goal, Judgement};
use crate::elab::context::Ctx;
use crate::elab::explain::shown;
use crate::elab::inspect::{metas_in, target_of};

/// What is known of a sort before it is worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    /// It is some `Set ℓ`, so the level of a codomain cannot depend on the argument.
    Small,
    Unknown,
}

impl Bound {
    fn of(sort: &Val) -> Bound {
        if matches!(&**sort, Value::Sort(Sort::Set(_))) { Bound::Small } else { Bound::Unknown }
    }
}

/// Fails with the metas to wait for.
type Sorted = Result<Sort<Val>, Vec<MetaId>>;

impl Unifier<'_> {
    fn sort_of(&mut self, ctx: &Ctx, bound: Bound, ty: &Val) -> Sorted {
        let (ev, budget) = (self.ev(), self.budget);
        let ty = ev.force(ty);
        match &*ty {
            Value::Sort(sort) => Ok(sort.clone().successor(self.options)),
            Value::Pi(domain, codomain) => budget.deeper(|| {
                let mut inner = ctx.clone();
                let codomain_type =
                    self.ev().instantiate(codomain, inner.push(codomain.binder().clone(), domain.clone()));
                let lower = self.sort_of(ctx, bound, domain)?;
                let upper = self.sort_of(&inner, bound, &codomain_type)?;
                Ok(lower.join(self.outside_binder(ctx, bound, upper)?))
            }),
            _ => {
                let own = if let Value::Flex(meta, ..) = &*ty { vec![*meta] } else { Vec::new() };
                let Some(kind) = self.inspector().type_of_neutral(ctx, &ty).map(|kind| ev.whnf(&kind)) else {
                    return Err(own);
                };
                match &*kind {
                    Value::Sort(sort) => Ok(sort.clone()),
                    _ => Err(own.into_iter().chain(self.inspector().blockers(&kind).into_iter().flatten()).collect()),
                }
            }
        }
    }

    pub(super) fn known_sort(&mut self, ctx: &Ctx, ty: &Val) -> Option<Sort<Val>> {
        self.sort_of(ctx, Bound::Unknown, ty).ok()
    }

    /// The sort of a codomain as seen from `ctx`: `Setω` if its level depends on the argument.
    fn outside_binder(&mut self, ctx: &Ctx, bound: Bound, sort: Sort<Val>) -> Sorted {
        let Sort::Set(level) = sort else { return Ok(sort) };
        let max = self.ev().level(&level);
        if max.atoms.iter().all(|(atom, _)| atom.as_var().is_some_and(|level| level < ctx.size())) {
            return Ok(Sort::Set(max.into_value()));
        }
        let mut renaming = Renaming::new(ctx.size().next(), ctx.size(), None);
        renaming.shared = ctx.size();
        let renamed = match bound {
            Bound::Small => OccursCheck::new(self, &renaming).rename(&level, Effort::Unfolded),
            Bound::Unknown => self.rename_without_pruning(&renaming, &level),
        };
        match renamed {
            Ok(level) => Ok(Sort::Set(ctx.value(&level))),
            Err(Obstacle::Escape(_)) => Ok(Sort::Omega(0)),
            Err(Obstacle::Wait | Obstacle::Cycle) => {
                let mut blockers = Vec::new();
                metas_in(self.ev(), ctx.size().next(), &level, &mut blockers);
                Err(blockers)
            }
        }
    }

    pub(in crate::elab) fn require_sort(&mut self, ctx: &Ctx, ty: &Val, sort: &Val) -> Unified {
        let whnf = self.ev().whnf(sort);
        match self.sort_of(ctx, Bound::of(&whnf), ty) {
            Ok(found) => {
                let found = self.level_universe_of(ctx, ty).unwrap_or_else(|| tidy(self.ev(), found));
                self.unify(ctx, None, &found, sort).or_else(|_| {
                    let due = if self.options.level_universe { sort } else { &whnf };
                    clash(ctx, &found, due, Cause::SortOf(shown(self.ev(), ctx, ty)))
                })
            }
            Err(_) if self.holds_by_error([&self.ev().whnf(ty)].into_iter()) => Ok(()),
            Err(blockers) => {
                let blockers = blockers.into_iter().chain(self.inspector().blockers(&whnf).into_iter().flatten());
                self.postpone(ctx, Goal::Holds(Judgement::HasSort { ty: ty.clone(), sort: sort.clone() }), blockers);
                Ok(())
            }
        }
    }

    /// Two types are compared without their sorts, so a meta that is solved by one checks its sort.
    pub(super) fn check_sort_of_solution(&mut self, meta: MetaId) -> Unified {
        let Some(target) = self.metas.get(meta).ty.as_ref().map(|ty| target_of(self.ev(), ty)) else { return Ok(()) };
        if let Some(blockers) = self.inspector().blockers(&target) {
            self.postpone(&self.metas.get(meta).ctx.clone(), Goal::Holds(Judgement::SortOfSolution(meta)), blockers);
        }
        if !matches!(&*target, Value::Sort(_)) {
            return Ok(());
        }
        let Some((ctx, binders, ty)) = self.inspector().enter_meta_type(meta, usize::MAX) else { return Ok(()) };
        let ev = self.ev();
        let first = self.metas.get(meta).ctx.size().0;
        let applied = binders.iter().zip(first..).fold(self.metas.value(meta), |family, (binder, level)| {
            ev.apply(family, binder.info, Val::var(Level(level)))
        });
        self.require_sort(&ctx, &applied, &ty)
    }

    pub(in crate::elab) fn require_fit(&mut self, ctx: &Ctx, ty: &Val, sort: &Val) -> Unified {
        let sort = self.ev().whnf(sort);
        self.require_no_level(ctx, ty, &sort)?;
        let goal = Goal::Holds(Judgement::Fits { ty: ty.clone(), sort: sort.clone() });
        let (found, limit) = match (self.sort_of(ctx, Bound::of(&sort), ty), &*sort) {
            (Ok(found), Value::Sort(limit)) => (found, limit),
            _ if self.holds_by_error([&self.ev().whnf(ty)].into_iter()) => return Ok(()),
            (found, _) => {
                self.postpone(ctx, goal, found.err().into_iter().flatten());
                return Ok(());
            }
        };
        let fits = match (&found, limit) {
            _ if self.options.type_in_type || self.options.is_credulous() => true,
            (Sort::Set(_), Sort::Omega(_)) => true,
            (Sort::Omega(_), Sort::Set(_)) => false,
            (Sort::Omega(rank), Sort::Omega(limit)) => rank <= limit || self.options.omega_in_omega,
            (Sort::Set(level), Sort::Set(limit)) => {
                let (lower, upper) = (self.ev().level(level), self.ev().level(limit));
                if self.ev().level_at_most(&lower, &upper)
                    || self.holds_by_error(lower.atoms.iter().chain(&upper.atoms).map(|(atom, _)| atom))
                {
                    true
                } else if can_never_cover(self.inspector(), ctx, &upper, &lower) {
                    false
                } else if upper.atoms.is_empty() && lower.atoms.iter().all(|(_, offset)| *offset == upper.constant) {
                    lower.atoms.iter().all(|(atom, _)| self.unify_levels(ctx, atom, &Val::level(0)).is_ok())
                } else {
                    let mut blockers = Vec::new();
                    metas_in(self.ev(), ctx.size(), &level.clone().level_max(limit.clone()), &mut blockers);
                    self.postpone(
                        ctx,
                        Goal::Holds(Judgement::AtMost { ty: ty.clone(), lower: level.clone(), upper: limit.clone() }),
                        blockers,
                    );
                    true
                }
            }
        };
        if fits {
            return Ok(());
        }
        Err(Box::new(Clash {
            ctx: ctx.clone(),
            left: tidy(self.ev(), found),
            right: sort,
            conflict: Conflict::TooLarge(ty.clone()),
        }))
    }
}

/// With its level in normal form, as a message should show it.
fn tidy(ev: Evaluator, sort: Sort<Val>) -> Val {
    Val::sort(if let Sort::Set(level) = &sort { Sort::Set(ev.level(level).into_value()) } else { sort })
}
