//! A constructor or a field that is seen through a module application
//! comes with some of its parameters given. It belongs only to the types that have those.

use crate::base::{DefId, Span};
use crate::core::Val;
use crate::elab::constraint::Site;
use crate::elab::context::Ctx;
use crate::elab::inspect::target_of;
use crate::elab::lookup::record_of;
use crate::elab::member::open_parameters;
use crate::elab::trail::Backtrack;
use crate::elab::{Elab, Elaborator, Failure, Subject};
use crate::scope::tree::{Overloaded, Ref};

impl Elaborator<'_> {
    /// Some reading of `name` as `def` has the parameters of `ty`, a data type or a record.
    pub(in crate::elab) fn require_agreement(
        &mut self,
        ctx: &Ctx,
        name: &Overloaded,
        def: DefId,
        ty: &Val,
    ) -> Elab<()> {
        let readings = name.readings.iter().filter(|reading| reading.def == def);
        // As in Agda, an application that has parameters of its own fixes none.
        let count = |id| self.sig.section(id).map_or(0, |section| section.parameters.len());
        let has_parameters = |id| {
            self.sig
                .section(id)
                .and_then(|section| section.parent)
                .is_some_and(|parent| count(parent) < count(id) && ctx.checkpoint(id).is_none())
        };
        if readings.clone().any(|reading| reading.route.split_last().is_none_or(|(_, last)| has_parameters(last))) {
            return Ok(());
        }
        let mut failure = Failure::SILENT;
        for reading in readings {
            self.resolver().member(reading, name.span)?;
            let (start, mut outcome) = (self.start(), Ok(()));
            // What the reading teaches is kept, unless it leaves unknowns of its own behind.
            self.attempt(|this| {
                outcome = this.agree(ctx, reading, name.span, ty);
                outcome.is_ok() && this.metas.unsolved_from(start.metas).next().is_none()
            });
            match outcome {
                Ok(()) => return Ok(()),
                Err(found) => failure = found,
            }
        }
        Err(failure)
    }

    fn agree(&mut self, ctx: &Ctx, reading: &Ref, span: Span, ty: &Val) -> Elab<()> {
        let member = self.resolver().member(reading, span)?;

        let given = open_parameters(ctx, &member.home).map_or(0, |given| given.len());
        let is_field = record_of(&self.sig, reading.def).is_some();
        let mut own = self.resolver().use_of(ctx, reading, span)?.ty;
        for _ in given + usize::from(is_field)..member.parameter_count() {
            let (domain, codomain) = self.ev().as_pi(&own).ok_or(Failure::SILENT)?;
            let (_, parameter) = self.unifier().unknown(ctx, Some(domain), span, Subject::Expression);
            own = self.ev().instantiate(&codomain, parameter);
        }
        let ev = self.ev();
        let own = if is_field { ev.as_pi(&own).ok_or(Failure::SILENT)?.0 } else { target_of(ev, &own) };
        let parameters = |ty: &Val| {
            ev.as_data(ty)
                .map(|data| data.parameters)
                .or_else(|| Some(ev.as_record(ty)?.parameters))
                .unwrap_or_default()
        };
        let pairs: Vec<(Val, Val)> = parameters(&own).into_iter().zip(parameters(ty)).collect();
        self.require(Site::at(span), |unifier| {
            pairs.iter().try_for_each(|(own, wanted)| unifier.equate(ctx, None, own, wanted))
        })
    }
}
