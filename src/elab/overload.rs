//! Telling the readings of an overloaded field or constructor apart.

use super::context::Ctx;
use super::lookup::record_of;
use super::member::{Resolver, open_parameters};
use super::spine::is_for;
use super::{Elab, ErrorKind, fail};
use crate::base::{DefId, Hiding, Span};
use crate::core::{DefKind, Field, Val, Value};
use crate::scope::tree::{Argument, Overloaded, Ref};

impl Resolver<'_> {
    /// The field of the type with this weak head normal form that the name projects.
    pub fn field_for(&mut self, ctx: &Ctx, name: &Overloaded, ty: &Val) -> Option<Field> {
        let Value::Def(call) = &**ty else { return None };
        self.ev.sig.record(call.def)?;
        name.readings.iter().find_map(|reading| {
            if record_of(self.ev.sig, reading.def)? != call.def {
                return None;
            }
            self.projected_by(ctx, reading, name.span)
        })
    }

    /// The field that a reading stands for in a copattern, or after a dot.
    pub fn projected_by(&mut self, ctx: &Ctx, reading: &Ref, span: Span) -> Option<Field> {
        match (&self.ev.sig.def(reading.def)?.kind, reading.route.split_last()) {
            (DefKind::Field { position, .. }, None) => Some(Field { def: reading.def, position: *position }),
            _ => self.as_projection(ctx, reading, span),
        }
    }

    /// The reading whose first explicit argument is of this record type. It may be a field of a field.
    pub fn reading_on<'n>(&mut self, ctx: &Ctx, name: &'n Overloaded, ty: &Val) -> Option<&'n Ref> {
        let wanted = self.ev.as_record(ty)?.id;
        name.readings.iter().find(|reading| self.principal_record(ctx, reading, name.span) == Some(wanted))
    }

    pub fn principal_record(&mut self, ctx: &Ctx, reading: &Ref, span: Span) -> Option<DefId> {
        let member = self.member(reading, span).ok()?;
        let given = open_parameters(ctx, &member.home).map_or(0, |given| given.len());

        let ev = self.ev;
        let arrows = std::iter::successors(ev.as_pi(&ev.eval_closed(&member.ty)), |(_, rest)| {
            ev.as_pi(&ev.instantiate(rest, ev.budget.unseen_variable()))
        });
        let (domain, _) =
            arrows.take(member.parameter_count()).skip(given).find(|(_, rest)| rest.info().is_explicit())?;
        Some(ev.as_record(&domain)?.id)
    }

    /// Readings of one field that differ only in their route count as one if they are the same function.
    pub fn only_reading<'n>(&mut self, name: &'n Overloaded) -> Elab<&'n Ref> {
        let members: Vec<_> =
            name.readings.iter().map(|reading| self.member(reading, name.span)).collect::<Elab<_>>()?;
        let ev = self.ev;
        let first = ev.eval_closed(&members[0].term);
        if members[1..].iter().all(|member| ev.plainly_equal(&first, &ev.eval_closed(&member.term)).is_ok()) {
            return Ok(&name.readings[0]);
        }
        fail(name.span, ErrorKind::AmbiguousField(name.name.clone()))
    }

    /// Hidden arguments at the start go to the parameters, unless they are named after something else.
    pub fn gives_parameters(&mut self, constructor: &Ref, span: Span, arguments: &[Argument]) -> bool {
        let Some(Argument::Value(first)) = arguments.first() else { return false };
        first.hiding != Hiding::Explicit
            && self.member(constructor, span).is_ok_and(|member| {
                member.ty.binders().take(member.parameter_count()).any(|binder| is_for(first, binder))
            })
    }
}
