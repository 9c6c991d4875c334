//! Applications: hidden arguments are supplied, and the others checked from left to right.

use super::{Suspended, arguments_of};
use crate::base::{ArgInfo, Builtin, Hiding, Name, Relevance, Span};
use crate::core::{Arg, Binder, Closure, Elim, Env, Node, Sort, Term, Val, Value};
use crate::elab::context::Ctx;
use crate::elab::member::Typed;
use crate::elab::unify::Care;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::scope::tree::{Argument, Expr, ExprKind, Passed};

/// What becomes of the hidden arguments after the last one that is written.
#[derive(Clone, Copy)]
pub(in crate::elab) enum Trailing<'a> {
    Keep,
    Insert,
    /// They are supplied, and the result has this type.
    Expected(&'a Val),
}

/// The part of `whole` that is done: its head, and its arguments before `next`.
pub(in crate::elab) struct Head<'a> {
    pub typed: Typed,
    pub whole: &'a Expr,
    pub next: usize,
}

/// An application in the making.
pub(super) struct Spine {
    head: Term,
    elims: Vec<Elim<Term>>,
    pub ty: Val,
}

impl Spine {
    pub fn new(Typed { term, ty }: Typed) -> Spine {
        Spine { head: term, elims: Vec::new(), ty }
    }

    pub fn finish(self) -> Typed {
        let term = match self.head.node() {
            Node::Con(constructor, given) if self.elims.iter().all(|elim| elim.argument().is_some()) => {
                let more = self.elims.into_iter().filter_map(|elim| match elim {
                    Elim::Apply(info, value) => Some(Arg { info, value }),
                    Elim::Project(_) => None,
                });
                Term::new(Node::Con(*constructor, given.iter().cloned().chain(more).collect()))
            }
            _ => self.head.eliminate(self.elims),
        };
        Typed { term, ty: self.ty }
    }
}

/// Whether a written argument is the one that `binder` stands for.
pub(in crate::elab) fn is_for<T>(passed: &Passed<T>, binder: &Binder) -> bool {
    passed.hiding == binder.info.hiding && passed.name.as_ref().is_none_or(|name| *name == binder.name)
}

impl Elaborator<'_> {
    pub(super) fn application(&mut self, ctx: &Ctx, whole: &Expr, trailing: Trailing) -> Elab<Typed> {
        let (head, arguments) = arguments_of(whole);
        let (typed, next) = match (&*head.kind, arguments.first()) {
            (ExprKind::Constructor(name), _) => return self.apply_constructor(ctx, whole, name, trailing),
            (ExprKind::Field(name), _) => return self.apply_field(ctx, whole, name, trailing),
            (ExprKind::Set | ExprKind::SetAt(_), Some(Argument::Value(level))) if level.hiding == Hiding::Explicit => {
                (self.universe(ctx, &level.value)?, 1)
            }
            _ => (self.infer_head(ctx, head)?, 0),
        };
        self.apply_arguments(ctx, Head { typed, whole, next }, trailing)
    }

    /// As in Agda, a level takes the place of a subscript: `Set₂ ℓ` is `Set ℓ`.
    fn universe(&mut self, ctx: &Ctx, level: &Expr) -> Elab<Typed> {
        if self.options.no_universe_polymorphism {
            return self.fail(level.span, ErrorKind::SwitchedOff("--no-universe-polymorphism"));
        }
        let ty = self.builtin_type(Builtin::Level, level.span)?;
        let level = self.check(&ctx.resurrected(Relevance::ShapeIrrelevant), level, &ty)?;
        let ty = Val::sort(Sort::Set(ctx.value(&level)).successor(self.options));
        Ok(Typed { term: Term::new(Node::Sort(Sort::Set(level))), ty })
    }

    pub(in crate::elab) fn apply_arguments(&mut self, ctx: &Ctx, head: Head, trailing: Trailing) -> Elab<Typed> {
        let Head { typed, whole, next } = head;
        let (function, arguments) = arguments_of(whole);
        let mut spine = Spine::new(typed);
        let mut expected = if let Trailing::Expected(ty) = trailing { Some(ty) } else { None };
        for (position, argument) in arguments.iter().enumerate().skip(next) {
            let passed = match argument {
                Argument::Value(passed) => passed,
                Argument::Field(name) => {
                    let record = self.insert_hidden(ctx, function.span, spine.finish());
                    match self.project(ctx, function.span.to(name.span), name, record)? {
                        Ok(projected) => spine = Spine::new(projected),
                        Err(record) => {
                            return Ok(self.suspend_arguments(
                                ctx,
                                Head { typed: record, whole, next: position },
                                trailing,
                            ));
                        }
                    }
                    continue;
                }
            };
            let Some((domain, codomain)) = self.reach(ctx, &mut spine, function.span, passed)? else {
                return Ok(self.suspend_arguments(
                    ctx,
                    Head { typed: spine.finish(), whole, next: position },
                    trailing,
                ));
            };
            if let Some(ty) = expected
                && let Some(result) = self.independent_result(&codomain, &arguments[position..])
            {
                self.expect_type(ctx, whole.span, &result, ty)?;
                expected = None;
            }
            let term = self.check_argument(ctx, codomain.info(), &passed.value, &domain)?;
            self.push_argument(ctx, &mut spine, &codomain, term);
        }
        if !matches!(trailing, Trailing::Keep) && (expected.is_some() || matches!(trailing, Trailing::Insert)) {
            self.supply_hidden(ctx, &mut spine, function.span, expected);
        }
        let typed = spine.finish();
        match expected {
            Some(ty) => self.expect_type(ctx, whole.span, &typed.ty, ty)?,
            None => self.wake(),
        }
        Ok(typed)
    }

    fn suspend_arguments(&mut self, ctx: &Ctx, Head { typed, whole, next }: Head, trailing: Trailing) -> Typed {
        let blockers = self.blockers(&self.ev().whnf(&typed.ty)).unwrap_or_default();
        let ty = if let Trailing::Expected(ty) = trailing { ty.clone() } else { self.unknown_type(ctx, whole.span) };
        let work = Suspended::Arguments { head: typed.term, ty: typed.ty, whole: whole.clone(), next };
        Typed { term: self.suspend(ctx, whole.span, work, ty.clone(), &blockers), ty }
    }

    /// What is applied is a function, so its type, which is not known, can be made a function type.
    pub(super) fn guess_function(&mut self, ctx: &Ctx, ty: &Val, passed: &Passed<Expr>) {
        let (snapshot, span) = (self.snapshot(), passed.value.span);
        let name = passed.name.clone().unwrap_or_else(|| "x".into());
        let function =
            self.unknown_function(ctx, span, Binder { name, info: ArgInfo::EXPLICIT.with_hiding(passed.hiding) }, None);
        if self.try_compare(ctx, Care::Untyped, None, ty, &function).is_ok() && self.ev().as_pi(ty).is_some() {
            return self.keep(snapshot);
        }
        self.undo(snapshot);
    }

    pub(super) fn push_argument(&self, ctx: &Ctx, spine: &mut Spine, codomain: &Closure, term: Term) {
        spine.ty = self.ev().instantiate(codomain, ctx.value(&term));
        spine.elims.push(Elim::Apply(codomain.info(), term));
    }

    /// Supplies the hidden arguments before `passed`, and gives the function type that takes it.
    /// `None` if the type is not known yet.
    pub(super) fn reach(
        &mut self,
        ctx: &Ctx,
        spine: &mut Spine,
        function: Span,
        passed: &Passed<Expr>,
    ) -> Elab<Option<(Val, Closure)>> {
        let mut skipped: Vec<Name> = Vec::new();
        let mut has_settled = false;
        while self.budget.spend() {
            let ty = self.ev().whnf(&spine.ty);
            match &*ty {
                Value::Pi(domain, codomain) if is_for(passed, codomain.binder()) => {
                    return Ok(Some((domain.clone(), codomain.clone())));
                }
                Value::Pi(domain, codomain) if !codomain.info().is_explicit() => {
                    if passed.name.is_some() {
                        skipped.push(codomain.binder().name.clone());
                    }
                    self.supply(ctx, spine, function, domain, codomain);
                }
                Value::Error => return Err(Failure::SILENT),
                _ if self.blockers(&ty).is_some() && std::mem::replace(&mut has_settled, true) => return Ok(None),
                _ if self.blockers(&ty).is_some() => self.wake(),
                _ => {
                    let (ty, span) = (self.shown(ctx, &spine.ty), passed.value.span);
                    return self.fail(
                        span,
                        match (&passed.name, &*self.ev().whnf(&spine.ty)) {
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

    fn supply(&mut self, ctx: &Ctx, spine: &mut Spine, function: Span, domain: &Val, codomain: &Closure) {
        let (term, value) = self.omitted(ctx, function, codomain.binder(), domain.clone());
        spine.ty = self.ev().instantiate(codomain, value);
        spine.elims.push(Elim::Apply(codomain.info(), term));
    }

    /// A meta for an argument or a field that is not written.
    pub(in crate::elab) fn omitted(&mut self, ctx: &Ctx, span: Span, binder: &Binder, ty: Val) -> (Term, Val) {
        let (ctx, subject) = (ctx.resurrected(binder.info.relevance), Subject::Argument(binder.name.clone()));
        match binder.info.hiding {
            Hiding::Instance => self.instance_argument(&ctx, ty, span, subject),
            Hiding::Explicit | Hiding::Implicit => self.unknown(&ctx, Some(ty), span, subject),
        }
    }

    /// Stops at an argument that the expected type takes too.
    fn supply_hidden(&mut self, ctx: &Ctx, spine: &mut Spine, function: Span, expected: Option<&Val>) {
        while let Some((domain, codomain)) = self.ev().as_pi(&spine.ty)
            && !codomain.info().is_explicit()
            && expected
                .and_then(|ty| self.ev().as_pi(ty))
                .is_none_or(|(_, taken)| taken.info().hiding != codomain.info().hiding)
            && self.budget.spend()
        {
            self.supply(ctx, spine, function, &domain, &codomain);
        }
    }

    pub(in crate::elab) fn insert_hidden(&mut self, ctx: &Ctx, span: Span, typed: Typed) -> Typed {
        let mut spine = Spine::new(typed);
        self.supply_hidden(ctx, &mut spine, span, None);
        spine.finish()
    }

    /// The arguments of a module, or of a built-in that elaboration applies itself.
    pub(in crate::elab) fn check_all_arguments(
        &mut self,
        ctx: &Ctx,
        span: Span,
        ty: Val,
        given: &[Passed<Expr>],
    ) -> Elab<(Vec<Elim<Term>>, Val)> {
        let mut spine = Spine::new(Typed { term: Term::error(), ty });
        for passed in given {
            let (domain, codomain) = self
                .reach(ctx, &mut spine, span, passed)?
                .ok_or_else(|| self.internal("the parameters of a module"))?;
            let term = self.check_argument(ctx, codomain.info(), &passed.value, &domain)?;
            self.push_argument(ctx, &mut spine, &codomain, term);
        }
        self.wake();
        Ok((spine.elims, spine.ty))
    }

    /// Applies a definition to values whose types are known, supplying its hidden arguments.
    pub(in crate::elab) fn apply_builtin(
        &mut self,
        ctx: &Ctx,
        span: Span,
        role: Builtin,
        given: &[(&Val, &Val)],
    ) -> Elab<Val> {
        let id = self.builtin(role, span)?;
        let mut spine = Spine::new(Typed { term: Term::def(id), ty: self.ev().type_of_def(id) });
        for (value, ty) in given {
            self.supply_hidden(ctx, &mut spine, span, None);
            let (domain, codomain) =
                self.ev().as_pi(&spine.ty).ok_or_else(|| self.internal("the type of a built-in"))?;
            self.expect_type(ctx, span, ty, &domain)?;
            self.push_argument(ctx, &mut spine, &codomain, self.ev().quote(ctx.size(), value));
        }
        Ok(ctx.value(&spine.finish().term))
    }

    /// The result type, if the remaining arguments are explicit, it does not depend on them, and no
    /// solution can change its head. Comparing it first tells the arguments more about their types.
    fn independent_result(&self, first: &Closure, remaining: &[Argument]) -> Option<Val> {
        let is_explicit =
            |argument: &Argument| matches!(argument, Argument::Value(passed) if passed.hiding == Hiding::Explicit);
        if !remaining.iter().all(is_explicit) {
            return None;
        }
        let mut result = first.body();
        for _ in 1..remaining.len() {
            match result.node() {
                Node::Pi(Binder { info: ArgInfo { hiding: Hiding::Explicit, .. }, .. }, _, codomain) => {
                    result = codomain
                }
                _ => return None,
            }
        }
        if result.mentions_any_below(remaining.len() as u32) {
            return None;
        }
        let unused = Val::error();
        let env: Env = remaining.iter().fold(first.env().clone(), |env, _| env.with(unused.clone()));
        let result = self.ev().eval(&env, result);
        let is_rigid = match &*self.ev().whnf(&result) {
            Value::Def(call) => self.sig.def(call.def).is_some_and(|def| def.is_inert()),
            Value::Pi(_, codomain) => codomain.info().is_explicit(),
            _ => false,
        };
        is_rigid.then_some(result)
    }
}
