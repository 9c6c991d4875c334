//! Applications: hidden arguments are supplied, and the others checked from left to right.

use super::{Suspended, arguments_of};
use crate::base::{ArgInfo, Builtin, Hiding, Literal, Name, Options, Relevance, Span};
use crate::core::{Arg, Binder, Closure, Env, Evaluator, Node, Sort, Term, Val, Value};
use crate::elab::context::{Ctx, Key};
use crate::elab::explain::shown;
use crate::elab::lookup::{builtin, builtin_type, require_usable};
use crate::elab::member::Typed;
use crate::elab::spine::{Spine, insert_hidden, is_for};
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree::{Argument, Expr, ExprKind, Passed};

/// What becomes of the hidden arguments after the last one that is written.
#[derive(Clone, Copy)]
pub(super) enum Trailing<'a> {
    Keep,
    Insert,
    /// They are supplied, and the result has this type.
    Expected(&'a Val),
}

/// The check of one application, or of a name on its own.
pub(super) struct Application<'e, 'a> {
    pub(super) elab: &'e mut Elaborator<'a>,
    pub(super) ctx: &'e Ctx,
    pub(super) whole: &'e Expr,
    pub(super) trailing: Trailing<'e>,
}

impl<'e, 'a> Application<'e, 'a> {
    pub fn new(elab: &'e mut Elaborator<'a>, ctx: &'e Ctx, whole: &'e Expr, trailing: Trailing<'e>) -> Self {
        Application { elab, ctx, whole, trailing }
    }

    pub(super) fn elaborate(&mut self) -> Elab<Typed> {
        let (head, arguments) = arguments_of(self.whole);
        let (typed, next) = match (&*head.kind, arguments.first()) {
            (ExprKind::Constructor(name), _) => return self.apply_constructor(name),
            (ExprKind::Field(name), _) => return self.apply_field(name),
            (ExprKind::Set | ExprKind::SetAt(_), Some(Argument::Value(level))) if level.hiding == Hiding::Explicit => {
                (self.universe(&level.value)?, 1)
            }
            _ => (self.infer_head(head)?, 0),
        };
        self.apply_arguments(typed, next)
    }

    /// As in Agda, a level takes the place of a subscript: `Set₂ ℓ` is `Set ℓ`.
    fn universe(&mut self, level: &Expr) -> Elab<Typed> {
        if self.elab.options.no_universe_polymorphism {
            return fail(level.span, ErrorKind::SwitchedOff("--no-universe-polymorphism"));
        }
        let ty = builtin_type(&self.elab.sig, Builtin::Level, level.span)?;
        let level = self.elab.check(&self.ctx.resurrected(Relevance::ShapeIrrelevant), level, &ty)?;
        let ty = Val::sort(Sort::Set(self.ctx.value(&level)).successor(self.elab.options));
        Ok(Typed { term: Term::new(Node::Sort(Sort::Set(level))), ty })
    }

    /// `typed` is the head, applied to the arguments before `next`.
    pub(super) fn apply_arguments(&mut self, typed: Typed, next: usize) -> Elab<Typed> {
        let Self { ctx, whole, trailing, .. } = *self;
        let (function, arguments) = arguments_of(whole);
        let mut spine = Spine::new(typed);
        let mut expected = if let Trailing::Expected(ty) = trailing { Some(ty) } else { None };
        for (position, argument) in arguments.iter().enumerate().skip(next) {
            let passed = match argument {
                Argument::Value(passed) => passed,
                Argument::Field(name) => {
                    let record = insert_hidden(&mut self.elab.unifier(), ctx, function.span, spine.finish());
                    match self.project(function.span.to(name.span), name, record)? {
                        Ok(projected) => spine = Spine::new(projected),
                        Err(record) => {
                            return Ok(self.suspend_arguments(record, position));
                        }
                    }
                    continue;
                }
            };
            let Some((domain, codomain)) = spine.reach(self.elab, ctx, function.span, passed)? else {
                return Ok(self.suspend_arguments(spine.finish(), position));
            };
            if let Some(ty) = expected
                && let Some(result) = independent_result(self.elab.ev(), &codomain, &arguments[position..])
            {
                self.elab.expect_type(ctx, whole.span, &result, ty)?;
                expected = None;
            }
            let term = self.elab.check_argument(ctx, codomain.info(), &passed.value, &domain)?;
            spine.push(self.elab.ev(), ctx, &codomain, term);
        }
        if !matches!(trailing, Trailing::Keep) && (expected.is_some() || matches!(trailing, Trailing::Insert)) {
            spine.supply_hidden(&mut self.elab.unifier(), ctx, function.span, expected);
        }
        let typed = spine.finish();
        match expected {
            Some(ty) => self.elab.expect_type(ctx, whole.span, &typed.ty, ty)?,
            None => self.elab.wake(),
        }
        Ok(typed)
    }

    fn suspend_arguments(&mut self, typed: Typed, next: usize) -> Typed {
        let whole = self.whole;
        let blockers = self.elab.inspector().blockers(&self.elab.ev().whnf(&typed.ty)).unwrap_or_default();
        let ty = if let Trailing::Expected(ty) = self.trailing {
            ty.clone()
        } else {
            self.elab.unifier().unknown_type(self.ctx, whole.span)
        };
        let work = Suspended::Arguments { head: typed.term, ty: typed.ty, whole: whole.clone(), next };
        Typed { term: self.elab.suspend(self.ctx, whole.span, work, ty.clone(), &blockers), ty }
    }

    /// What an application begins with, if it is no constructor and no field.
    fn infer_head(&mut self, expr: &Expr) -> Elab<Typed> {
        let ctx = self.ctx;
        let span = expr.span;
        let universe = |sort: Sort<Term>, value: Sort<Val>| Typed {
            term: Term::new(Node::Sort(sort)),
            ty: Val::sort(value.successor(self.elab.options)),
        };
        match &*expr.kind {
            ExprKind::Local(local) => use_alias(self.elab.ev(), self.elab.options, ctx, Key::Local(*local), span),
            ExprKind::Variable(variable) => {
                use_alias(self.elab.ev(), self.elab.options, ctx, Key::Generalized(*variable), span)
            }
            ExprKind::Def(name) => {
                require_usable(&self.elab.sig, self.elab.options, ctx, name.def, span)?;
                let typed = self.elab.resolver().use_of(ctx, name, span)?;
                Ok(match self.elab.unifier().level_universe() {
                    Some(ty) if self.elab.sig.is_builtin(name.def, Builtin::Level) => Typed { ty, ..typed },
                    _ => typed,
                })
            }
            ExprKind::Set => Ok(universe(Sort::Set(Term::level(0)), Sort::Set(Val::level(0)))),
            ExprKind::SetAt(level) => Ok(universe(Sort::Set(Term::level(*level)), Sort::Set(Val::level(*level)))),
            ExprKind::SetOmega(rank) => Ok(universe(Sort::Omega(*rank), Sort::Omega(*rank))),
            ExprKind::Literal(literal) => Ok(Typed {
                term: Term::new(Node::Lit(literal.clone())),
                ty: builtin_type(&self.elab.sig, literal.type_role(), span)?,
            }),
            ExprKind::Negative(magnitude) => {
                let smaller = Term::new(Node::Lit(Literal::Nat(
                    magnitude.predecessor().ok_or_else(|| Failure::internal("a negative zero"))?,
                )));
                let term = Term::new(Node::Con(
                    builtin(&self.elab.sig, Builtin::NegSuc, span)?,
                    [Arg { info: ArgInfo::EXPLICIT, value: smaller }].into(),
                ));
                Ok(Typed { term, ty: builtin_type(&self.elab.sig, Builtin::Int, span)? })
            }
            ExprKind::Error => Err(Failure::SILENT),
            _ => self.elab.infer(ctx, expr),
        }
    }
}

impl Spine {
    /// Checks the arguments of a module.
    pub fn apply_all(&mut self, elab: &mut Elaborator, ctx: &Ctx, span: Span, given: &[Passed<Expr>]) -> Elab<()> {
        for passed in given {
            let (domain, codomain) =
                self.reach(elab, ctx, span, passed)?.ok_or_else(|| Failure::internal("the parameters of a module"))?;
            let term = elab.check_argument(ctx, codomain.info(), &passed.value, &domain)?;
            self.push(elab.ev(), ctx, &codomain, term);
        }
        elab.wake();
        Ok(())
    }

    /// Supplies the hidden arguments before `passed`, and gives the function type that takes it.
    /// `None` if the type is not known yet.
    fn reach(
        &mut self,
        elab: &mut Elaborator,
        ctx: &Ctx,
        function: Span,
        passed: &Passed<Expr>,
    ) -> Elab<Option<(Val, Closure)>> {
        let mut skipped: Vec<Name> = Vec::new();
        let mut has_settled = false;
        while elab.budget.spend() {
            let ty = elab.ev().whnf(&self.ty);
            match &*ty {
                Value::Pi(domain, codomain) if is_for(passed, codomain.binder()) => {
                    return Ok(Some((domain.clone(), codomain.clone())));
                }
                Value::Pi(domain, codomain) if !codomain.info().is_explicit() => {
                    if passed.name.is_some() {
                        skipped.push(codomain.binder().name.clone());
                    }
                    self.supply(&mut elab.unifier(), ctx, function, domain, codomain);
                }
                Value::Error => return Err(Failure::SILENT),
                _ if elab.inspector().blockers(&ty).is_some() && std::mem::replace(&mut has_settled, true) => {
                    return Ok(None);
                }
                _ if elab.inspector().blockers(&ty).is_some() => elab.wake(),
                _ => {
                    let (ty, span) = (shown(elab.ev(), ctx, &self.ty), passed.value.span);
                    return fail(
                        span,
                        match (&passed.name, &*elab.ev().whnf(&self.ty)) {
                            (Some(name), _) => ErrorKind::NoSuchArgument { name: name.clone(), known: skipped },
                            (None, Value::Pi(..)) => ErrorKind::WrongHiding { given: passed.hiding, ty },
                            (None, _) => ErrorKind::NotAFunction { function, ty },
                        },
                    );
                }
            }
        }
        Err(Failure::SILENT)
    }
}

impl Elaborator<'_> {
    /// Applies a definition to values whose types are known, supplying its hidden arguments.
    pub(in crate::elab) fn apply_builtin(
        &mut self,
        ctx: &Ctx,
        span: Span,
        role: Builtin,
        given: &[(&Val, &Val)],
    ) -> Elab<Val> {
        let id = builtin(&self.sig, role, span)?;
        let mut spine = Spine::new(Typed { term: Term::def(id), ty: self.ev().type_of_def(id) });
        for (value, ty) in given {
            spine.supply_hidden(&mut self.unifier(), ctx, span, None);
            let (domain, codomain) =
                self.ev().as_pi(&spine.ty).ok_or_else(|| Failure::internal("the type of a built-in"))?;
            self.expect_type(ctx, span, ty, &domain)?;
            spine.push(self.ev(), ctx, &codomain, self.ev().quote(ctx.size(), value));
        }
        Ok(ctx.value(&spine.finish().term))
    }
}

/// The result type, if the remaining arguments are explicit, it does not depend on them, and no
/// solution can change its head. Comparing it first tells the arguments more about their types.
fn independent_result(ev: Evaluator, first: &Closure, remaining: &[Argument]) -> Option<Val> {
    let is_explicit =
        |argument: &Argument| matches!(argument, Argument::Value(passed) if passed.hiding == Hiding::Explicit);
    if !remaining.iter().all(is_explicit) {
        return None;
    }
    let mut result = first.body();
    for _ in 1..remaining.len() {
        match result.node() {
            Node::Pi(Binder { info: ArgInfo { hiding: Hiding::Explicit, .. }, .. }, _, codomain) => result = codomain,
            _ => return None,
        }
    }
    if result.mentions_any_below(remaining.len() as u32) {
        return None;
    }
    let unused = Val::error();
    let env: Env = remaining.iter().fold(first.env().clone(), |env, _| env.with(unused.clone()));
    let result = ev.eval(&env, result);
    let is_rigid = match &*ev.whnf(&result) {
        Value::Def(call) => ev.sig.def(call.def).is_some_and(|def| def.is_inert()),
        Value::Pi(_, codomain) => codomain.info().is_explicit(),
        _ => false,
    };
    is_rigid.then_some(result)
}

fn use_alias(ev: Evaluator, options: &Options, ctx: &Ctx, key: Key, span: Span) -> Elab<Typed> {
    let Some((alias, relevance)) = ctx.aliases().find(|(alias, _)| alias.key == key) else {
        return fail(span, ErrorKind::NotAvailable);
    };
    if relevance != Relevance::Relevant && !options.is_credulous() {
        return fail(span, ErrorKind::IrrelevantVariable(relevance));
    }
    let term = match alias.shared_as.and_then(|level| level.to_index(ctx.size())) {
        Some(index) => Term::new(Node::Var(index)),
        None => ev.quote(ctx.size(), &alias.value),
    };
    Ok(Typed { term, ty: alias.ty.clone() })
}
