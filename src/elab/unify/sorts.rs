//! The sorts of types. A type does not carry its sort; it is worked out where a rule asks for it.

use super::renaming::{Effort, Obstacle, Renaming};
use super::{Unified, clash};
use crate::core::{Level, MetaId, Sort, Val, Value};
use crate::elab::constraint::Goal;
use crate::elab::context::Ctx;
use crate::elab::{Cause, Elab, Elaborator, ErrorKind};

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

impl Elaborator<'_> {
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
                let Some(kind) = self.type_of_neutral(ctx, &ty).map(|kind| ev.whnf(&kind)) else { return Err(own) };
                match &*kind {
                    Value::Sort(sort) => Ok(sort.clone()),
                    _ => Err(own.into_iter().chain(self.blockers(&kind).into_iter().flatten()).collect()),
                }
            }
        }
    }

    /// With its level in normal form, as a message should show it.
    fn tidy(&self, sort: Sort<Val>) -> Val {
        Val::sort(if let Sort::Set(level) = &sort { Sort::Set(self.ev().level(level).into_value()) } else { sort })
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
            Bound::Small => self.rename(&renaming, &level, Effort::Unfolded),
            Bound::Unknown => self.rename_without_pruning(&renaming, &level),
        };
        match renamed {
            Ok(level) => Ok(Sort::Set(ctx.value(&level))),
            Err(Obstacle::Escape(_)) => Ok(Sort::Omega(0)),
            Err(Obstacle::Wait | Obstacle::Cycle) => {
                let mut blockers = Vec::new();
                self.metas_in(ctx.size().next(), &level, &mut blockers);
                Err(blockers)
            }
        }
    }

    pub(in crate::elab) fn require_sort(&mut self, ctx: &Ctx, ty: &Val, sort: &Val) -> Unified {
        let sort = self.ev().whnf(sort);
        match self.sort_of(ctx, Bound::of(&sort), ty) {
            Ok(found) => {
                let found = self.tidy(found);
                self.unify(ctx, None, &found, &sort)
                    .or_else(|_| clash(ctx, &found, &sort, Cause::SortOf(self.shown(ctx, ty))))
            }
            Err(_) if self.is_excused(ctx, ty) => Ok(()),
            Err(blockers) => {
                let blockers = blockers.into_iter().chain(self.blockers(&sort).into_iter().flatten());
                self.postpone(ctx, Goal::HasSort { ty: ty.clone(), sort }, blockers);
                Ok(())
            }
        }
    }

    /// Two types are compared without their sorts, so a meta that is solved by one checks its sort.
    pub(in crate::elab) fn check_sort_of_solution(&mut self, meta: MetaId) -> Unified {
        let Some(target) = self.meta(meta).ty.as_ref().map(|ty| self.target_of(ty)) else { return Ok(()) };
        if let Some(blockers) = self.blockers(&target) {
            self.postpone(&self.meta(meta).ctx.clone(), Goal::SortOfSolution(meta), blockers);
        }
        if !matches!(&*target, Value::Sort(_)) {
            return Ok(());
        }
        let Some((ctx, binders, ty)) = self.enter_meta_type(meta, usize::MAX) else { return Ok(()) };
        let ev = self.ev();
        let first = self.meta(meta).ctx.size().0;
        let applied = binders.iter().zip(first..).fold(self.meta_value(meta), |family, (binder, level)| {
            ev.apply(family, binder.info, Val::var(Level(level)))
        });
        self.require_sort(&ctx, &applied, &ty)
    }

    pub(in crate::elab) fn require_fit(&mut self, ctx: &Ctx, ty: &Val, sort: &Val) -> Elab<()> {
        let sort = self.ev().whnf(sort);
        let goal = Goal::Fits { ty: ty.clone(), sort: sort.clone() };
        let (found, limit) = match (self.sort_of(ctx, Bound::of(&sort), ty), &*sort) {
            (Ok(found), Value::Sort(limit)) => (found, limit),
            _ if self.is_excused(ctx, ty) => return Ok(()),
            (found, _) => {
                self.postpone(ctx, goal, found.err().into_iter().flatten());
                return Ok(());
            }
        };
        let fits = match (&found, limit) {
            _ if self.options.type_in_type => true,
            (Sort::Set(_), Sort::Omega(_)) => true,
            (Sort::Omega(_), Sort::Set(_)) => false,
            (Sort::Omega(rank), Sort::Omega(limit)) => rank <= limit || self.options.omega_in_omega,
            (Sort::Set(level), Sort::Set(limit)) => {
                let (lower, upper) = (self.ev().level(level), self.ev().level(limit));
                if self.ev().level_at_most(&lower, &upper) || self.is_excused(ctx, level) || self.is_excused(ctx, limit)
                {
                    true
                } else if self.can_never_cover(ctx, &upper, &lower) {
                    false
                } else if upper.atoms.is_empty() && lower.atoms.iter().all(|(_, offset)| *offset == upper.constant) {
                    lower.atoms.iter().all(|(atom, _)| self.unify_levels(ctx, atom, &Val::level(0)).is_ok())
                } else {
                    let mut blockers = Vec::new();
                    self.metas_in(ctx.size(), &level.clone().level_max(limit.clone()), &mut blockers);
                    self.postpone(
                        ctx,
                        Goal::AtMost { ty: ty.clone(), lower: level.clone(), upper: limit.clone() },
                        blockers,
                    );
                    true
                }
            }
        };
        if fits {
            return Ok(());
        }
        let (ty, found, limit) = (self.shown(ctx, ty), self.shown(ctx, &self.tidy(found)), self.shown(ctx, &sort));
        self.fail(self.site.span, ErrorKind::TooLarge { ty, found, limit })
    }
}
