//! The end of a mutual block: its metas are frozen, its definitions finished, and totality is checked.

use super::admission::{self, FinishedBlock};
use crate::base::{DefId, SectionId, Span};
use crate::core::{self, Assumption, DefKind, MetaId, Node, RecordEquality, Term, Value};
use crate::elab::constraint::{Constraint, Goal, Start, Urgency};
use crate::elab::meta::Role;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Unsolved};
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::Instant;

/// The outermost block that is being checked.
#[derive(Default)]
pub(in crate::elab) struct Block {
    pub is_open: bool,
    pub start: Start,
    pub definitions: Vec<DefId>,
    pub sections: Vec<SectionId>,
    /// The types whose signature has been checked and whose definition has not.
    pub declared_types: FxHashMap<DefId, super::data::DeclaredType>,
    /// Records that get η unless they turn out to be recursive, and whether they have the `pattern` directive.
    pub eta_records: Vec<(DefId, RecordEquality)>,
    /// Elaboration could not vouch for something, so the core must.
    pub needs_recheck: bool,
    /// The clauses of some function have been put aside.
    pub has_postponed_clauses: bool,
    pub errors_before: usize,
    pub corec: crate::elab::corec::CorecBlock,
}

impl Elaborator<'_> {
    pub(in crate::elab) fn in_block(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Elab<()>) {
        let is_outermost = !std::mem::replace(&mut self.block.is_open, true);
        let began = is_outermost.then(Instant::now);
        if let Err(failure) = work(self) {
            self.report(failure);
        }
        if let Some(began) = began {
            let first = self.block.definitions.first().copied();
            self.finish_block(span);
            self.timings.extend(first.map(|first| (first, began.elapsed())));
        }
    }

    pub(in crate::elab) fn finish_block(&mut self, span: Span) {
        self.settle(self.block.start, Urgency::Final);
        self.freeze_metas();
        self.finish_frozen_block(span);
    }

    pub(super) fn finish_frozen_block(&mut self, span: Span) {
        let (definitions, sections) =
            (std::mem::take(&mut self.block.definitions), std::mem::take(&mut self.block.sections));
        self.finish_definitions(span, &definitions, &sections);
        if let Some(exhaustion) = self.budget.exhaustion() {
            self.errors.truncate(self.block.errors_before);
            // After the first such error the budget is a spared one, which a sound declaration may well exhaust.
            if !self.errors.iter().any(|error| matches!(error.kind, ErrorKind::Limit(_))) {
                self.errors.push(crate::elab::Error { span, kind: ErrorKind::Limit(exhaustion) });
            }
            self.budget.spare();
            self.has_errors = true;
            definitions.iter().for_each(|id| self.sig.own.forget_def(id.index));
        } else if !definitions.is_empty() {
            self.admit(&definitions);
        }
        self.check_determinacy(&definitions);
        self.budget.refill();
        self.members.forget_unfinished();
        self.constraints.clear();
        self.ready.clear();
        self.forget_locals_from(0);
        self.metas.clear();
        self.solutions.clear();
        self.unsolved = 0;
        self.block = Block { start: self.start(), errors_before: self.errors.len(), ..Block::default() };
    }

    fn block_has_errors(&self) -> bool {
        self.errors[self.block.errors_before..].iter().any(|error| !error.kind.is_warning())
    }

    /// Reports holes, and what is unsolved unless an error or a hole explains it. Then every meta has a solution.
    pub(in crate::elab) fn freeze_metas(&mut self) {
        // A type that waits only for a definition that the block does not give will never be a sort.
        let is_idle = |constraint: &Constraint| matches!(constraint.goal, Goal::SortOfSolution(_));
        self.constraints.iter_mut().for_each(|constraint| drop(constraint.take_if(|constraint| is_idle(constraint))));
        let first = self.block.start.metas;
        if self.options.type_in_type {
            self.ignore_levels(first);
        }
        let holes: Vec<MetaId> = (first..self.metas.len())
            .map(|meta| MetaId(meta as u32))
            .filter(|meta| self.meta(*meta).role == Role::Hole)
            .collect();
        self.write_notes(&holes);
        let is_explained =
            self.block_has_errors() || !holes.is_empty() || std::mem::take(&mut self.has_failed_silently);
        let mut reports: Vec<(Span, Unsolved)> =
            holes.iter().map(|hole| (self.meta(*hole).span, self.describe_hole(*hole))).collect();
        let open: Vec<MetaId> = self.unsolved_from(first).collect();
        if !is_explained {
            reports.extend(
                self.constraints
                    .iter()
                    .flatten()
                    .filter_map(|constraint| Some((constraint.site.span, self.describe(constraint)?))),
            );
            let mut spans: FxHashSet<Span> = reports.iter().map(|(span, _)| *span).collect();
            for meta in open.iter().map(|meta| self.meta(*meta)).filter(|meta| meta.role == Role::Inferred) {
                let ty = meta.ty.as_ref().map(|ty| self.shown(&meta.ctx, ty));
                reports.extend(
                    spans.insert(meta.span).then(|| (meta.span, Unsolved::Meta { subject: meta.subject.clone(), ty })),
                );
            }
            let leftover = self
                .constraints
                .iter()
                .flatten()
                .map(|constraint| constraint.site.span)
                .chain(open.iter().map(|meta| self.meta(*meta).span))
                .next();
            reports.extend(leftover.filter(|_| reports.is_empty()).map(|span| (span, Unsolved::Expression)));
            reports.sort_by_key(|(span, _)| *span);
        }
        if self.options.allow_unsolved_metas {
            // An unsolved meta becomes a postulate, and an unsolved constraint leaves no other trace than this.
            let is_constrained = self.constraints.iter().any(Option::is_some);
            for id in self.block.definitions.clone().into_iter().filter(|_| is_constrained) {
                self.assume(id, Assumption::Hole);
            }
        } else {
            reports
                .into_iter()
                .for_each(|(span, unsolved)| self.report(Failure::at(span, ErrorKind::Unsolved(unsolved))));
        }
        for meta in open {
            let stand_in = if self.options.allow_unsolved_metas { self.postulate_for(meta) } else { Term::error() };
            self.set_solution(meta, stand_in);
        }
    }

    /// Under `--type-in-type` any level is as good as another.
    fn ignore_levels(&mut self, first: usize) {
        for meta in self.unsolved_from(first).collect::<Vec<_>>() {
            let is_level = |ty: &core::Val| matches!(&*self.ev().whnf(ty), Value::Def(call) if self.sig.is_builtin(call.def, crate::base::Builtin::Level));
            if self.meta(meta).role == Role::Inferred && self.meta(meta).ty.as_ref().is_some_and(is_level) {
                self.set_solution(meta, Term::level(0));
            }
        }
        self.settle(self.block.start, Urgency::Final);
    }

    /// A meta that may stay unsolved becomes a postulate.
    fn postulate_for(&mut self, meta: MetaId) -> Term {
        let (ev, info) = (self.ev(), self.meta(meta));
        let (ctx, old) = info.ctx.closed(&ev);
        let ty = info.ty.as_ref().map_or_else(|| Term::set(0), |ty| ev.quote(ctx.size(), &ev.substitute(&old, ty)));
        let mut def = self.new_def(&ctx, "?".into(), info.span, ty, DefKind::Postulate);
        def.assumptions.push(Assumption::Hole);
        let arguments =
            info.ctx.arguments().iter().map(|elim| elim.map(|value| ev.quote(info.ctx.size(), value))).collect();
        let id = self.sig.own.fresh_def();
        self.add_def(id, def);
        Term::def(id).eliminate(arguments)
    }

    fn describe_hole(&self, hole: MetaId) -> Unsolved {
        let meta = self.meta(hole);
        let value = self.ev().force(&self.meta_value(hole));
        let solution = (!matches!(&*value, Value::Flex(..))).then(|| self.shown(&meta.ctx, &value));
        Unsolved::Hole {
            ty: meta.ty.as_ref().map(|ty| self.shown(&meta.ctx, ty)),
            solution,
            bindings: self.all_bindings(&meta.ctx),
        }
    }

    /// `None` for one that only follows from an unsolved meta.
    fn describe(&self, Constraint { ctx, goal, .. }: &Constraint) -> Option<Unsolved> {
        match goal {
            Goal::Equal { left, right, .. } => Some(Unsolved::Equation(self.shown(ctx, left), self.shown(ctx, right))),
            Goal::Instance { meta, .. } => Some(Unsolved::Instance(self.shown(ctx, self.meta(*meta).ty.as_ref()?))),
            Goal::Empty(ty) => Some(Unsolved::Emptiness(self.shown(ctx, ty))),
            Goal::Check { .. } | Goal::Define(_) => Some(Unsolved::Expression),
            Goal::HasSort { .. } | Goal::SortOfSolution(_) | Goal::Fits { .. } | Goal::AtMost { .. } => None,
        }
    }

    fn finish_definitions(&mut self, span: Span, definitions: &[DefId], sections: &[SectionId]) {
        let mut zonker = self.zonker();
        let mut finished = Vec::with_capacity(definitions.len());
        for id in definitions {
            finished.extend(self.sig.def(*id).map(|def| (*id, core::Def::clone(def))));
        }
        finished.iter_mut().for_each(|(_, def)| zonker.def(def));
        let mut parts: Vec<(SectionId, core::Section)> =
            sections.iter().filter_map(|id| Some((*id, core::Section::clone(self.sig.section(*id)?)))).collect();
        parts.iter_mut().for_each(|(_, section)| zonker.section(section));
        // No error value may reach a definition unless the user hears of an error.
        let has_error = |(_, def): &(DefId, core::Def)| {
            def.terms().any(|term| term.any(&mut |node| matches!(node, Node::Error | Node::Meta(..))))
        };
        if !self.tolerates_errors() && self.budget.exhaustion().is_none() && finished.iter().any(has_error) {
            self.report(Failure::at(span, ErrorKind::Internal("an unfinished term")));
        }
        finished.into_iter().for_each(|(id, def)| self.sig.set_def(id, def));
        parts.into_iter().for_each(|(id, section)| self.sig.own.set_section(id.index, section));
    }

    fn admit(&mut self, definitions: &[DefId]) {
        let block = FinishedBlock {
            definitions,
            eta_records: &self.block.eta_records,
            needs_recheck: self.block.needs_recheck,
            may_hold_errors: self.tolerates_errors(),
        };
        let verdict = admission::admit(&mut self.sig, self.options, self.budget, &block);
        self.refused.extend(verdict.refused);
        for error in verdict.errors {
            self.report(Failure::at(error.span, error.kind));
        }
    }
}
