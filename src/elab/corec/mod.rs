//! `corec[solver]`. Such a definition never unfolds, so the checker needs nothing of it but its type.
//! Each argument of its solver becomes an auxiliary definition over the parameters of its signature.

mod determinacy;
mod finally;
mod linearity;
mod sharing;

pub(super) use determinacy::check_determinacy;
pub(super) use linearity::check_linearity;
pub(super) use sharing::is_computed_once;

use super::constraint::SolveMode;
use super::context::{Ctx, Key};
use super::definitions::type_in;
use super::explain::shown;
use super::lookup::builtin_type;
use super::{Elab, Elaborator, ErrorKind, Failure, Shown, Subject, unnamed};
use crate::base::{Builtin, DefId, Name, Pruning, Span};
use crate::core::{
    self, Evaluator, Level, Method, Node, Numbers, Origin, Rationals, Signature, Term, TraceStyle, Val, Value,
};
use crate::scope::tree::{self, Binding, Expr, ExprKind, SolverKind};
use std::sync::Arc;

pub(crate) enum CorecError {
    /// A primitive of `Rondeau.Regular` or `Rondeau.Search`, under `--safe` or `--agda`.
    UnsafePrimitive,
    GaussianResult(Shown),
    NotAParameter(Name),
    ResultDependsOnIgnored(Name),
    /// A left side after `finally` or `after` has a projection, or too many patterns.
    FinallyPatterns,
    /// `DETERMINED` names something other than a `trace` or `constructor` definition of this file.
    NotTraced,
    /// A clause of this `gaussian` definition multiplies or divides by its own unknown.
    Nonlinear(DefId),
    MayBeUndetermined {
        function: DefId,
        risk: Risk,
        is_refused: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Risk {
    /// The result of a call on the cycle, or `res`, is looked into.
    Inspected,
    /// A cycle of calls may pass no constructor.
    Unguarded,
}

/// What a mutual block keeps about its `corec` definitions.
#[derive(Default)]
pub(super) struct CorecBlock {
    /// Each `custom` definition, with the type that it does not have at the moment: inside the clauses
    /// its result is a right-hand side, and outside it is a solution.
    customs: Vec<(DefId, Term)>,
    pub determined: Vec<(DefId, Span)>,
}

impl CorecBlock {
    /// Each `custom` definition of the group `wanted` takes its other type.
    fn exchange_types(&mut self, sig: &mut Signature, wanted: DefId) {
        for (id, other) in &mut self.customs {
            let method = solver_of(sig, *id).map(|solver| &solver.method);
            if matches!(method, Some(Method::Custom { block, .. }) if *block == wanted)
                && let Some(def) = sig.def_mut(*id)
            {
                std::mem::swap(&mut def.ty, other);
            }
        }
    }
}

fn refusal(span: Span, error: CorecError) -> Failure {
    Failure::at(span, ErrorKind::Corec(error))
}

/// Checks what belongs to the solver of the definition `id`.
pub(super) struct CorecChecker<'e, 'a> {
    elab: &'e mut Elaborator<'a>,
    id: DefId,
}

impl<'e, 'a> CorecChecker<'e, 'a> {
    pub fn new(elab: &'e mut Elaborator<'a>, id: DefId) -> Self {
        CorecChecker { elab, id }
    }

    /// The definition has just been declared, with the type that `written` elaborates to.
    pub(super) fn declare_solver(&mut self, outer: &Ctx, written: &Expr, solver: &tree::Solver) -> Elab<()> {
        let start = self.elab.start();
        let (ctx, result) = self.named_parameters(outer, written)?;
        // Parameters behind a defined name count as well, unless the user's solver is to make the function.
        let (mut whole, mut last) = (ctx.clone(), result.clone());
        while let Some((domain, codomain)) = self.elab.ev().as_pi(&last)
            && self.elab.budget.spend()
        {
            last = self.elab.ev().instantiate(&codomain, whole.push(codomain.binder().clone(), domain));
        }
        let argument = |this: &mut Self, expr: &Option<Expr>| {
            expr.as_ref().map(|it| this.solver_argument(&ctx, it, &result)).transpose()
        };
        let (mut arity, mut ignored) = (whole.size().0, Vec::new());
        let method = match &solver.kind {
            SolverKind::Iterator(start) => Method::Iterator { start: self.solver_argument(&ctx, start, &result)? },
            SolverKind::Constructor(default) => Method::Constructor { default: argument(self, default)? },
            SolverKind::Gaussian(default) => Method::Gaussian {
                numbers: numbers(self.elab.ev(), &whole, solver.span, &last)?,
                default: argument(self, default)?,
            },
            SolverKind::Custom { unknown, solve } => {
                arity = ctx.size().0;
                self.custom(&ctx, unknown, solve, &result)?
            }
            SolverKind::Trace { ignoring } | SolverKind::Search { ignoring, .. } => {
                let position = |(name, span): &(Name, Span)| {
                    ignored_parameter(self.elab.ev(), outer.size(), &whole, &last, name, *span)
                };
                ignored = ignoring.iter().map(position).collect::<Elab<_>>()?;
                let style = match solver.kind {
                    SolverKind::Search { pruning: Pruning::Pruned, .. } => TraceStyle::PrunedSearch,
                    SolverKind::Search { pruning: Pruning::Unpruned, .. } => TraceStyle::UnprunedSearch,
                    _ => TraceStyle::Plain,
                };
                Method::Trace { finally: None, style }
            }
        };
        self.elab.settle(start, SolveMode::Forcing);
        let solver = Arc::new(core::Solver { span: solver.span, arity, method, ignored });
        self.elab.definitions().update_function(self.id, |function| function.solver = Some(solver));
        Ok(())
    }

    /// The context under the binders at the head of a signature, and the type that follows them.
    fn named_parameters(&mut self, outer: &Ctx, written: &Expr) -> Elab<(Ctx, Val)> {
        let (generalized, mut rest) = match &*written.kind {
            ExprKind::Generalize(variables, body) => (variables.as_slice(), body),
            _ => (&[][..], written),
        };
        let mut bindings: Vec<&Binding> = Vec::new();
        while let ExprKind::Pi(more, result) = &*rest.kind {
            bindings.extend(more);
            rest = result;
        }
        let count = |binding: &&Binding| if let Binding::Group { binders, .. } = binding { binders.len() } else { 0 };
        let named = outer.size().position() + bindings.iter().map(count).sum::<usize>();
        let def = self.elab.sig.def(self.id).ok_or(Failure::SILENT)?.clone();
        let added = if generalized.is_empty() { 0 } else { def.binders().count().saturating_sub(named) };

        let (mut ctx, mut ty) = (outer.clone(), type_in(self.elab.ev(), outer, self.id)?);
        let mut bind = |this: &Self, ctx: &mut Ctx, key: Key| {
            let (domain, codomain) = this.elab.ev().as_pi(&ty).ok_or(Failure::SILENT)?;
            ty = this.elab.ev().instantiate(&codomain, ctx.bind(key, codomain.binder().clone(), domain));
            Ok(())
        };
        for binder in def.binders().skip(outer.size().position()).take(added) {
            let mut variables = (0..self.elab.sig.own.def_count()).map(|index| DefId { index, ..self.id });
            let is_it = |it: &DefId| {
                self.elab
                    .sig
                    .def(*it)
                    .is_some_and(|it| it.name == binder.name && matches!(it.kind, core::DefKind::Variable { .. }))
            };
            let variable =
                generalized.iter().map(|variable| variable.def).find(is_it).or_else(|| variables.find(is_it));
            bind(self, &mut ctx, variable.map_or(Key::Nameless, Key::Generalized))?;
        }
        for binding in bindings {
            match binding {
                Binding::Group { binders, .. } => {
                    binders.iter().try_for_each(|it| bind(self, &mut ctx, Key::Local(it.local.id)))?
                }
                Binding::Let(lets) => self.elab.bind_inlined(&mut ctx, lets)?,
            }
        }
        Ok((ctx, ty))
    }

    fn solver_argument(&mut self, ctx: &Ctx, expr: &Expr, ty: &Val) -> Elab<Term> {
        let function = self.elab.declare_auxiliary(ctx, expr.span, Origin::Lambda { parent: None }, ty);
        let body = self.elab.check(&function.ctx, expr, &function.ty);
        self.elab.define_as(
            &function.ctx,
            function.id,
            expr.span,
            &function.ty,
            body.as_ref().map_or_else(|_| Term::error(), Term::clone),
        );
        body.map(|_| Term::def(function.id))
    }

    /// `unknown : Nat → E` and `solve : Nat → List (Σ Nat λ _ → E) → result`
    fn custom(&mut self, ctx: &Ctx, unknown: &Expr, solve: &Expr, result: &Val) -> Elab<Method<Term>> {
        let start = self.elab.start();
        let (nat, set) = (builtin_type(&self.elab.sig, Builtin::Nat, unknown.span)?, ctx.value(&Term::set(0)));
        let side = ctx.value(&self.elab.unifier().unknown(ctx, Some(set.clone()), unknown.span, Subject::Type).0);
        let at = |this: &Self, extra: u32, value: &Val| this.elab.ev().quote(Level(ctx.size().0 + extra), value);
        let from_nat = |this: &Self, codomain: Term| ctx.value(&Term::pi(unnamed(), at(this, 0, &nat), codomain));
        let unknown = self.solver_argument(ctx, unknown, &from_nat(self, at(self, 1, &side)))?;
        self.elab.settle(start, SolveMode::Forcing);

        let family = ctx.value(&Term::lam(unnamed(), at(self, 1, &side)));
        let equation = self.elab.apply_builtin(
            ctx,
            solve.span,
            Builtin::Sigma,
            &[(&nat, &set), (&family, &from_nat(self, Term::set(0)))],
        )?;
        let equations = self.elab.apply_builtin(ctx, solve.span, Builtin::List, &[(&equation, &set)])?;
        let solve = self.solver_argument(
            ctx,
            solve,
            &from_nat(self, Term::pi(unnamed(), at(self, 1, &equations), at(self, 2, result))),
        )?;

        let inner_type = at(self, 0, &side).under_pis(&ctx.telescope(&self.elab.ev()));
        let is_beside = |other: &DefId| self.elab.sig.def(*other).is_some_and(|it| it.section == ctx.place.section);
        let block = self.elab.block.corec.customs.iter().map(|(other, _)| *other).find(is_beside).unwrap_or(self.id);
        self.elab.block.corec.customs.push((self.id, inner_type));
        Ok(Method::Custom { unknown, solve, block })
    }

    /// Checks the clauses of a function, which may be a `corec` definition, by `work`.
    pub(super) fn with_solver(
        &mut self,
        ctx: &Ctx,
        function: &tree::Function,
        work: impl FnOnce(&mut Elaborator) -> Elab<()>,
    ) -> Elab<()> {
        let Some(solver) = solver_of(&self.elab.sig, self.id).cloned() else { return work(self.elab) };
        let Method::Custom { block, .. } = solver.method else {
            work(self.elab)?;
            return self.check_finally(ctx, function, &solver);
        };
        let start = self.elab.start();
        self.elab.block.corec.exchange_types(&mut self.elab.sig, block);
        let outcome = work(self.elab);
        self.elab.settle(start, SolveMode::Defaulting);
        self.elab.block.corec.exchange_types(&mut self.elab.sig, block);
        outcome
    }
}

fn numbers(ev: Evaluator, ctx: &Ctx, span: Span, result: &Val) -> Elab<Numbers> {
    match &*ev.whnf(result) {
        Value::Def(call) if ev.sig.is_builtin(call.def, Builtin::Float) => Ok(Numbers::Float),
        Value::Def(call) if ev.sig.rational(Rationals::Rondeau) == Some(call.def) => {
            Ok(Numbers::Rational(Rationals::Rondeau))
        }
        Value::Def(call) if ev.sig.rational(Rationals::Standard) == Some(call.def) => {
            Ok(Numbers::Rational(Rationals::Standard))
        }
        _ => Err(refusal(span, CorecError::GaussianResult(shown(ev, ctx, result)))),
    }
}

fn ignored_parameter(ev: Evaluator, first: Level, ctx: &Ctx, result: &Val, name: &Name, span: Span) -> Elab<u32> {
    let position = ctx.names().iter().rposition(|it| it == name).filter(|&position| position >= first.position());
    let position = position.ok_or_else(|| refusal(span, CorecError::NotAParameter(name.clone())))? as u32;
    let mut occurs = false;
    ev.quote(ctx.size(), result).walk(0, &mut |term, binders| {
        occurs |= matches!(term.node(), Node::Var(index) if index.0 + position + 1 == ctx.size().0 + binders);
    });
    if occurs { Err(refusal(span, CorecError::ResultDependsOnIgnored(name.clone()))) } else { Ok(position) }
}

fn solver_of(sig: &Signature, id: DefId) -> Option<&Arc<core::Solver>> {
    sig.def(id)?.as_function()?.solver.as_ref()
}
