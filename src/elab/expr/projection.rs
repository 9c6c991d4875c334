//! Fields, prefix and postfix. An overloaded one is told by the type of the record.

use super::{Head, Trailing, arguments_of, is_ambiguous};
use crate::base::{DefId, Hiding, Relevance, Span};
use crate::core::{DefKind, Elim, Field, Term, Val, Value};
use crate::elab::context::Ctx;
use crate::elab::member::{Typed, open_parameters};
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{Argument, Expr, ExprKind, Overloaded, Ref};

impl Elaborator<'_> {
    pub(in crate::elab) fn record_of(&self, field: DefId) -> Option<DefId> {
        if let DefKind::Field { record, .. } = self.sig.def(field)?.kind { Some(record) } else { None }
    }

    /// The field of the type with this weak head normal form that the name projects.
    pub(in crate::elab) fn field_for(&mut self, ctx: &Ctx, name: &Overloaded, ty: &Val) -> Option<Field> {
        let Value::Def(call) = &**ty else { return None };
        self.sig.record(call.def)?;
        name.readings.iter().find_map(|reading| {
            (self.record_of(reading.def)? == call.def).then_some(())?;
            if let (DefKind::Field { position, .. }, None) =
                (&self.sig.def(reading.def)?.kind, reading.route.split_last())
            {
                return Some(Field { def: reading.def, position: *position });
            }
            self.as_projection(ctx, reading, name.span)
        })
    }

    /// The reading whose first explicit argument is of this record type. It may be a field of a field.
    fn reading_on<'n>(&mut self, ctx: &Ctx, name: &'n Overloaded, ty: &Val) -> Option<&'n Ref> {
        let wanted = self.ev().as_record(ty)?.id;
        name.readings.iter().find(|reading| self.principal_record(ctx, reading, name.span) == Some(wanted))
    }

    fn principal_record(&mut self, ctx: &Ctx, reading: &Ref, span: Span) -> Option<DefId> {
        let member = self.member(reading, span).ok()?;
        let given = open_parameters(ctx, &member.home).map_or(0, |given| given.len());

        let ev = self.ev();
        let arrows = std::iter::successors(ev.as_pi(&ev.eval_closed(&member.ty)), |(_, rest)| {
            ev.as_pi(&ev.instantiate(rest, ev.budget.unseen_variable()))
        });
        let (domain, _) =
            arrows.take(member.parameter_count()).skip(given).find(|(_, rest)| rest.info().is_explicit())?;
        Some(ev.as_record(&domain)?.id)
    }

    pub(in crate::elab) fn wrong_field<T>(&self, ctx: &Ctx, name: &Overloaded, ty: &Val) -> Elab<T> {
        if self.is_excused(ctx, ty) || name.readings.iter().any(|reading| self.sig.def(reading.def).is_none()) {
            return Err(Failure::SILENT);
        }
        self.fail(name.span, ErrorKind::WrongField { name: name.name.clone(), ty: self.shown(ctx, ty) })
    }

    /// `record .name`. Gives the record back if its type is not known yet and the name is ambiguous.
    pub(super) fn project(
        &mut self,
        ctx: &Ctx,
        span: Span,
        name: &Overloaded,
        record: Typed,
    ) -> Elab<Result<Typed, Typed>> {
        let mut ty = self.ev().whnf(&record.ty);
        if self.blockers(&ty).is_some() {
            self.wake();
            ty = self.ev().whnf(&ty);
        }
        if self.blockers(&ty).is_some() {
            if is_ambiguous(name) {
                return Ok(Err(record));
            }
            ty = self.with_unknown_parameters(ctx, span, self.record_of(name.readings[0].def).ok_or(Failure::SILENT)?);
            self.expect_type(ctx, span, &record.ty, &ty)?;
            ty = self.ev().whnf(&ty);
        }
        let Some(field) = self.field_for(ctx, name, &ty) else {
            let Some(reading) = self.reading_on(ctx, name, &ty) else { return self.wrong_field(ctx, name, &record.ty) };
            self.require_usable(ctx, reading.def, name.span)?;
            let function = self.use_of(ctx, reading, name.span)?;
            let function = self.insert_hidden(ctx, name.span, function);
            let (domain, codomain) = self.ev().as_pi(&function.ty).ok_or(Failure::SILENT)?;
            self.expect_type(ctx, span, &record.ty, &domain)?;
            let ty = self.ev().instantiate(&codomain, ctx.value(&record.term));
            return Ok(Ok(Typed {
                term: function.term.eliminate(vec![Elim::Apply(codomain.info(), record.term)]),
                ty,
            }));
        };
        self.note_reading(name, field.def);
        self.require_agreement(ctx, name, field.def, &ty)?;
        self.require_usable(ctx, field.def, name.span)?;
        let whole = ty;
        let ty = self.ev().field_type(&whole, field, &ctx.value(&record.term)).ok_or(Failure::SILENT)?;
        if let Some(def) = self.sig.def(field.def).filter(|def| def.relevance == Relevance::Irrelevant) {
            let parameters = self.ev().as_record(&whole).ok_or(Failure::SILENT)?.parameters;
            let arguments =
                parameters.iter().map(|parameter| self.ev().quote(ctx.size(), parameter)).chain([record.term]);
            let elims = def.ty.binders().zip(arguments).map(|(binder, argument)| Elim::Apply(binder.info, argument));
            return Ok(Ok(Typed { term: Term::def(field.def).eliminate(elims.collect()), ty }));
        }
        Ok(Ok(Typed { term: record.term.eliminate(vec![Elim::Project(field)]), ty }))
    }

    pub(super) fn apply_field(
        &mut self,
        ctx: &Ctx,
        whole: &Expr,
        name: &Overloaded,
        trailing: Trailing,
    ) -> Elab<Typed> {
        let (head, arguments) = arguments_of(whole);
        let is_explicit =
            |argument: &Argument| matches!(argument, Argument::Value(passed) if passed.hiding == Hiding::Explicit);
        let is_overloaded = name.readings.len() > 1;
        let principal = arguments.iter().position(is_explicit).filter(|position| *position == 0 || is_overloaded);
        let takes_record = |this: &mut Self, reading: &Ref| this.principal_record(ctx, reading, name.span).is_some();
        let is_direct = principal.is_some() && (is_overloaded || name.readings[0].route.split_last().is_none());
        let proper: Vec<Ref> =
            name.readings.iter().filter(|reading| is_direct && takes_record(self, reading)).cloned().collect();
        if let Some((position, Argument::Value(record))) = principal.map(|position| (position, &arguments[position]))
            && !proper.is_empty()
        {
            let name = Overloaded { readings: proper.into(), ..name.clone() };
            let is_irrelevant = name.readings.iter().all(|reading| self.sig.is_irrelevant(reading.def));
            let inner =
                if is_irrelevant { ctx.resurrected(Relevance::Irrelevant) } else { std::borrow::Cow::Borrowed(ctx) };
            if position > 0 {
                // Parameters are given, so the record only tells which function is meant.
                let snapshot = self.snapshot();
                let reading = self
                    .infer_applied(&inner, &record.value)
                    .ok()
                    .and_then(|typed| self.reading_on(ctx, &name, &typed.ty));
                self.undo(snapshot);
                let reading = reading.map_or_else(|| self.only_reading(&name), Ok)?;
                self.require_usable(ctx, reading.def, name.span)?;
                let typed = self.use_of(ctx, reading, name.span)?;
                return self.apply_arguments(ctx, Head { typed, whole, next: 0 }, trailing);
            }
            let typed = self.infer_applied(&inner, &record.value)?;
            return match self.project(ctx, record.value.span, &name, typed)? {
                Ok(typed) => self.apply_arguments(ctx, Head { typed, whole, next: position + 1 }, trailing),
                Err(typed) => {
                    let postfix = [Argument::Field(name)].into_iter().chain(arguments[position + 1..].iter().cloned());
                    let whole = Expr::new(whole.span, ExprKind::App(head.clone(), postfix.collect()));
                    self.apply_arguments(ctx, Head { typed, whole: &whole, next: 0 }, trailing)
                }
            };
        }
        let reading = match trailing {
            _ if !is_overloaded => &name.readings[0],
            Trailing::Expected(ty) if arguments.iter().all(|argument| !is_explicit(argument)) => {
                let domain = self.ev().as_pi(ty).map(|(domain, _)| self.ev().whnf(&domain));
                match domain.and_then(|domain| self.reading_on(ctx, name, &domain)) {
                    Some(reading) => reading,
                    None => self.only_reading(name)?,
                }
            }
            _ => self.only_reading(name)?,
        };
        self.require_usable(ctx, reading.def, name.span)?;
        let typed = self.use_of(ctx, reading, name.span)?;
        self.apply_arguments(ctx, Head { typed, whole, next: 0 }, trailing)
    }

    /// Readings of one field that differ only in their route count as one if they are the same function.
    fn only_reading<'n>(&mut self, name: &'n Overloaded) -> Elab<&'n Ref> {
        let members: Vec<_> =
            name.readings.iter().map(|reading| self.member(reading, name.span)).collect::<Elab<_>>()?;
        let ev = self.ev();
        let first = ev.eval_closed(&members[0].term);
        if members[1..].iter().all(|member| ev.plainly_equal(&first, &ev.eval_closed(&member.term)).is_ok()) {
            return Ok(&name.readings[0]);
        }
        self.fail(name.span, ErrorKind::AmbiguousField(name.name.clone()))
    }
}
