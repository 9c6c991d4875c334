//! Work that is put aside until some meta is solved.

use super::context::Ctx;
use super::expr::Suspended;
use super::meta::{Role, meta_term};
use super::unify::Care;
use super::{Elab, Elaborator, ErrorKind, Subject};
use crate::base::Span;
use crate::core::{Blocker, MetaId, Node, Refinement, Sort, Term, Val, Value};

pub(super) struct Constraint {
    pub ctx: Ctx,
    pub goal: Goal,
    pub site: Site,
    /// The progress and the revision at which it was last tried, and how hard.
    tried: (u64, u32, Urgency),
}

#[derive(Clone)]
pub(super) enum Goal {
    /// With no type, it is not known or the values are types.
    Equal {
        ty: Option<Val>,
        left: Val,
        right: Val,
    },
    HasSort {
        ty: Val,
        sort: Val,
    },
    /// The type of a constructor's argument is no larger than the sort of its data type.
    Fits {
        ty: Val,
        sort: Val,
    },
    /// The same, once the levels of the two sorts are at hand.
    AtMost {
        ty: Val,
        lower: Val,
        upper: Val,
    },
    /// The meta is solved, and its type may yet turn out to be a sort.
    SortOfSolution(MetaId),
    Empty(Val),
    /// The clauses of a function whose type is not known well enough.
    Define(std::rc::Rc<crate::scope::tree::Function>),
    Instance {
        meta: MetaId,
        depth: u32,
    },
    Check {
        work: Suspended,
        ty: Val,
        result: MetaId,
    },
}

/// Where a comparison began, for its error.
#[derive(Clone, Default)]
pub(super) struct Site {
    pub span: Span,
    pub compared: Option<Compared>,
}

#[derive(Clone)]
pub(super) struct Compared {
    pub ctx: Ctx,
    pub found: Val,
    pub expected: Val,
}

/// How little a check may know and still go ahead.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    Patient,
    /// The clause or signature is at its end.
    Pressing,
    /// The block is at its end: guess what Agda would.
    Final,
}

/// Where the metas and constraints of a piece of work begin.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub metas: usize,
    pub constraints: usize,
}

impl Elaborator<'_> {
    pub(super) fn start(&self) -> Start {
        Start { metas: self.metas.len(), constraints: self.constraints.len() }
    }

    pub(super) fn postpone(&mut self, ctx: &Ctx, goal: Goal, blockers: impl IntoIterator<Item = MetaId>) -> u32 {
        let id = self.constraints.len() as u32;
        for meta in blockers {
            self.metas[meta.0 as usize].waiting.push(id);
        }
        let tried = (self.progress, self.sig.revision(), self.urgency);
        self.constraints.push(Some(Constraint { ctx: ctx.clone(), goal, site: self.site.clone(), tried }));
        id
    }

    /// Puts a check aside until one of the metas is solved, and gives the term that stands for it.
    pub(super) fn suspend(&mut self, ctx: &Ctx, span: Span, work: Suspended, ty: Val, blockers: &[MetaId]) -> Term {
        let result = self.new_meta(ctx, Some(ty.clone()), Role::Pending, span, Subject::Expression);
        self.site = Site { span, compared: None };
        self.postpone(ctx, Goal::Check { work, ty, result }, blockers.iter().copied());
        meta_term(result)
    }

    /// `None` if a weak head normal form is rigid, else the metas to wait for.
    pub(super) fn blockers(&self, value: &Val) -> Option<Vec<MetaId>> {
        match self.ev().blocker(value) {
            Blocker::Meta(meta) => (self.meta(meta).role != Role::Generalized).then(|| vec![meta]),
            // As in Agda, nothing waits for a clause that stands further down.
            Blocker::Undefined(_) => (self.block.has_postponed_clauses || self.has_errors).then(Vec::new),
            Blocker::Rigid if self.is_frozen_meta(value) => Some(Vec::new()),
            Blocker::Rigid | Blocker::Underapplied => None,
        }
    }

    /// A meta that an earlier block has left unsolved is a postulate, but what depends on it still waits.
    fn is_frozen_meta(&self, value: &Val) -> bool {
        self.options.allow_unsolved_metas
            && matches!(&**value, Value::Def(call) if call.def.module == self.sig.own.id && self.sig.def(call.def).is_some_and(|def| def.is_hole()))
    }

    /// Tries the constraints whose metas have been solved. Their errors are reported, and do not end the work at hand.
    pub(super) fn wake(&mut self) {
        if self.is_waking {
            return;
        }
        self.is_waking = true;
        while let Some(id) = self.ready.pop_front() {
            self.retry(id as usize, Urgency::Patient);
        }
        self.is_waking = false;
    }

    /// Solves all that can be solved of the work since `start`.
    pub(super) fn settle(&mut self, start: Start, urgency: Urgency) {
        let was_waking = std::mem::replace(&mut self.is_waking, false);
        let mut level = Urgency::Patient;
        while self.budget.spend() {
            let before = self.progress;
            self.wake();
            self.solve_singletons(start.metas);
            if level > Urgency::Patient && self.squeeze_levels(start) {
                level = Urgency::Patient;
                continue;
            }
            for id in start.constraints..self.constraints.len() {
                let now = (self.progress, self.sig.revision());
                let is_stale = |constraint: &Constraint| {
                    (constraint.tried.0, constraint.tried.1) != now || constraint.tried.2 < level
                };
                if self.constraints[id].as_ref().is_some_and(is_stale) {
                    self.retry(id, level);
                    self.wake();
                    if level > Urgency::Patient && self.progress != before {
                        break;
                    }
                }
            }
            level = match level {
                _ if self.progress != before => Urgency::Patient,
                _ if level == urgency => break,
                Urgency::Patient => Urgency::Pressing,
                Urgency::Pressing | Urgency::Final => Urgency::Final,
            };
        }
        self.is_waking = was_waking;
    }

    fn retry(&mut self, id: usize, urgency: Urgency) {
        if self.barrier.is_some_and(|barrier| id < barrier.constraints) || !self.budget.spend() {
            return;
        }
        let Some(Constraint { ctx, goal, site, .. }) = self.constraints.get_mut(id).and_then(Option::take) else {
            return;
        };
        let outer = (std::mem::replace(&mut self.site, site), std::mem::replace(&mut self.urgency, urgency));
        if let Err(failure) = self.pursue(&ctx, goal) {
            self.report(failure);
        }
        (self.site, self.urgency) = outer;
    }

    pub(super) fn pursue(&mut self, ctx: &Ctx, goal: Goal) -> Elab<()> {
        match goal {
            Goal::Equal { ty, left, right } => {
                let care = if self.urgency == Urgency::Patient { Care::Untyped } else { Care::Typed };
                self.compare(ctx, care, ty.as_ref(), &left, &right)
            }
            Goal::HasSort { ty, sort } => self.require_sort(ctx, &ty, &sort).map_err(|clash| self.explain(*clash)),
            Goal::Fits { ty, sort } => self.require_fit(ctx, &ty, &sort),
            Goal::AtMost { ty, upper, .. } => self.require_fit(ctx, &ty, &Val::sort(Sort::Set(upper))),
            Goal::SortOfSolution(meta) => self.check_sort_of_solution(meta).map_err(|clash| self.explain(*clash)),
            Goal::Empty(ty) => self.require_empty(ctx, &ty),
            Goal::Define(function) => {
                let was_waking = std::mem::replace(&mut self.is_waking, false);
                let outcome = self.check_function(ctx, self.site.span, &function);
                self.is_waking = was_waking;
                outcome
            }
            Goal::Instance { meta, depth } => self.search_instance(meta, depth),
            Goal::Check { work, ty, result } => {
                if let Some(blockers) = self.still_waits(ctx, &work, &ty) {
                    self.postpone(ctx, Goal::Check { work, ty, result }, blockers);
                    return Ok(());
                }
                // What the check finds wakes its own constraints as it goes, as any other check does.
                let was_waking = std::mem::replace(&mut self.is_waking, false);
                let urgency = std::mem::replace(&mut self.urgency, Urgency::Patient);
                let checked = self.resume(ctx, work, &ty);
                (self.is_waking, self.urgency) = (was_waking, urgency);
                self.fill(ctx, result, checked)
            }
        }
    }

    /// A type may mention the pending meta, so the term that was checked against it may too.
    fn fill(&mut self, ctx: &Ctx, result: MetaId, checked: Elab<Term>) -> Elab<()> {
        let span = self.meta(result).span;
        let term = checked.and_then(|term| {
            let term = self.ev().quote(ctx.size(), &ctx.value(&term));
            let is_cyclic = term.any(&mut |node| matches!(node, Node::Meta(meta, _) if *meta == result));
            if is_cyclic { self.fail(span, ErrorKind::DependsOnItself) } else { Ok(term) }
        });
        self.set_solution(result, term.as_ref().cloned().unwrap_or_else(|_| Term::error()));
        term.map(drop)
    }

    pub(super) fn require_empty(&mut self, ctx: &Ctx, ty: &Val) -> Elab<()> {
        let ev = self.ev();
        let (closed, old) = ctx.closed(&ev);
        let variables =
            closed.variables.to_vec().into_iter().map(|variable| (variable.binder.clone(), variable.ty.clone()));
        let mut refinement = Refinement::of_context(closed.env.clone(), variables);
        refinement.push(super::unnamed(), ev.substitute(&old, ty));
        if refinement.is_empty(&ev, self.options, closed.size()) || self.is_excused(ctx, ty) {
            return Ok(());
        }
        let mut blockers = Vec::new();
        self.metas_in(ctx.size(), &ctx.value(&ev.normalise(ctx.size(), ty)), &mut blockers);
        if blockers.is_empty() && self.blockers(&ev.whnf(ty)).is_none() {
            return self.fail(self.site.span, ErrorKind::NotEmpty(self.shown(ctx, ty)));
        }
        self.postpone(ctx, Goal::Empty(ty.clone()), blockers);
        Ok(())
    }
}
