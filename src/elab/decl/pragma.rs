//! Pragmas that say something of a definition.

use crate::base::{DefId, Span};
use crate::core::{Assumption, DefKind, Hints, Occurrence, RecordEquality};
use crate::elab::context::Ctx;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{Overlap, Polarity, Pragma};

impl Elaborator<'_> {
    pub(super) fn check_pragma(&mut self, ctx: &Ctx, span: Span, pragma: &Pragma) -> Elab<()> {
        match pragma {
            Pragma::Builtin(role, name) => return self.check_builtin(ctx, span, *role, name.def),
            Pragma::DeclareBuiltin(role, declared) => return self.declare_builtin(ctx, span, *role, declared),
            Pragma::Polarity(id, polarities) => return self.set_polarities(span, *id, polarities),
            Pragma::Determined(id) => self.block.corec.determined.push((*id, span)),
            Pragma::Injective(id) => self.assume(*id, Assumption::Injective),
            Pragma::InjectiveForInference(id) => self.hint(*id, |hints| hints.injective_for_inference = true),
            Pragma::Inline(id) => self.hint(*id, |hints| hints.inline = true),
            Pragma::NoInline(id) => self.hint(*id, |hints| hints.inline = false),
            // As in Agda, it counts only in the module of the instance.
            Pragma::Overlap(id, _) if self.sig.def(*id).is_some_and(|def| def.section != ctx.place.section) => {}
            Pragma::Overlap(id, _)
                if self.sig.def(*id).is_some_and(|def| def.hints.overlappable || def.hints.overlapping) =>
            {
                return self.fail(span, ErrorKind::MisplacedPragma("an instance takes one pragma about overlap"));
            }
            Pragma::Overlap(id, overlap) => self.hint(*id, |hints| {
                hints.overlappable = matches!(overlap, Overlap::Overlappable | Overlap::Overlaps);
                hints.overlapping = matches!(overlap, Overlap::Overlapping | Overlap::Overlaps | Overlap::Incoherent);
                hints.incoherent = *overlap == Overlap::Incoherent;
            }),
            Pragma::Eta(id) => match self.sig.def_mut(*id).map(|def| &mut def.kind) {
                Some(DefKind::Record(record)) if record.is_coinductive() => {
                    record.equality = RecordEquality::Eta;
                    self.assume(*id, Assumption::Eta);
                }
                _ => {
                    return self
                        .fail(span, ErrorKind::MisplacedPragma("`ETA` is for a coinductive record of this file"));
                }
            },
        }
        Ok(())
    }

    fn hint(&mut self, id: DefId, change: impl FnOnce(&mut Hints)) {
        if let Some(def) = self.sig.def_mut(id) {
            change(&mut def.hints);
        }
    }

    fn set_polarities(&mut self, span: Span, id: DefId, polarities: &[Polarity]) -> Elab<()> {
        let (ev, mut arity) = (self.ev(), 0);
        let mut ty = ev.type_of_def(id);
        while let Some((_, codomain)) = ev.as_pi(&ty).filter(|_| ev.budget.spend()) {
            (ty, arity) = (ev.instantiate(&codomain, ev.budget.unseen_variable()), arity + 1);
        }
        let context = self.sig.def(id).ok_or(Failure::SILENT)?.context_size as usize;
        if context + polarities.len() > arity {
            return self.fail(
                span,
                ErrorKind::MisplacedPragma("`POLARITY` lists more polarities than the name has arguments"),
            );
        }
        let occurrences = polarities.iter().map(|polarity| match polarity {
            Polarity::Mixed => Occurrence::Mixed,
            Polarity::Negative => Occurrence::Negative,
            Polarity::Positive => Occurrence::Positive,
            Polarity::StrictlyPositive => Occurrence::StrictlyPositive,
            Polarity::Unused => Occurrence::Unused,
        });
        if let Some(def) = self.sig.def_mut(id) {
            def.facts.occurrences = std::iter::repeat_n(Occurrence::Mixed, context).chain(occurrences).collect();
        }
        self.assume(id, Assumption::Polarity);
        Ok(())
    }
}
