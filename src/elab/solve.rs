//! Running the queue of constraints: each goal goes to the part that can decide it.

use super::constraint::{Compared, Constraint, Goal, Site, SolveMode, Start};
use super::context::Ctx;
use super::decl::DeclChecker;
use super::explain::shown;
use super::expr::Suspended;
use super::inspect::metas_in;
use super::meta::{MetaKind, meta_term};
use super::unify::{Unified, Unifier};
use super::{Elab, Elaborator, ErrorKind, Subject, fail};
use crate::base::Span;
use crate::core::{MetaId, Node, Term, Val};

impl Elaborator<'_> {
    pub(super) fn start(&self) -> Start {
        Start { metas: self.metas.count(), constraints: self.constraints.count() }
    }

    /// The expression at `span` has the type `found`, where `expected` is due.
    pub(super) fn expect_type(&mut self, ctx: &Ctx, span: Span, found: &Val, expected: &Val) -> Elab<()> {
        let compared = Compared { ctx: ctx.clone(), found: found.clone(), expected: expected.clone() };
        self.require(Site { span, compared: Some(compared) }, |unifier| unifier.equate(ctx, None, found, expected))?;
        self.wake();
        Ok(())
    }

    /// Puts a question to the unifier. A clash is an error at `site`, and so is one that shows up later.
    pub(super) fn require(&mut self, site: Site, judge: impl FnOnce(&mut Unifier) -> Unified) -> Elab<()> {
        self.constraints.site = site;
        let outcome = judge(&mut self.unifier());
        match outcome {
            Err(clash) if !self.options.is_credulous() => Err(self.explainer().explain(*clash, &self.constraints.site)),
            _ => Ok(()),
        }
    }

    /// Puts a check aside until one of the metas is solved, and gives the term that stands for it.
    pub(super) fn suspend(&mut self, ctx: &Ctx, span: Span, work: Suspended, ty: Val, blockers: &[MetaId]) -> Term {
        self.constraints.site = Site::at(span);
        let mut unifier = self.unifier();
        let result = unifier.new_meta(ctx, Some(ty.clone()), MetaKind::Pending, span, Subject::Expression);
        unifier.postpone(ctx, Goal::Check { work, ty, result }, blockers.iter().copied());
        meta_term(result)
    }

    /// Tries the constraints whose metas have been solved. Their errors are reported, and do not end the work at hand.
    pub(super) fn wake(&mut self) {
        if std::mem::replace(&mut self.constraints.is_waking, true) {
            return;
        }
        while let Some(constraint) = self.constraints.take_woken() {
            self.retry(constraint, SolveMode::Postponing);
        }
        self.constraints.is_waking = false;
    }

    /// Solves all that can be solved of the work since `start`. It goes on to the next mode, up to `last`, only when
    /// nothing else helps, and returns to the first as soon as a meta is solved.
    pub(super) fn settle(&mut self, start: Start, last: SolveMode) {
        let was_waking = std::mem::replace(&mut self.constraints.is_waking, false);
        let mut mode = SolveMode::Postponing;
        while self.budget.spend() {
            let before = self.metas.progress();
            self.wake();
            self.unifier().solve_singletons(start.metas);
            if mode > SolveMode::Postponing && self.unifier().squeeze_levels(start) {
                mode = SolveMode::Postponing;
                continue;
            }
            for id in self.constraints.ids_from(start.constraints) {
                let known = self.unifier().knowledge();
                if let Some(constraint) = self.constraints.take_stale(id, known, mode) {
                    self.retry(constraint, mode);
                    self.wake();
                    if mode > SolveMode::Postponing && self.metas.progress() != before {
                        break;
                    }
                }
            }
            mode = match mode {
                _ if self.metas.progress() != before => SolveMode::Postponing,
                _ if mode == last => break,
                SolveMode::Postponing => SolveMode::Forcing,
                SolveMode::Forcing | SolveMode::Defaulting => SolveMode::Defaulting,
            };
        }
        self.constraints.is_waking = was_waking;
    }

    /// With no steps left the constraint is dropped, since its block is refused.
    fn retry(&mut self, Constraint { ctx, goal, site, .. }: Constraint, mode: SolveMode) {
        if !self.budget.spend() {
            return;
        }
        let outer_site = std::mem::replace(&mut self.constraints.site, site);
        let outer_mode = std::mem::replace(&mut self.constraints.mode, mode);
        if let Err(failure) = self.pursue(&ctx, goal) {
            self.report(failure);
        }
        (self.constraints.site, self.constraints.mode) = (outer_site, outer_mode);
    }

    fn pursue(&mut self, ctx: &Ctx, goal: Goal) -> Elab<()> {
        match goal {
            Goal::Holds(judgement) => {
                self.require(self.constraints.site.clone(), |unifier| unifier.judge(ctx, judgement))
            }
            Goal::Instance { meta, depth } => {
                let outcome = self.instance_search().solve(meta, depth);
                outcome.map_err(|failure| self.explainer().explain_search(failure, &self.constraints.site))
            }
            Goal::Empty(ty) => self.require_empty(ctx, self.constraints.site.span, &ty),
            Goal::Define(function) => {
                let span = self.constraints.site.span;
                self.waking_as_it_goes(|elab| DeclChecker::new(elab, ctx).check_function(span, &function))
            }
            Goal::Check { work, ty, result } => {
                if let Some(blockers) = self.still_waits(ctx, &work, &ty) {
                    self.unifier().postpone(ctx, Goal::Check { work, ty, result }, blockers);
                    return Ok(());
                }
                let mode = std::mem::take(&mut self.constraints.mode);
                let checked = self.waking_as_it_goes(|elab| elab.resume(ctx, work, &ty));
                self.constraints.mode = mode;
                self.fill(ctx, result, checked)
            }
        }
    }

    /// A check that was put aside wakes its own constraints, as any other check does.
    fn waking_as_it_goes<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let was_waking = std::mem::replace(&mut self.constraints.is_waking, false);
        let result = check(self);
        self.constraints.is_waking = was_waking;
        result
    }

    /// A type may mention the pending meta, so the term that was checked against it may too.
    fn fill(&mut self, ctx: &Ctx, result: MetaId, checked: Elab<Term>) -> Elab<()> {
        let span = self.metas.get(result).span;
        let term = checked.and_then(|term| {
            let term = self.ev().quote(ctx.size(), &ctx.value(&term));
            let is_cyclic = term.any(&mut |node| matches!(node, Node::Meta(meta, _) if *meta == result));
            if is_cyclic { fail(span, ErrorKind::DependsOnItself) } else { Ok(term) }
        });
        self.unifier().set_solution(result, term.as_ref().cloned().unwrap_or_else(|_| Term::error()));
        term.map(drop)
    }

    pub(super) fn require_empty(&mut self, ctx: &Ctx, span: Span, ty: &Val) -> Elab<()> {
        self.constraints.site = Site::at(span);
        let ev = self.ev();
        let (closed, old) = ctx.closed(&ev);
        let mut refinement = closed.refinement();
        refinement.push(super::unnamed(), ev.substitute(&old, ty));
        if self.options.is_credulous()
            || refinement.is_empty(&ev, self.options, closed.size())
            || self.explainer().is_excused(ctx, ty)
        {
            return Ok(());
        }
        let mut blockers = Vec::new();
        metas_in(ev, ctx.size(), &ctx.value(&ev.normalise(ctx.size(), ty)), &mut blockers);
        if blockers.is_empty() && self.inspector().blockers(&ev.whnf(ty)).is_none() {
            return fail(span, ErrorKind::NotEmpty(shown(ev, ctx, ty)));
        }
        self.unifier().postpone(ctx, Goal::Empty(ty.clone()), blockers);
        Ok(())
    }
}
