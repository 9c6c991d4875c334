//! λ in its three forms. One that matches becomes an auxiliary function of the variables around it.

use crate::base::{ArgInfo, Builtin, Hiding, Relevance, Span};
use crate::core::{self, Binder, CaseTree, MetaId, Origin, Slot, Term, Val, Value};
use crate::elab::constraint::{Site, Urgency};
use crate::elab::context::{Ctx, Key};
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::scope::tree::{self, Binding, Clause, Copattern, Expr, Overloaded, PatternKind, Ref, Rhs, Route};

impl Elaborator<'_> {
    pub(super) fn check_lambda(
        &mut self,
        ctx: &Ctx,
        span: Span,
        bindings: &[Binding],
        body: &Expr,
        ty: &Val,
    ) -> Elab<Term> {
        let (mut ctx, mut ty, mut bound) = (ctx.clone(), ty.clone(), Vec::new());
        for binding in bindings {
            let (binders, annotation) = match binding {
                Binding::Group { binders, ty } => (binders, ty),
                Binding::Let(bindings) => {
                    self.bind_inlined(&mut ctx, bindings)?;
                    continue;
                }
            };
            let mut declared: Option<Val> = None;
            for binder in binders {
                while let Some((domain, codomain)) = self.ev().as_pi(&ty)
                    && !codomain.info().is_explicit()
                    && !(codomain.info().hiding == binder.info.hiding
                        && binder.label.as_ref().is_none_or(|label| *label == codomain.binder().name))
                    && self.budget.spend()
                {
                    bound.push(codomain.binder().clone());
                    ty = self.ev().instantiate(&codomain, ctx.bind(Key::Nameless, codomain.binder().clone(), domain));
                }
                if let Some(annotation) = annotation.as_ref().filter(|_| declared.is_none()) {
                    declared = Some(ctx.value(&self.check_type(&ctx, annotation)?));
                }
                let (domain, codomain) = self.expect_function(&ctx, span, binder, declared.as_ref(), &ty)?;
                if let Some((declared, annotation)) = declared.as_ref().zip(annotation.as_ref()) {
                    self.expect_type(&ctx, annotation.span, declared, &domain)?;
                }
                let named = Binder { name: binder.local.name.clone(), info: codomain.info() };
                bound.push(named.clone());
                ty = self.ev().instantiate(
                    &codomain,
                    ctx.bind(Key::Local(binder.local.id), named, declared.clone().unwrap_or(domain)),
                );
            }
        }
        Ok(crate::elab::meta::under_binders(bound, self.check(&ctx, body, &ty)?))
    }

    /// The function type that `binder` abstracts over, which is made up if `ty` is not known.
    fn expect_function(
        &mut self,
        ctx: &Ctx,
        span: Span,
        binder: &tree::Binder,
        domain: Option<&Val>,
        ty: &Val,
    ) -> Elab<(Val, core::Closure)> {
        let whnf = self.ev().whnf(ty);
        match &*whnf {
            Value::Pi(domain, codomain) if codomain.info().hiding == binder.info.hiding => {
                if binder.info.relevance != Relevance::Relevant && binder.info.relevance != codomain.info().relevance {
                    return self.fail(binder.local.span, ErrorKind::WrongRelevance(self.shown(ctx, ty)));
                }
                Ok((domain.clone(), codomain.clone()))
            }
            Value::Pi(..) => self
                .fail(binder.local.span, ErrorKind::WrongHiding { given: binder.info.hiding, ty: self.shown(ctx, ty) }),
            Value::Error => Err(Failure::SILENT),
            _ if self.blockers(&whnf).is_none() => {
                self.fail(binder.local.span, ErrorKind::FunctionForValue(self.shown(ctx, ty)))
            }
            _ => {
                let name = binder.label.as_ref().unwrap_or(&binder.local.name).clone();
                let function =
                    self.unknown_function(ctx, binder.local.span, Binder { name, info: binder.info }, domain);
                self.expect_type(ctx, span, &function, ty)?;
                self.ev().as_pi(&function).ok_or(Failure::SILENT)
            }
        }
    }

    pub(super) fn unknown_function(&mut self, ctx: &Ctx, span: Span, binder: Binder, domain: Option<&Val>) -> Val {
        let domain = domain.cloned().unwrap_or_else(|| self.unknown_type(ctx, span));
        let mut inner = ctx.clone();
        inner.push(binder.clone(), domain.clone());
        let codomain = self.unknown(&inner, None, span, Subject::Type).0;
        ctx.value(&Term::pi(binder, self.ev().quote(ctx.size(), &domain), codomain))
    }

    pub(super) fn check_absurd_lambda(&mut self, ctx: &Ctx, span: Span, hiding: Hiding, ty: &Val) -> Elab<Term> {
        let local = tree::Local { id: tree::LocalId(u32::MAX), name: "()".into(), span };
        let binder = tree::Binder { local, info: ArgInfo::EXPLICIT.with_hiding(hiding), label: None };
        let (domain, codomain) = self.expect_function(ctx, span, &binder, None, ty)?;
        self.site = Site { span, compared: None };
        self.require_empty(ctx, &domain)?;
        let function = Val::new(Value::Pi(domain, codomain));
        let auxiliary = self.declare_auxiliary(ctx, span, Origin::Lambda { parent: ctx.place.function }, &function);
        let (mut inner, ev) = (auxiliary.ctx.clone(), self.ev());
        let (domain, codomain) = ev.as_pi(&auxiliary.ty).ok_or(Failure::SILENT)?;
        let target = ev.instantiate(&codomain, inner.push(codomain.binder().clone(), domain));
        self.define_plainly(
            auxiliary.id,
            self.plain_clause(&inner, span, &target, None),
            CaseTree::Absurd(Slot(auxiliary.ctx.size().0)),
        );
        Ok(auxiliary.call)
    }

    /// Clauses wait until their type takes all their patterns, and for as long as they can for the types that they match on.
    pub(in crate::elab) fn awaited_by_patterns(
        &self,
        ctx: &Ctx,
        clauses: &[Clause],
        ty: &Val,
        urgency: Urgency,
    ) -> Option<Vec<MetaId>> {
        (self.unsolved > 0 || self.options.allow_unsolved_metas).then_some(())?;
        let mut is_matched: Vec<bool> = Vec::new();
        for clause in clauses {
            let passed = clause
                .lhs
                .iter()
                .map_while(|step| if let Copattern::Apply(passed) = step { Some(passed) } else { None });
            for (position, passed) in passed.filter(|passed| passed.hiding == Hiding::Explicit).enumerate() {
                is_matched.resize(is_matched.len().max(position + 1), false);
                is_matched[position] |= !matches!(*passed.value.kind, PatternKind::Var(_) | PatternKind::Wildcard);
            }
        }
        let (ev, mut size, mut ty, mut blockers) = (self.ev(), ctx.size(), ty.clone(), Vec::new());
        let (mut remaining, mut is_left_open) = (is_matched.as_slice(), false);
        while let Some((is_matched, rest)) = remaining.split_first()
            && ev.budget.spend()
            && let Some((domain, codomain)) = ev.as_pi(&ty)
        {
            if codomain.info().is_explicit() {
                match urgency {
                    Urgency::Patient if *is_matched => {
                        // Matching may solve or unpack the variables in the type.
                        let mentioned = ev
                            .quote(size, &domain)
                            .free_variables(size)
                            .into_iter()
                            .filter_map(|level| ctx.type_of(level));
                        mentioned.chain([domain]).for_each(|ty| self.metas_in(size, &ty, &mut blockers));
                    }
                    _ if *is_matched && (urgency == Urgency::Pressing || self.options.allow_unsolved_metas) => {
                        let awaited = self.blockers(&ev.whnf(&domain));
                        is_left_open |= awaited.is_some() && self.options.allow_unsolved_metas;
                        blockers.extend(awaited.into_iter().flatten())
                    }
                    _ => {}
                }
                remaining = rest;
            }
            ty = ev.instantiate(&codomain, Val::var(size));
            size = size.next();
        }
        let projects = |clause: &Clause| clause.lhs.iter().any(|step| matches!(step, Copattern::Project(_)));
        if !remaining.is_empty() || clauses.iter().any(projects) {
            blockers.extend(self.blockers(&ev.whnf(&ty)).into_iter().flatten());
        }
        (is_left_open || !blockers.is_empty()).then_some(blockers)
    }

    pub(super) fn check_pattern_lambda(&mut self, ctx: &Ctx, span: Span, clauses: &[Clause], ty: &Val) -> Elab<Term> {
        let auxiliary = self.declare_auxiliary(ctx, span, Origin::Lambda { parent: ctx.place.function }, ty);
        self.define_function(&auxiliary.ctx, auxiliary.id, &auxiliary.ty, clauses, span);
        Ok(auxiliary.call)
    }

    pub(super) fn define_delay(&mut self, ctx: &Ctx, span: Span, delayed: &Expr, ty: &Val) -> Elab<Term> {
        let flat = Ref { def: self.builtin(Builtin::Flat, span)?, route: Route::default() };
        let clause = Clause {
            span,
            lhs_span: span,
            lhs: vec![Copattern::Project(Overloaded { name: "♭".into(), span, readings: [flat].into() })],
            steps: Vec::new(),
            where_block: None,
            rhs: Rhs::Expr(delayed.clone()),
            is_catch_all: false,
        };
        let auxiliary = self.declare_auxiliary(ctx, span, Origin::Sharp { parent: ctx.place.function }, ty);
        self.define_function(&auxiliary.ctx, auxiliary.id, &auxiliary.ty, &[clause], span);
        Ok(auxiliary.call)
    }
}
