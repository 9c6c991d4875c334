//! Expressions: `Γ ⊢ e ⇐ A` checks, and `Γ ⊢ e ⇒ A` infers.

mod agreement;
mod application;
mod binding;
mod constructor;
mod generalize;
mod lambda;
mod postponement;
mod projection;
mod record;

pub(super) use binding::add_instances;
pub(super) use generalize::{Generalized, Generalizer};
pub(super) use postponement::awaited_by_patterns;
pub(super) use record::{field_names, require_fields};

use super::constraint::{Site, SolveMode};
use super::context::{Ctx, Key};
use super::explain::shown;
use super::lookup::builtin_type;
use super::member::Typed;
use super::meta::{MetaKind, meta_term};
use super::spine::insert_hidden;
use super::unify::Unifier;
use super::{Elab, Elaborator, ErrorKind, Failure, Subject, fail};
use crate::base::{ArgInfo, Builtin, Hiding, Name, Span, stack};
use crate::core::{Binder, MetaId, Sort, Term, Val, Value};
use crate::scope::tree::{Argument, Binding, Copattern, Expr, ExprKind};
use application::{Application, Trailing};
use lambda::LambdaChecker;
use postponement::{awaited_by, guess_function};
use record::RecordChecker;
use std::borrow::Cow;

/// A check that cannot go on until more is known of some type.
#[derive(Clone)]
pub(super) enum Suspended {
    /// It waits for the type that it is checked against.
    Expr(Expr),
    /// It waits for the type of `head`, which the arguments of `whole` from `next` on eliminate.
    Arguments { head: Term, ty: Val, whole: Expr, next: usize },
}

impl Elaborator<'_> {
    pub(super) fn check(&mut self, ctx: &Ctx, expr: &Expr, ty: &Val) -> Elab<Term> {
        self.notebook.note_locals(ctx);
        let budget = self.budget;
        if let Some(exhaustion) = budget.exhaustion() {
            return fail(expr.span, ErrorKind::Limit(exhaustion));
        }
        budget.deeper(|| {
            let whnf = self.ev().whnf(ty);
            // An irrelevant `_` is solved only as a whole, from the other side of an equation.
            let stays_whole = matches!(*expr.kind, ExprKind::Underscore) && ctx.is_irrelevant_argument();
            if let Value::Pi(domain, codomain) = &*whnf
                && !codomain.info().is_explicit()
                && !stays_whole
                && !binds_hidden(expr, codomain.binder())
                && self.budget.spend_many(crate::core::STEPS_FOR_BINDER)
            {
                let mut inner = ctx.clone();
                let x = inner.bind(Key::Nameless, codomain.binder().clone(), domain.clone());
                let body = self.check(&inner, expr, &self.ev().instantiate(codomain, x))?;
                return Ok(Term::lam(codomain.binder().clone(), body));
            }
            match awaited_by(self.inspector(), self.constraints.mode, ctx, expr, &whnf) {
                Some(blockers) => {
                    Ok(self.suspend(ctx, expr.span, Suspended::Expr(expr.clone()), ty.clone(), &blockers))
                }
                None => self.check_now(ctx, expr, ty),
            }
        })
    }

    fn check_now(&mut self, ctx: &Ctx, expr: &Expr, ty: &Val) -> Elab<Term> {
        match &*expr.kind {
            ExprKind::Lam(bindings, body) => {
                LambdaChecker { elab: self, span: expr.span }.check_lambda(ctx, bindings, body, ty)
            }
            ExprKind::AbsurdLam(hiding) => {
                LambdaChecker { elab: self, span: expr.span }.check_absurd_lambda(ctx, *hiding, ty)
            }
            ExprKind::PatternLam(clauses) => {
                LambdaChecker { elab: self, span: expr.span }.check_pattern_lambda(ctx, clauses, ty)
            }
            ExprKind::Let(bindings, body) => {
                Ok(self.elaborate_let(ctx, bindings, |this, ctx| Ok((this.check(ctx, body, ty)?, ())))?.0)
            }
            ExprKind::Record(record) => RecordChecker::new(self, ctx, expr.span).check_record(record, ty),
            ExprKind::RecordUpdate(record, fields) => {
                RecordChecker::new(self, ctx, expr.span).check_update(record, fields, ty)
            }
            ExprKind::Underscore => Ok(self.unifier().unknown(ctx, Some(ty.clone()), expr.span, Subject::Underscore).0),
            ExprKind::Hole => Ok(hole(&mut self.unifier(), ctx, Some(ty.clone()), expr.span)),
            ExprKind::Pi(..) | ExprKind::Generalize(..) => {
                let term = self.check_type(ctx, expr)?;

                let whnf = self.ev().whnf(ty);
                if self.inspector().blockers(&whnf).is_none() && !matches!(&*whnf, Value::Sort(_) | Value::Error) {
                    return fail(expr.span, ErrorKind::TypeForValue(shown(self.ev(), ctx, ty)));
                }
                self.require(Site::at(expr.span), |unifier| unifier.require_sort(ctx, &ctx.value(&term), ty))?;
                self.wake();
                Ok(term)
            }
            _ => Ok(Application::new(self, ctx, expr, Trailing::Expected(ty)).elaborate()?.term),
        }
    }

    pub(super) fn still_waits(&mut self, ctx: &Ctx, work: &Suspended, ty: &Val) -> Option<Vec<MetaId>> {
        match work {
            Suspended::Expr(expr) => {
                let ty = self.ev().whnf(ty);
                awaited_by(self.inspector(), self.constraints.mode, ctx, expr, &ty)
            }
            Suspended::Arguments { ty, whole, next, .. } => {
                self.inspector().blockers(&self.ev().whnf(ty))?;
                if let (SolveMode::Defaulting, Some(Argument::Value(passed))) =
                    (self.constraints.mode, arguments_of(whole).1.get(*next))
                {
                    guess_function(&mut self.unifier(), ctx, ty, passed);
                }
                self.inspector().blockers(&self.ev().whnf(ty))
            }
        }
    }

    pub(super) fn resume(&mut self, ctx: &Ctx, work: Suspended, ty: &Val) -> Elab<Term> {
        match work {
            Suspended::Expr(expr) if self.ev().as_pi(ty).is_none_or(|(_, codomain)| codomain.info().is_explicit()) => {
                self.check_now(ctx, &expr, ty)
            }
            Suspended::Expr(expr) => self.check(ctx, &expr, ty),
            Suspended::Arguments { head, ty: head_type, whole, next } => {
                let typed = Typed { term: head, ty: head_type };
                Ok(Application::new(self, ctx, &whole, Trailing::Expected(ty)).apply_arguments(typed, next)?.term)
            }
        }
    }

    /// Leaves the hidden arguments at the end of an application to be given.
    pub(super) fn infer(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        self.infer_with(ctx, expr, Trailing::Keep)
    }

    pub(super) fn infer_applied(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        let typed = self.infer_with(ctx, expr, Trailing::Insert)?;
        Ok(insert_hidden(&mut self.unifier(), ctx, expr.span, typed))
    }

    fn infer_with(&mut self, ctx: &Ctx, expr: &Expr, trailing: Trailing) -> Elab<Typed> {
        stack::deeper(|| match &*expr.kind {
            ExprKind::Let(bindings, body) => {
                let infer = |this: &mut Self, ctx: &Ctx| {
                    this.infer_with(ctx, body, trailing).map(|typed| (typed.term, (ctx.clone(), typed.ty)))
                };
                let (term, (inner, ty)) = self.elaborate_let(ctx, bindings, infer)?;
                if inner.size() == ctx.size() {
                    return Ok(Typed { term, ty });
                }
                let outer = self.unifier().unknown_type(ctx, expr.span);
                self.expect_type(&inner, expr.span, &ty, &outer)?;
                Ok(Typed { term, ty: outer })
            }
            _ if is_application(expr) => Application::new(self, ctx, expr, trailing).elaborate(),
            _ => {
                let ty = self.unifier().unknown_type(ctx, expr.span);
                Ok(Typed { term: self.check(ctx, expr, &ty)?, ty })
            }
        })
    }

    pub(super) fn check_type(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Term> {
        self.notebook.note_locals(ctx);
        let ctx = &*if self.options.experimental_irrelevance { Cow::Owned(ctx.in_type()) } else { Cow::Borrowed(ctx) };
        stack::deeper(|| match &*expr.kind {
            ExprKind::Pi(bindings, codomain) => {
                let mut inner = ctx.clone();
                let mut telescope = Vec::new();
                for binding in bindings {
                    telescope.extend(self.bind_telescope(&mut inner, std::slice::from_ref(binding))?);
                    if is_arrow(binding) {
                        inner.anonymous = inner.anonymous.with(crate::core::Level(inner.size().0 - 1));
                    }
                }
                let term = self.check_type(&inner, codomain)?.under_pis(&telescope);
                if self.unifier().makes_levels_of_data(ctx, &ctx.value(&term)) {
                    return fail(expr.span, ErrorKind::LevelFromData);
                }
                Ok(term)
            }
            ExprKind::Generalize(variables, body) => {
                Ok(Generalizer::new(ctx, expr.span, variables).of_type(self, body)?.0)
            }
            ExprKind::Let(bindings, body) => {
                let mut inner = ctx.clone();
                self.bind_inlined(&mut inner, bindings)?;
                self.check_type(&inner, body)
            }
            ExprKind::Underscore => Ok(self.unifier().unknown(ctx, None, expr.span, Subject::Type).0),
            ExprKind::Hole => Ok(hole(&mut self.unifier(), ctx, None, expr.span)),
            _ => {
                let Typed { term, ty } = self.infer_applied(ctx, expr)?;
                self.expect_sort(ctx, expr.span, &ty, |this| ErrorKind::NotAType(shown(this.ev(), ctx, &ty)))?;
                Ok(term)
            }
        })
    }

    /// Makes a type that is not known yet some `Set ℓ`.
    pub(super) fn expect_sort(
        &mut self,
        ctx: &Ctx,
        span: Span,
        ty: &Val,
        error: impl FnOnce(&Self) -> ErrorKind,
    ) -> Elab<Val> {
        let whnf = self.ev().whnf(ty);
        match &*whnf {
            Value::Sort(_) => Ok(whnf),
            Value::Error => Err(Failure::SILENT),
            _ if self.inspector().blockers(&whnf).is_none() => fail(span, error(self)),
            _ => {
                let level = builtin_type(&self.sig, Builtin::Level, span)?;
                let sort = Val::sort(Sort::Set(self.unifier().unknown(ctx, Some(level), span, Subject::Level).1));
                self.expect_type(ctx, span, ty, &sort)?;
                Ok(sort)
            }
        }
    }

    /// Checks an argument that is passed in this way.
    fn check_argument(&mut self, ctx: &Ctx, info: ArgInfo, expr: &Expr, ty: &Val) -> Elab<Term> {
        let ctx: Cow<Ctx> = ctx.resurrected(info.relevance);
        match &*expr.kind {
            ExprKind::Underscore if info.hiding == Hiding::Instance => {
                Ok(self.unifier().instance_argument(&ctx, ty.clone(), expr.span, Subject::Underscore, 0).0)
            }
            _ => self.check(&ctx, expr, ty),
        }
    }
}

fn hole(unifier: &mut Unifier, ctx: &Ctx, ty: Option<Val>, span: Span) -> Term {
    meta_term(unifier.new_meta(ctx, ty, MetaKind::Hole, span, Subject::Hole))
}

/// The `A` of `A → B`, whose variable has no place of its own in the source.
fn is_arrow(binding: &Binding) -> bool {
    let Binding::Group { binders, ty: Some(ty) } = binding else { return false };
    matches!(binders.as_slice(), [only] if only.local.name == "_" && only.info.hiding != Hiding::Instance && only.local.span.end >= ty.span.end)
}

fn is_application(expr: &Expr) -> bool {
    use ExprKind::*;
    match &*expr.kind {
        App(head, _) => !matches!(&*head.kind, Constructor(name) if is_ambiguous(name)),
        Constructor(name) | Field(name) => !is_ambiguous(name),
        Local(_) | Def(_) | Variable(_) | Set | SetAt(_) | SetOmega(_) | Literal(_) | Negative(_) | Error => true,
        _ => false,
    }
}

fn is_ambiguous(name: &crate::scope::tree::Overloaded) -> bool {
    name.readings.iter().any(|reading| reading.def != name.readings[0].def)
}

/// Whether the expression is a λ that binds this hidden argument itself.
pub(super) fn binds_hidden(expr: &Expr, wanted: &Binder) -> bool {
    let binds = |hiding: Hiding, label: Option<&Name>| {
        hiding == wanted.info.hiding && label.is_none_or(|label| *label == wanted.name)
    };
    match &*expr.kind {
        ExprKind::Lam(bindings, _) => {
            matches!(bindings.first(), Some(Binding::Group { binders, .. }) if binders.first().is_some_and(|first| binds(first.info.hiding, first.label.as_ref())))
        }
        ExprKind::AbsurdLam(hiding) => binds(*hiding, None),
        ExprKind::PatternLam(clauses) => clauses.iter().any(
            |clause| matches!(clause.lhs.first(), Some(Copattern::Apply(first)) if first.hiding != Hiding::Explicit),
        ),
        ExprKind::Hole => true,
        _ => false,
    }
}

fn arguments_of(expr: &Expr) -> (&Expr, &[Argument]) {
    match &*expr.kind {
        ExprKind::App(head, arguments) => (head, arguments),
        _ => (expr, &[]),
    }
}
