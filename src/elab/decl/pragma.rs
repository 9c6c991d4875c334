//! Pragmas that say something of a definition.

use super::DeclChecker;
use super::builtin::BuiltinPragma;
use crate::base::{DefId, Span};
use crate::core::{Assumption, DefKind, Occurrence, RecordEquality};
use crate::elab::{Elab, ErrorKind, Failure, fail};
use crate::kernel;
use crate::scope::tree::{Overlap, Polarity, Pragma};

impl DeclChecker<'_, '_> {
    pub(super) fn check_pragma(&mut self, span: Span, pragma: &Pragma) -> Elab<()> {
        let ctx = self.ctx;
        match pragma {
            Pragma::Builtin(role, name) => return BuiltinPragma::new(self.elab, span, *role, name.def).check(ctx),
            Pragma::DeclareBuiltin(role, declared) => {
                return BuiltinPragma::new(self.elab, span, *role, declared.id).declare(ctx, declared);
            }
            Pragma::Polarity(id, polarities) => return self.set_polarities(span, *id, polarities),
            Pragma::Determined(id) => self.elab.block.corec.determined.push((*id, span)),
            Pragma::Injective(id) => self.assume(Assumption::Injective, kernel::Pragma::Injective(*id)),
            Pragma::InjectiveForInference(id) => {
                self.elab.definitions().hint(*id, |hints| hints.injective_for_inference = true)
            }
            Pragma::Inline(id) => self.set_inlining(kernel::Pragma::Inline(*id)),
            Pragma::NoInline(id) => self.set_inlining(kernel::Pragma::NoInline(*id)),
            // As in Agda, it counts only in the module of the instance.
            Pragma::Overlap(id, _) if self.elab.sig.def(*id).is_some_and(|def| def.section != ctx.place.section) => {}
            Pragma::Overlap(id, _)
                if self.elab.sig.def(*id).is_some_and(|def| def.hints.overlappable || def.hints.overlapping) =>
            {
                return fail(span, ErrorKind::MisplacedPragma("an instance takes one pragma about overlap"));
            }
            Pragma::Overlap(id, overlap) => self.elab.definitions().hint(*id, |hints| {
                hints.overlappable = matches!(overlap, Overlap::Overlappable | Overlap::Overlaps);
                hints.overlapping = matches!(overlap, Overlap::Overlapping | Overlap::Overlaps | Overlap::Incoherent);
                hints.incoherent = *overlap == Overlap::Incoherent;
            }),
            Pragma::Eta(id) => match self.elab.sig.def_mut(*id).map(|def| &mut def.kind) {
                Some(DefKind::Record(record)) if record.is_coinductive() => {
                    record.equality = RecordEquality::Eta;
                    self.assume(Assumption::Eta, kernel::Pragma::Eta(*id));
                }
                _ => {
                    let rule = "`ETA` is for a coinductive record of this file";
                    return fail(span, ErrorKind::IgnoredPragma(rule, "UselessPragma"));
                }
            },
        }
        Ok(())
    }

    /// Only a definition of this file can be given an assumption.
    fn assume(&mut self, assumption: Assumption, pragma: kernel::Pragma) {
        if pragma.subject().module == self.elab.sig.own.id {
            self.elab.definitions().assume(pragma.subject(), assumption);
            self.elab.sig.pragmas.push(pragma);
        }
    }

    fn set_inlining(&mut self, pragma: kernel::Pragma) {
        let id = pragma.subject();
        self.elab.definitions().hint(id, |hints| hints.inline = matches!(pragma, kernel::Pragma::Inline(_)));
        if id.module == self.elab.sig.own.id && self.elab.sig.def(id).is_some_and(|def| def.as_function().is_some()) {
            self.elab.sig.pragmas.push(pragma);
        }
    }

    fn set_polarities(&mut self, span: Span, id: DefId, polarities: &[Polarity]) -> Elab<()> {
        let (ev, mut arity) = (self.elab.ev(), 0);
        let mut ty = ev.type_of_def(id);
        while let Some((_, codomain)) = ev.as_pi(&ty)
            && ev.budget.spend()
        {
            (ty, arity) = (ev.instantiate(&codomain, ev.budget.unseen_variable()), arity + 1);
        }
        let context = self.elab.sig.def(id).ok_or(Failure::SILENT)?.context_size as usize;
        if context + polarities.len() > arity {
            let rule = "`POLARITY` lists more polarities than the name has arguments";
            return fail(span, ErrorKind::IgnoredPragma(rule, "TooManyPolarities"));
        }
        let occurrences = polarities.iter().map(|polarity| match polarity {
            Polarity::Mixed => Occurrence::Mixed,
            Polarity::Negative => Occurrence::Negative,
            Polarity::Positive => Occurrence::Positive,
            Polarity::StrictlyPositive => Occurrence::StrictlyPositive,
            Polarity::Unused => Occurrence::Unused,
        });
        let occurrences = std::iter::repeat_n(Occurrence::Mixed, context).chain(occurrences).collect();
        self.assume(Assumption::Polarity, kernel::Pragma::Polarity(id, occurrences));
        Ok(())
    }
}
