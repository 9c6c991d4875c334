//! The end of a mutual block: its metas are frozen, its definitions finished, and it goes to the kernel.

use super::admission::{self, FinishedBlock};
use super::unsolved::{describe_hole, describe_unsolved, is_idle};
use crate::base::{DefId, SectionId, Span};
use crate::core::{self, Assumption, DefKind, MetaId, Node, Term};
use crate::elab::constraint::{SolveMode, Start};
use crate::elab::corec::{check_determinacy, check_linearity};
use crate::elab::definitions::{Block, new_def};
use crate::elab::inspect::is_level_type;
use crate::elab::meta::{Meta, MetaKind};
use crate::elab::zonk::Zonker;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use std::time::Instant;

impl Elaborator<'_> {
    pub(in crate::elab) fn in_block(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Elab<()>) {
        let is_outermost = !std::mem::replace(&mut self.block.is_open, true);
        let began = is_outermost.then(Instant::now);
        if let Err(failure) = work(self) {
            self.report(failure);
        }
        if let Some(began) = began {
            let first = self.block.definitions.first().copied();
            self.settle(Start::default(), SolveMode::Defaulting);
            self.freeze_metas();
            self.finish_frozen_block(span);
            self.timings.extend(first.map(|first| (first, began.elapsed())));
        }
    }

    pub(super) fn finish_frozen_block(&mut self, span: Span) {
        let (definitions, sections) =
            (std::mem::take(&mut self.block.definitions), std::mem::take(&mut self.block.sections));
        self.finish_definitions(span, &definitions, &sections);
        if let Some(exhaustion) = self.budget.exhaustion() {
            self.log.report_limit(span, exhaustion);
            self.budget.spare();
            definitions.iter().for_each(|id| self.sig.own.forget_def(id.index));
        } else if !definitions.is_empty() || !self.sig.pragmas.is_empty() {
            self.admit(span, &definitions);
        }
        check_determinacy(&self.sig, &mut self.log, &self.block.corec, &definitions);
        check_linearity(&self.sig, &mut self.log, &definitions);
        self.budget.refill();
        self.members.forget_unfinished();
        self.constraints.clear();
        self.metas.clear();
        self.log.end_block();
        self.block = Block::default();
    }

    /// Reports holes, and what is unsolved unless an error or a hole explains it. Then every meta has a solution.
    pub(super) fn freeze_metas(&mut self) {
        let mut constraints = std::mem::take(&mut self.constraints);
        constraints.discard(|constraint| is_idle(self.explainer(), constraint));
        self.constraints = constraints;
        if self.options.type_in_type {
            self.ignore_levels();
        }
        let holes: Vec<MetaId> =
            self.metas.ids_from(0).filter(|meta| self.metas.get(*meta).kind == MetaKind::Hole).collect();
        self.notebook.end_block(self.metas.evaluator(&self.sig, self.budget), &self.metas, &holes);
        let reports = if self.log.block_has_errors() || !holes.is_empty() || self.log.take_silent_failure() {
            holes.iter().map(|hole| (self.metas.get(*hole).span, describe_hole(self.inspector(), *hole))).collect()
        } else {
            describe_unsolved(self.inspector(), &self.constraints)
        };
        let open: Vec<MetaId> = self.metas.unsolved_from(0).collect();
        if self.options.allow_unsolved_metas {
            // An unsolved meta becomes a postulate, and an unsolved constraint leaves no other trace than this.
            if self.constraints.open_from(0).next().is_some() {
                for id in self.block.definitions.clone() {
                    self.definitions().assume(id, Assumption::Hole);
                }
            }
        } else {
            reports
                .into_iter()
                .for_each(|(span, unsolved)| self.report(Failure::at(span, ErrorKind::Unsolved(unsolved))));
        }
        for meta in open {
            let stand_in = if self.options.allow_unsolved_metas { self.postulate_for(meta) } else { Term::error() };
            self.unifier().set_solution(meta, stand_in);
        }
    }

    /// Under `--type-in-type` any level is as good as another.
    fn ignore_levels(&mut self) {
        for meta in self.metas.unsolved_from(0).collect::<Vec<_>>() {
            let Meta { kind, ty, .. } = self.metas.get(meta);
            if *kind == MetaKind::Inferred && ty.as_ref().is_some_and(|ty| is_level_type(self.ev(), ty)) {
                self.unifier().set_solution(meta, Term::level(0));
            }
        }
        self.settle(Start::default(), SolveMode::Defaulting);
    }

    /// A meta that may stay unsolved becomes a postulate.
    fn postulate_for(&mut self, meta: MetaId) -> Term {
        let (ev, info) = (self.ev(), self.metas.get(meta));
        let (ctx, old) = info.ctx.closed(&ev);
        let ty = info.ty.as_ref().map_or_else(|| Term::set(0), |ty| ev.quote(ctx.size(), &ev.substitute(&old, ty)));
        let mut def = new_def(ev, &ctx, "?".into(), info.span, ty, DefKind::Postulate);
        def.assumptions.push(Assumption::Hole);
        let arguments =
            info.ctx.arguments().iter().map(|elim| elim.map(|value| ev.quote(info.ctx.size(), value))).collect();
        let id = self.definitions().fresh_def();
        self.definitions().add_def(id, def);
        Term::def(id).eliminate(arguments)
    }

    fn finish_definitions(&mut self, span: Span, definitions: &[DefId], sections: &[SectionId]) {
        let mut zonker = Zonker::new(self.ev());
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
        if !self.log.tolerates_errors()
            && self.budget.exhaustion().is_none()
            && (self.constraints.has_error_equations() || finished.iter().any(has_error))
        {
            self.log.report(Failure::internal("an unfinished term"), span);
        }
        finished.into_iter().for_each(|(id, def)| self.sig.set_def(id, def));
        parts.into_iter().for_each(|(id, section)| self.sig.own.set_section(id.index, section));
    }

    fn admit(&mut self, span: Span, definitions: &[DefId]) {
        let block = FinishedBlock {
            span,
            definitions,
            eta_records: &self.block.eta_records,
            needs_recheck: self.block.needs_recheck,
            may_hold_errors: self.log.tolerates_errors(),
        };
        let verdict = admission::admit(&mut self.sig, self.options, self.budget, &block);
        self.log.refused.extend(verdict.refused);
        for error in verdict.errors {
            self.report(Failure::at(error.span, error.kind));
        }
    }
}
