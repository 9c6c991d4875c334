//! λ in its three forms. One that matches becomes an auxiliary function of the variables around it.

use crate::base::{ArgInfo, Builtin, Hiding, Relevance, Span};
use crate::core::{self, Binder, CaseTree, Origin, Slot, Term, Val, Value};
use crate::elab::context::{Ctx, Key};
use crate::elab::definitions::plain_clause;
use crate::elab::explain::shown;
use crate::elab::lookup::builtin;
use crate::elab::meta::under_binders;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree::{self, Binding, Clause, Copattern, Expr, Overloaded, Ref, Rhs, Route};

/// The check of one λ, or of a `♯`.
pub(super) struct LambdaChecker<'e, 'a> {
    pub elab: &'e mut Elaborator<'a>,
    pub span: Span,
}

impl LambdaChecker<'_, '_> {
    pub(super) fn check_lambda(&mut self, ctx: &Ctx, bindings: &[Binding], body: &Expr, ty: &Val) -> Elab<Term> {
        let (mut ctx, mut ty, mut bound) = (ctx.clone(), ty.clone(), Vec::new());
        for binding in bindings {
            let (binders, annotation) = match binding {
                Binding::Group { binders, ty } => (binders, ty),
                Binding::Let(bindings) => {
                    self.elab.bind_inlined(&mut ctx, bindings)?;
                    continue;
                }
            };
            let mut declared: Option<Val> = None;
            for binder in binders {
                while let Some((domain, codomain)) = self.elab.ev().as_pi(&ty)
                    && !codomain.info().is_explicit()
                    && !(codomain.info().hiding == binder.info.hiding
                        && binder.label.as_ref().is_none_or(|label| *label == codomain.binder().name))
                    && self.elab.budget.spend()
                {
                    bound.push(codomain.binder().clone());
                    ty = self
                        .elab
                        .ev()
                        .instantiate(&codomain, ctx.bind(Key::Nameless, codomain.binder().clone(), domain));
                }
                if let Some(annotation) = annotation.as_ref()
                    && declared.is_none()
                {
                    declared = Some(ctx.value(&self.elab.check_type(&ctx, annotation)?));
                }
                let (domain, codomain) = self.expect_function(&ctx, binder, declared.as_ref(), &ty)?;
                if let Some((declared, annotation)) = declared.as_ref().zip(annotation.as_ref()) {
                    self.elab.expect_type(&ctx, annotation.span, declared, &domain)?;
                }
                let named = Binder { name: binder.local.name.clone(), info: codomain.info() };
                bound.push(named.clone());
                ty = self.elab.ev().instantiate(
                    &codomain,
                    ctx.bind(Key::Local(binder.local.id), named, declared.clone().unwrap_or(domain)),
                );
            }
        }
        Ok(under_binders(bound, self.elab.check(&ctx, body, &ty)?))
    }

    /// The function type that `binder` abstracts over, which is made up if `ty` is not known.
    fn expect_function(
        &mut self,
        ctx: &Ctx,
        binder: &tree::Binder,
        domain: Option<&Val>,
        ty: &Val,
    ) -> Elab<(Val, core::Closure)> {
        let whnf = self.elab.ev().whnf(ty);
        match &*whnf {
            Value::Pi(domain, codomain) if codomain.info().hiding == binder.info.hiding => {
                if binder.info.relevance != Relevance::Relevant && binder.info.relevance != codomain.info().relevance {
                    return fail(binder.local.span, ErrorKind::WrongRelevance(shown(self.elab.ev(), ctx, ty)));
                }
                Ok((domain.clone(), codomain.clone()))
            }
            Value::Pi(..) => fail(
                binder.local.span,
                ErrorKind::WrongHiding { given: binder.info.hiding, ty: shown(self.elab.ev(), ctx, ty) },
            ),
            Value::Error => Err(Failure::SILENT),
            _ if self.elab.inspector().blockers(&whnf).is_none() => {
                fail(binder.local.span, ErrorKind::FunctionForValue(shown(self.elab.ev(), ctx, ty)))
            }
            _ => {
                let name = binder.label.as_ref().unwrap_or(&binder.local.name).clone();
                let function = self.elab.unifier().unknown_function(
                    ctx,
                    binder.local.span,
                    Binder { name, info: binder.info },
                    domain,
                );
                self.elab.expect_type(ctx, self.span, &function, ty)?;
                self.elab.ev().as_pi(&function).ok_or(Failure::SILENT)
            }
        }
    }

    pub(super) fn check_absurd_lambda(&mut self, ctx: &Ctx, hiding: Hiding, ty: &Val) -> Elab<Term> {
        let span = self.span;
        let local = tree::Local { id: tree::LocalId(u32::MAX), name: "()".into(), span };
        let binder = tree::Binder { local, info: ArgInfo::EXPLICIT.with_hiding(hiding), label: None };
        let (domain, codomain) = self.expect_function(ctx, &binder, None, ty)?;
        self.elab.require_empty(ctx, span, &domain)?;
        let function = Val::new(Value::Pi(domain, codomain));
        let auxiliary =
            self.elab.declare_auxiliary(ctx, span, Origin::Lambda { parent: ctx.place.function }, &function);
        let (mut inner, ev) = (auxiliary.ctx.clone(), self.elab.ev());
        let (domain, codomain) = ev.as_pi(&auxiliary.ty).ok_or(Failure::SILENT)?;
        let target = ev.instantiate(&codomain, inner.push(codomain.binder().clone(), domain));
        let clause = plain_clause(self.elab.ev(), &inner, span, &target, None);
        self.elab.definitions().define_plainly(auxiliary.id, clause, CaseTree::Absurd(Slot(auxiliary.ctx.size().0)));
        Ok(auxiliary.call)
    }

    pub(super) fn check_pattern_lambda(&mut self, ctx: &Ctx, clauses: &[Clause], ty: &Val) -> Elab<Term> {
        let span = self.span;
        let auxiliary = self.elab.declare_auxiliary(ctx, span, Origin::Lambda { parent: ctx.place.function }, ty);
        self.elab.define_function(&auxiliary.ctx, auxiliary.id, &auxiliary.ty, clauses, span);
        Ok(auxiliary.call)
    }

    pub(super) fn define_delay(&mut self, ctx: &Ctx, delayed: &Expr, ty: &Val) -> Elab<Term> {
        let span = self.span;
        let flat = Ref { def: builtin(&self.elab.sig, Builtin::Flat, span)?, route: Route::default() };
        let clause = Clause {
            span,
            lhs_span: span,
            lhs: vec![Copattern::Project(Overloaded { name: "♭".into(), span, readings: [flat].into() })],
            steps: Vec::new(),
            where_block: None,
            rhs: Rhs::Expr(delayed.clone()),
            is_catch_all: false,
        };
        let auxiliary = self.elab.declare_auxiliary(ctx, span, Origin::Sharp { parent: ctx.place.function }, ty);
        self.elab.define_function(&auxiliary.ctx, auxiliary.id, &auxiliary.ty, &[clause], span);
        Ok(auxiliary.call)
    }
}
