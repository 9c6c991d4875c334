//! Questions that the signature alone answers.

use super::context::Ctx;
use super::{Elab, ErrorKind, Failure, fail};
use crate::base::{Builtin, DefId, Options, Relevance, Span};
use crate::core::{DefKind, Signature, Term, Val, Value};
use crate::scope::tree::{Overloaded, Ref};

pub(super) fn builtin(sig: &Signature, role: Builtin, span: Span) -> Elab<DefId> {
    sig.builtin(role).ok_or_else(|| Failure::at(span, ErrorKind::NoBuiltin(role)))
}

pub(super) fn builtin_type(sig: &Signature, role: Builtin, span: Span) -> Elab<Val> {
    builtin(sig, role, span).map(Val::def)
}

pub(super) fn role_term(sig: &Signature, role: Builtin, span: Span) -> Elab<Term> {
    builtin(sig, role, span).map(Term::def)
}

pub(super) fn record_of(sig: &Signature, field: DefId) -> Option<DefId> {
    if let DefKind::Field { record, .. } = sig.def(field)?.kind { Some(record) } else { None }
}

pub(super) fn owner_of(sig: &Signature, constructor: DefId) -> Option<DefId> {
    Some(sig.def(constructor)?.as_constructor()?.owner)
}

/// The reading that builds the type with this weak head normal form.
pub(super) fn constructor_for<'n>(sig: &Signature, name: &'n Overloaded, ty: &Val) -> Option<&'n Ref> {
    let Value::Def(call) = &**ty else { return None };
    let mut fitting = name.readings.iter().filter(|reading| owner_of(sig, reading.def) == Some(call.def));
    let first = fitting.next()?;
    fitting.all(|other| other.def == first.def).then_some(first)
}

/// A record type for a constructor pattern whose type is not known: the one reading that could be meant.
pub(super) fn only_record_of(sig: &Signature, name: &Overloaded) -> Option<DefId> {
    let mut records = name
        .readings
        .iter()
        .filter(|reading| sig.eta_record_of(reading.def).is_some())
        .filter_map(|reading| owner_of(sig, reading.def));
    let first = records.next()?;
    records.all(|other| other == first).then_some(first)
}

/// An irrelevant definition may be used only in an irrelevant position.
pub(super) fn require_usable(sig: &Signature, options: &Options, ctx: &Ctx, id: DefId, span: Span) -> Elab<()> {
    let def = sig.def(id).ok_or(Failure::SILENT)?;
    if options.is_credulous() {
        return Ok(());
    }
    let is_field = matches!(def.kind, DefKind::Field { .. });
    if is_field && def.relevance == Relevance::Irrelevant && !options.irrelevant_projections {
        return fail(span, ErrorKind::IrrelevantProjection(id));
    }
    if def.relevance > ctx.usable.position { fail(span, ErrorKind::IrrelevantDefinition(id)) } else { Ok(()) }
}
