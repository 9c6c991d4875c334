//! Fields, prefix and postfix. An overloaded one is told by the type of the record.

use super::application::{Application, Trailing};
use super::{arguments_of, is_ambiguous};
use crate::base::{Hiding, Relevance, Span};
use crate::core::{Elim, Term};
use crate::elab::lookup::{record_of, require_usable};
use crate::elab::member::Typed;
use crate::elab::spine::insert_hidden;
use crate::elab::trail::Backtrack;
use crate::elab::{Elab, Failure};
use crate::scope::tree::{Argument, Expr, ExprKind, Overloaded, Ref};

impl Application<'_, '_> {
    /// `record .name`. Gives the record back if its type is not known yet and the name is ambiguous.
    pub(super) fn project(&mut self, span: Span, name: &Overloaded, record: Typed) -> Elab<Result<Typed, Typed>> {
        let ctx = self.ctx;
        let mut ty = self.elab.ev().whnf(&record.ty);
        if self.elab.inspector().blockers(&ty).is_some() {
            self.elab.wake();
            ty = self.elab.ev().whnf(&ty);
        }
        if self.elab.inspector().blockers(&ty).is_some() {
            if is_ambiguous(name) {
                return Ok(Err(record));
            }
            let owner = record_of(&self.elab.sig, name.readings[0].def).ok_or(Failure::SILENT)?;
            ty = self.elab.unifier().with_unknown_parameters(ctx, span, owner);
            self.elab.expect_type(ctx, span, &record.ty, &ty)?;
            ty = self.elab.ev().whnf(&ty);
        }
        let Some(field) = self.elab.resolver().field_for(ctx, name, &ty) else {
            let Some(reading) = self.elab.resolver().reading_on(ctx, name, &ty) else {
                return self.elab.explainer().wrong_field(ctx, name, &record.ty);
            };
            require_usable(&self.elab.sig, self.elab.options, ctx, reading.def, name.span)?;
            let function = self.elab.resolver().use_of(ctx, reading, name.span)?;
            let function = insert_hidden(&mut self.elab.unifier(), ctx, name.span, function);
            let (domain, codomain) = self.elab.ev().as_pi(&function.ty).ok_or(Failure::SILENT)?;
            self.elab.expect_type(ctx, span, &record.ty, &domain)?;
            let ty = self.elab.ev().instantiate(&codomain, ctx.value(&record.term));
            return Ok(Ok(Typed {
                term: function.term.eliminate(vec![Elim::Apply(codomain.info(), record.term)]),
                ty,
            }));
        };
        self.elab.notebook.note_reading(name, field.def);
        self.elab.require_agreement(ctx, name, field.def, &ty)?;
        require_usable(&self.elab.sig, self.elab.options, ctx, field.def, name.span)?;
        let whole = ty;
        let ty = self.elab.ev().field_type(&whole, field, &ctx.value(&record.term)).ok_or(Failure::SILENT)?;
        if let Some(def) = self.elab.sig.def(field.def).filter(|def| def.relevance == Relevance::Irrelevant) {
            let parameters = self.elab.ev().as_record(&whole).ok_or(Failure::SILENT)?.parameters;
            let arguments =
                parameters.iter().map(|parameter| self.elab.ev().quote(ctx.size(), parameter)).chain([record.term]);
            let elims = def.ty.binders().zip(arguments).map(|(binder, argument)| Elim::Apply(binder.info, argument));
            return Ok(Ok(Typed { term: Term::def(field.def).eliminate(elims.collect()), ty }));
        }
        Ok(Ok(Typed { term: record.term.eliminate(vec![Elim::Project(field)]), ty }))
    }

    pub(super) fn apply_field(&mut self, name: &Overloaded) -> Elab<Typed> {
        let Self { ctx, whole, trailing, .. } = *self;
        let (head, arguments) = arguments_of(whole);
        let is_explicit =
            |argument: &Argument| matches!(argument, Argument::Value(passed) if passed.hiding == Hiding::Explicit);
        let is_overloaded = name.readings.len() > 1;
        let principal = arguments.iter().position(is_explicit).filter(|position| *position == 0 || is_overloaded);
        let is_direct = principal.is_some() && (is_overloaded || name.readings[0].route.split_last().is_none());
        let proper: Vec<Ref> = name
            .readings
            .iter()
            .filter(|reading| is_direct && self.elab.resolver().principal_record(ctx, reading, name.span).is_some())
            .cloned()
            .collect();
        if let Some((position, Argument::Value(record))) = principal.map(|position| (position, &arguments[position]))
            && !proper.is_empty()
        {
            let name = Overloaded { readings: proper.into(), ..name.clone() };
            let is_irrelevant = name.readings.iter().all(|reading| self.elab.sig.is_irrelevant(reading.def));
            let inner =
                if is_irrelevant { ctx.resurrected(Relevance::Irrelevant) } else { std::borrow::Cow::Borrowed(ctx) };
            if position > 0 {
                // Parameters are given, so the record only tells which function is meant.
                let reading = self.elab.dry_run(|elab| {
                    let typed = elab.infer_applied(&inner, &record.value).ok()?;
                    elab.resolver().reading_on(ctx, &name, &typed.ty)
                });
                let reading = reading.map_or_else(|| self.elab.resolver().only_reading(&name), Ok)?;
                require_usable(&self.elab.sig, self.elab.options, ctx, reading.def, name.span)?;
                let typed = self.elab.resolver().use_of(ctx, reading, name.span)?;
                return self.apply_arguments(typed, 0);
            }
            let typed = self.elab.infer_applied(&inner, &record.value)?;
            return match self.project(record.value.span, &name, typed)? {
                Ok(typed) => self.apply_arguments(typed, position + 1),
                Err(typed) => {
                    let postfix = [Argument::Field(name)].into_iter().chain(arguments[position + 1..].iter().cloned());
                    let whole = Expr::new(whole.span, ExprKind::App(head.clone(), postfix.collect()));
                    Application::new(self.elab, ctx, &whole, trailing).apply_arguments(typed, 0)
                }
            };
        }
        let reading = match trailing {
            _ if !is_overloaded => &name.readings[0],
            Trailing::Expected(ty) if arguments.iter().all(|argument| !is_explicit(argument)) => {
                let domain = self.elab.ev().as_pi(ty).map(|(domain, _)| self.elab.ev().whnf(&domain));
                match domain.and_then(|domain| self.elab.resolver().reading_on(ctx, name, &domain)) {
                    Some(reading) => reading,
                    None => self.elab.resolver().only_reading(name)?,
                }
            }
            _ => self.elab.resolver().only_reading(name)?,
        };
        require_usable(&self.elab.sig, self.elab.options, ctx, reading.def, name.span)?;
        let typed = self.elab.resolver().use_of(ctx, reading, name.span)?;
        self.apply_arguments(typed, 0)
    }
}
