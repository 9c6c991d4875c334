//! A finished block goes to the kernel. If it is rejected, the reasons are reported, and it goes in again with
//! assumptions in place of what failed, so that later declarations can still be checked. No module with an error is kept.

use super::inline_constructors::turn_into_copatterns;
use crate::base::{DefId, Options, Span};
use crate::core::{self, Assumption, Budget, DefKind, RecordEquality, Recursion, Signature};
use crate::elab::{Error, ErrorKind};
use crate::kernel::{Block, Declaration, Limits, Reason, Rejection};
use crate::totality;
use rustc_hash::FxHashSet;

/// A block whose definitions are in the signature and hold no metas.
pub(super) struct FinishedBlock<'b> {
    pub span: Span,
    pub definitions: &'b [DefId],
    /// Records that get η unless they turn out to be recursive, and the equality that they have otherwise.
    pub eta_records: &'b [(DefId, RecordEquality)],
    /// Elaboration could not vouch for something, so the kernel must.
    pub needs_recheck: bool,
    /// An error has been reported or metas may stay unsolved, so a definition may hold the error value.
    pub may_hold_errors: bool,
}

#[derive(Default)]
pub(super) struct Verdict {
    pub errors: Vec<Error>,
    /// The functions that the termination check has refused, which no longer unfold.
    pub refused: Vec<DefId>,
}

struct Admission<'a> {
    sig: &'a mut Signature,
    options: &'a Options,
    limits: Limits,
    finished: &'a FinishedBlock<'a>,
    block: Block,
    verdict: Verdict,
}

pub(super) fn admit(sig: &mut Signature, options: &Options, budget: &Budget, finished: &FinishedBlock) -> Verdict {
    finished.eta_records.iter().for_each(|&(id, _)| set_equality(sig, id, RecordEquality::Eta));
    finished.definitions.iter().for_each(|&id| turn_into_copatterns(sig, budget, id));
    let block = core::lower_block(sig, options, finished.definitions, finished.eta_records);
    let mut admission =
        Admission { sig, options, limits: budget.limits(), finished, block, verdict: Verdict::default() };
    let is_wanted = options.safe || options.recheck || options.builtin_module || finished.needs_recheck;
    if finished.may_hold_errors {
        admission.assume_where(Assumption::NonCovering, has_missing_case);
    }
    if !is_wanted || finished.may_hold_errors {
        admission.assume_where(Assumption::WellTyped, |_| true);
    }
    admission.submit();
    admission.adopt_facts();
    admission.verdict
}

fn has_missing_case(declaration: &Declaration) -> bool {
    let is_missing = |node| matches!(node, &crate::kernel::CaseTree::Missing);
    declaration.as_function().is_some_and(|tree| tree.nodes().any(is_missing))
}

fn set_equality(sig: &mut Signature, id: DefId, equality: RecordEquality) {
    if let Some(DefKind::Record(record)) = sig.def_mut(id).map(|def| &mut def.kind) {
        record.equality = equality;
    }
}

impl Admission<'_> {
    fn assume_where(&mut self, assumption: Assumption, applies: impl Fn(&Declaration) -> bool) {
        self.block.declarations.iter_mut().filter(|it| applies(it)).for_each(|it| it.assume(assumption));
    }

    fn try_admit(&mut self) -> Result<(), Rejection> {
        self.sig.kernel.admit(&self.block, &self.limits)?;
        if self.options.exports {
            self.sig.own.blocks.push(self.block.clone());
        }
        Ok(())
    }

    fn submit(&mut self) {
        let mut outcome = self.try_admit();
        if let Err(Rejection { reason: Reason::NotPositive(_) | Reason::Loop | Reason::TooManyCycles, .. }) = outcome {
            outcome = self.settle_totality().and_then(|()| self.try_admit());
        }
        let Err(rejection) = outcome else { return };
        self.report(rejection);
        self.assume_where(Assumption::WellTyped, |_| true);
        self.assume_where(Assumption::NoPositivityCheck, |it| it.as_type().is_some());
        self.assume_where(Assumption::Terminating, |it| it.as_function().is_some());
        self.block.pragmas.clear();
        // If even this fails, the names stay unknown to the kernel, and it admits nothing that rests on them.
        let _ = self.try_admit();
    }

    /// Finds certificates for the cycles that need one, and reports and exempts those that have none.
    fn settle_totality(&mut self) -> Result<(), Rejection> {
        let findings = totality::examine(self.sig, self.options, &self.limits, &self.block)?;
        self.block.certificates = findings.certificates;
        if self.options.is_credulous() {
            return Ok(());
        }
        let [sized, refused] = [&findings.sized, &findings.refused].map(|ids| ids.iter().collect::<FxHashSet<_>>());
        self.assume_where(Assumption::Sized, |it| sized.contains(&it.id));
        self.assume_where(Assumption::NonTerminating, |it| refused.contains(&it.id));
        self.assume_where(Assumption::Hole, |it| refused.contains(&it.id));
        if !findings.errors.is_empty() {
            self.assume_where(Assumption::WellTyped, |_| true);
            self.assume_where(Assumption::NoPositivityCheck, |it| it.as_type().is_some());
        }
        for (id, conditional) in findings.operators {
            self.sig
                .def_mut(id)
                .into_iter()
                .for_each(|def| def.facts.conditional = Some(Box::new(conditional.clone())));
        }
        findings.errors.into_iter().for_each(|error| self.report_totality(error));
        self.verdict.refused = findings.refused;
        Ok(())
    }

    fn report_totality(&mut self, error: totality::Error) {
        self.verdict.errors.push(Error { span: error.span(), kind: ErrorKind::Totality(Box::new(error)) });
    }

    /// After another error the rejection may only follow from that one.
    fn report(&mut self, rejection: Rejection) {
        let span = self.sig.def(rejection.def).map_or(self.finished.span, |def| def.span);
        let has_errors = self.finished.may_hold_errors && !self.options.allow_unsolved_metas;
        match rejection.reason {
            _ if has_errors || !self.verdict.errors.is_empty() => {}
            Reason::Limit(exhaustion) => self.verdict.errors.push(Error { span, kind: ErrorKind::Limit(exhaustion) }),
            _ => self.verdict.errors.push(Error { span, kind: ErrorKind::Rejected(Box::new(rejection)) }),
        }
    }

    /// The elaborator must compute and compare as the kernel will.
    fn adopt_facts(&mut self) {
        for &(id, without_eta) in self.finished.eta_records {
            if self.sig.kernel.get(id).is_some_and(|it| !it.facts.has_eta) {
                set_equality(self.sig, id, without_eta);
            }
        }
        for &id in self.finished.definitions {
            let misuse =
                if self.options.sized_types { totality::check_uses(self.sig, &self.limits, id).err() } else { None };
            let Some(facts) = self.sig.kernel.get(id).map(|definition| &definition.facts) else { continue };
            let (unfolds, unused) = (facts.unfolds && misuse.is_none(), facts.unused.clone());
            let waits_past =
                facts.waits_past.as_ref().map(|it| it.iter().filter_map(|it| self.sig.field(*it)).collect());
            if let Some(error) = misuse {
                self.report_totality(error);
                self.verdict.refused.push(id);
            }
            if let Some(def) = self.sig.def_mut(id)
                && let DefKind::Function(function) = &mut def.kind
                && function.tree.is_some()
            {
                function.recursion = if unfolds { function.recursion } else { Recursion::Unbounded };
                (function.unused, def.facts.waits_past) = (unused, waits_past);
            }
        }
    }
}
