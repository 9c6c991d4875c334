//! Expressions: `Γ ⊢ e ⇐ A` checks, and `Γ ⊢ e ⇒ A` infers.

mod agreement;
mod application;
mod binding;
mod constructor;
mod generalize;
mod lambda;
mod projection;
mod record;

pub(super) use application::{Head, Trailing, is_for};
pub(super) use binding::add_instances;
pub(super) use generalize::Generalized;

use super::constraint::{Site, Urgency};
use super::context::{Ctx, Key};
use super::member::Typed;
use super::meta::{Role, meta_term};
use super::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::base::{ArgInfo, Builtin, Hiding, Literal, Name, Relevance, Span};
use crate::core::{Arg, Binder, MetaId, Node, Sort, Term, Val, Value};
use crate::scope::tree::{Argument, Binding, Copattern, Expr, ExprKind};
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
        self.note_locals(ctx);
        let budget = self.budget;
        if let Some(exhaustion) = budget.exhaustion() {
            return self.fail(expr.span, ErrorKind::Limit(exhaustion));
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
            match self.awaited_by(ctx, expr, &whnf) {
                Some(blockers) => {
                    Ok(self.suspend(ctx, expr.span, Suspended::Expr(expr.clone()), ty.clone(), &blockers))
                }
                None => self.check_now(ctx, expr, ty),
            }
        })
    }

    fn check_now(&mut self, ctx: &Ctx, expr: &Expr, ty: &Val) -> Elab<Term> {
        match &*expr.kind {
            ExprKind::Lam(bindings, body) => self.check_lambda(ctx, expr.span, bindings, body, ty),
            ExprKind::AbsurdLam(hiding) => self.check_absurd_lambda(ctx, expr.span, *hiding, ty),
            ExprKind::PatternLam(clauses) => self.check_pattern_lambda(ctx, expr.span, clauses, ty),
            ExprKind::Let(bindings, body) => {
                Ok(self.elaborate_let(ctx, bindings, |this, ctx| Ok((this.check(ctx, body, ty)?, ())))?.0)
            }
            ExprKind::Record(record) => self.check_record(ctx, expr.span, record, ty),
            ExprKind::RecordUpdate(record, fields) => self.check_update(ctx, expr.span, record, fields, ty),
            ExprKind::Underscore => Ok(self.unknown(ctx, Some(ty.clone()), expr.span, Subject::Underscore).0),
            ExprKind::Hole => Ok(self.hole(ctx, Some(ty.clone()), expr.span)),
            ExprKind::Pi(..) | ExprKind::Generalize(..) => {
                let term = self.check_type(ctx, expr)?;
                self.site = Site { span: expr.span, compared: None };
                let whnf = self.ev().whnf(ty);
                if self.blockers(&whnf).is_none() && !matches!(&*whnf, Value::Sort(_) | Value::Error) {
                    return self.fail(expr.span, ErrorKind::TypeForValue(self.shown(ctx, ty)));
                }
                self.require_sort(ctx, &ctx.value(&term), ty).map_err(|clash| self.explain(*clash))?;
                self.wake();
                Ok(term)
            }
            _ => Ok(self.application(ctx, expr, Trailing::Expected(ty))?.term),
        }
    }

    /// The metas that must be solved before `expr` can be checked against this weak head normal form.
    fn awaited_by(&mut self, ctx: &Ctx, expr: &Expr, ty: &Val) -> Option<Vec<MetaId>> {
        let head = if let ExprKind::App(head, _) = &*expr.kind { head } else { expr };
        match (&*expr.kind, &*head.kind) {
            (ExprKind::PatternLam(clauses), _) => {
                self.blockers(ty).or_else(|| self.awaited_by_patterns(ctx, clauses, ty, self.urgency))
            }
            (ExprKind::AbsurdLam(_) | ExprKind::Lam(..), _)
                if self.urgency < Urgency::Pressing && !matches!(&**ty, Value::Flex(..)) =>
            {
                self.blockers(ty)
            }
            (ExprKind::Record(_) | ExprKind::RecordUpdate(..), _) if self.urgency < Urgency::Final => self.blockers(ty),
            (_, ExprKind::Constructor(name)) if is_ambiguous(name) => self.awaited_by_constructor(ctx, expr, name, ty),
            (ExprKind::Field(name), _) if is_ambiguous(name) => match &**ty {
                Value::Pi(domain, _) => self.blockers(&self.ev().whnf(domain)),
                _ => self.blockers(ty),
            },
            _ => None,
        }
    }

    pub(super) fn still_waits(&mut self, ctx: &Ctx, work: &Suspended, ty: &Val) -> Option<Vec<MetaId>> {
        match work {
            Suspended::Expr(expr) => {
                let ty = self.ev().whnf(ty);
                self.awaited_by(ctx, expr, &ty)
            }
            Suspended::Arguments { ty, whole, next, .. } => {
                self.blockers(&self.ev().whnf(ty))?;
                if let (Urgency::Final, Some(Argument::Value(passed))) =
                    (self.urgency, arguments_of(whole).1.get(*next))
                {
                    self.guess_function(ctx, ty, passed);
                }
                self.blockers(&self.ev().whnf(ty))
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
                Ok(self.apply_arguments(ctx, Head { typed, whole: &whole, next }, Trailing::Expected(ty))?.term)
            }
        }
    }

    /// Leaves the hidden arguments at the end of an application to be given.
    pub(super) fn infer(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        self.infer_with(ctx, expr, Trailing::Keep)
    }

    pub(super) fn infer_applied(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        let typed = self.infer_with(ctx, expr, Trailing::Insert)?;
        Ok(self.insert_hidden(ctx, expr.span, typed))
    }

    fn infer_with(&mut self, ctx: &Ctx, expr: &Expr, trailing: Trailing) -> Elab<Typed> {
        crate::base::stack::deeper(|| match &*expr.kind {
            ExprKind::Let(bindings, body) => {
                let infer = |this: &mut Self, ctx: &Ctx| {
                    this.infer_with(ctx, body, trailing).map(|typed| (typed.term, (ctx.clone(), typed.ty)))
                };
                let (term, (inner, ty)) = self.elaborate_let(ctx, bindings, infer)?;
                if inner.size() == ctx.size() {
                    return Ok(Typed { term, ty });
                }
                let outer = self.unknown_type(ctx, expr.span);
                self.expect_type(&inner, expr.span, &ty, &outer)?;
                Ok(Typed { term, ty: outer })
            }
            _ if is_application(expr) => self.application(ctx, expr, trailing),
            _ => {
                let ty = self.unknown_type(ctx, expr.span);
                Ok(Typed { term: self.check(ctx, expr, &ty)?, ty })
            }
        })
    }

    pub(super) fn check_type(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Term> {
        self.note_locals(ctx);
        crate::base::stack::deeper(|| match &*expr.kind {
            ExprKind::Pi(bindings, codomain) => {
                let mut inner = ctx.clone();
                let mut telescope = Vec::new();
                for binding in bindings {
                    telescope.extend(self.bind_telescope(&mut inner, std::slice::from_ref(binding))?);
                    if is_arrow(binding) {
                        inner.anonymous = inner.anonymous.with(crate::core::Level(inner.size().0 - 1));
                    }
                }
                Ok(self.check_type(&inner, codomain)?.under_pis(&telescope))
            }
            ExprKind::Generalize(variables, body) => Ok(self.generalize_type(ctx, expr.span, variables, body)?.0),
            ExprKind::Let(bindings, body) => {
                let mut inner = ctx.clone();
                self.bind_inlined(&mut inner, bindings)?;
                self.check_type(&inner, body)
            }
            ExprKind::Underscore => Ok(self.unknown(ctx, None, expr.span, Subject::Type).0),
            ExprKind::Hole => Ok(self.hole(ctx, None, expr.span)),
            _ => {
                let Typed { term, ty } = self.infer_applied(ctx, expr)?;
                self.expect_sort(ctx, expr.span, &ty, |this| ErrorKind::NotAType(this.shown(ctx, &ty)))?;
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
            _ if self.blockers(&whnf).is_none() => self.fail(span, error(self)),
            _ => {
                let level = self.builtin_type(Builtin::Level, span)?;
                let sort = Val::sort(Sort::Set(self.unknown(ctx, Some(level), span, Subject::Level).1));
                self.expect_type(ctx, span, ty, &sort)?;
                Ok(sort)
            }
        }
    }

    fn hole(&mut self, ctx: &Ctx, ty: Option<Val>, span: Span) -> Term {
        meta_term(self.new_meta(ctx, ty, Role::Hole, span, Subject::Hole))
    }

    pub(super) fn builtin_type(&self, role: Builtin, span: Span) -> Elab<Val> {
        self.builtin(role, span).map(Val::def)
    }

    /// What an application begins with, if it is no constructor and no field.
    fn infer_head(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        let span = expr.span;
        let universe = |this: &Self, sort: Sort<Term>, value: Sort<Val>| Typed {
            term: Term::new(Node::Sort(sort)),
            ty: Val::sort(value.successor(this.options)),
        };
        match &*expr.kind {
            ExprKind::Local(local) => self.use_alias(ctx, Key::Local(*local), span),
            ExprKind::Variable(variable) => self.use_alias(ctx, Key::Generalized(*variable), span),
            ExprKind::Def(name) => {
                self.require_usable(ctx, name.def, span)?;
                self.use_of(ctx, name, span)
            }
            ExprKind::Set => Ok(universe(self, Sort::Set(Term::level(0)), Sort::Set(Val::level(0)))),
            ExprKind::SetAt(level) => Ok(universe(self, Sort::Set(Term::level(*level)), Sort::Set(Val::level(*level)))),
            ExprKind::SetOmega(rank) => Ok(universe(self, Sort::Omega(*rank), Sort::Omega(*rank))),
            ExprKind::Literal(literal) => Ok(Typed {
                term: Term::new(Node::Lit(literal.clone())),
                ty: self.builtin_type(literal.type_role(), span)?,
            }),
            ExprKind::Negative(magnitude) => {
                let smaller = Term::new(Node::Lit(Literal::Nat(
                    magnitude.predecessor().ok_or_else(|| self.internal("a negative zero"))?,
                )));
                let term = Term::new(Node::Con(
                    self.builtin(Builtin::NegSuc, span)?,
                    [Arg { info: ArgInfo::EXPLICIT, value: smaller }].into(),
                ));
                Ok(Typed { term, ty: self.builtin_type(Builtin::Int, span)? })
            }
            ExprKind::Error => Err(Failure::SILENT),
            _ => self.infer(ctx, expr),
        }
    }

    fn use_alias(&mut self, ctx: &Ctx, key: Key, span: Span) -> Elab<Typed> {
        let Some((alias, relevance)) = ctx.aliases().find(|(alias, _)| alias.key == key) else {
            return self.fail(span, ErrorKind::NotAvailable);
        };
        if relevance != Relevance::Relevant {
            return self.fail(span, ErrorKind::IrrelevantVariable(relevance));
        }
        let term = match alias.shared_as.and_then(|level| level.to_index(ctx.size())) {
            Some(index) => Term::new(Node::Var(index)),
            None => self.ev().quote(ctx.size(), &alias.value),
        };
        Ok(Typed { term, ty: alias.ty.clone() })
    }

    fn require_usable(&self, ctx: &Ctx, id: crate::base::DefId, span: Span) -> Elab<()> {
        let def = self.sig.def(id).ok_or(Failure::SILENT)?;
        let is_field = matches!(def.kind, crate::core::DefKind::Field { .. });
        if is_field && def.relevance == Relevance::Irrelevant && !self.options.irrelevant_projections {
            return self.fail(span, ErrorKind::IrrelevantProjection(id));
        }
        if def.relevance > ctx.usable.position { self.fail(span, ErrorKind::IrrelevantDefinition(id)) } else { Ok(()) }
    }

    /// Checks an argument that is passed in this way.
    pub(super) fn check_argument(&mut self, ctx: &Ctx, info: ArgInfo, expr: &Expr, ty: &Val) -> Elab<Term> {
        let ctx: Cow<Ctx> = ctx.resurrected(info.relevance);
        match &*expr.kind {
            ExprKind::Underscore if info.hiding == Hiding::Instance => {
                Ok(self.instance_argument(&ctx, ty.clone(), expr.span, Subject::Underscore).0)
            }
            _ => self.check(&ctx, expr, ty),
        }
    }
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
