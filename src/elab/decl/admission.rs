//! What a finished block must pass before later declarations rely on it: totality, and the recheck of its types.

use super::inline_constructors::turn_into_copatterns;
use crate::base::{DefId, Options, Span};
use crate::core::{self, Budget, DefKind, Evaluator, RecordEquality, Recursion, Signature};
use crate::elab::{Error, ErrorKind};
use crate::totality;

/// A block whose definitions are in the signature and hold no metas.
pub(super) struct FinishedBlock<'b> {
    pub definitions: &'b [DefId],
    /// Records that get η unless they turn out to be recursive, and the equality that they have otherwise.
    pub eta_records: &'b [(DefId, RecordEquality)],
    /// Elaboration could not vouch for something, so the core must.
    pub needs_recheck: bool,
    /// An error has been reported or metas may stay unsolved, so a definition may hold the error value.
    pub may_hold_errors: bool,
}

pub(super) struct Verdict {
    pub errors: Vec<Error>,
    /// The functions that the termination check has refused, which no longer unfold.
    pub refused: Vec<DefId>,
}

pub(super) fn admit(sig: &mut Signature, options: &Options, budget: &Budget, block: &FinishedBlock) -> Verdict {
    let mut verdict = check_totality(sig, options, budget, block);
    core::mark_unused_arguments(sig, block.definitions);
    // What `--safe` accepts never rests on the elaborator's typing alone.
    let is_wanted = options.recheck || options.safe || block.needs_recheck;
    if is_wanted && !block.may_hold_errors && verdict.errors.is_empty() && !options.type_in_type {
        verdict.errors.extend(recheck(sig, options, budget, block.definitions));
    }
    if options.irrelevant_projections {
        fold_irrelevant(sig, block.definitions);
    }
    verdict
}

fn set_equality(sig: &mut Signature, id: DefId, change: impl FnOnce(RecordEquality) -> RecordEquality) {
    if let Some(DefKind::Record(record)) = sig.def_mut(id).map(|def| &mut def.kind) {
        record.equality = change(record.equality);
    }
}

fn check_totality(sig: &mut Signature, options: &Options, budget: &Budget, block: &FinishedBlock) -> Verdict {
    for &(id, _) in block.eta_records {
        set_equality(sig, id, |_| RecordEquality::Eta);
    }
    for id in block.definitions {
        turn_into_copatterns(sig, budget, *id);
    }
    let mut errors = totality::check_positivity(sig, options, block.definitions);
    for &(id, without_eta) in block.eta_records {
        set_equality(sig, id, |equality| if equality == RecordEquality::Eta { equality } else { without_eta });
    }
    let unfolds = |sig: &Signature, id: &DefId| sig.def(*id).is_some_and(|def| def.as_unfolding().is_some());
    let mut refused: Vec<DefId> = block.definitions.iter().copied().filter(|id| unfolds(sig, id)).collect();
    errors.extend(totality::check_termination(sig, options, block.definitions));
    refused.retain(|id| !errors.is_empty() && !unfolds(sig, id));
    let errors = errors.into_iter().map(|it| Error { span: it.span(), kind: ErrorKind::Totality(Box::new(it)) });
    Verdict { errors: errors.collect(), refused }
}

/// Under `--irrelevant-projections` an irrelevant function may return an irrelevant argument. If it
/// unfolded, it would tell equal arguments apart.
fn fold_irrelevant(sig: &mut Signature, definitions: &[DefId]) {
    for &id in definitions {
        if sig.is_irrelevant(id)
            && let Some(DefKind::Function(function)) = sig.def_mut(id).map(|def| &mut def.kind)
        {
            function.recursion = Recursion::Unbounded;
        }
    }
}

/// The first definition that the core refuses.
fn recheck(sig: &mut Signature, options: &Options, budget: &Budget, definitions: &[DefId]) -> Option<Error> {
    budget.refill();
    let view = std::mem::take(&mut sig.view);
    let fault = definitions.iter().find_map(|&id| {
        // The clauses of a `custom` definition are not of its type.
        if sig.custom_blocks(id).next().is_some() {
            return None;
        }
        sig.view = sig.view_from(id);
        Some((id, core::recheck(&Evaluator::new(sig, budget), options, id).err()?))
    });
    sig.view = view;
    let (id, fault) = fault?;
    let span = sig.def(id).map_or_else(Span::default, |def| def.span);
    Some(Error { span, kind: budget.exhaustion().map_or(ErrorKind::Recheck { def: id, fault }, ErrorKind::Limit) })
}
