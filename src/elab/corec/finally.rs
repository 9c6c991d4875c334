//! `finally f p… after f q… = e` is a clause `p… res q… = e` of an auxiliary function, whose last
//! clause gives `res`.

use super::{CorecChecker, CorecError, refusal};
use crate::base::{ArgInfo, Hiding, Span};
use crate::core::{Binder, Method, Origin, Solver, Term};
use crate::elab::context::Ctx;
use crate::elab::definitions::type_in;
use crate::elab::{Elab, Failure};
use crate::scope::tree::{self, Clause, Copattern, Expr, ExprKind, Passed, Pattern, PatternKind, Rhs};
use std::sync::Arc;

fn explicit(span: Span, kind: PatternKind) -> Copattern {
    Copattern::Apply(Passed { hiding: Hiding::Explicit, name: None, value: Pattern::new(span, kind) })
}

/// With `_` added, up to this many explicit patterns.
fn padded(patterns: &[Copattern], count: usize, span: Span) -> Elab<Vec<Copattern>> {
    let given =
        patterns.iter().filter(|it| matches!(it, Copattern::Apply(it) if it.hiding == Hiding::Explicit)).count();
    if given > count || patterns.iter().any(|it| !matches!(it, Copattern::Apply(_))) {
        return Err(refusal(span, CorecError::FinallyPatterns));
    }
    Ok(patterns.iter().cloned().chain((given..count).map(|_| explicit(span, PatternKind::Wildcard))).collect())
}

impl CorecChecker<'_, '_> {
    pub(super) fn check_finally(&mut self, outer: &Ctx, function: &tree::Function, solver: &Solver) -> Elab<()> {
        let (Some(first), Method::Trace { style, .. }) = (function.finally.first(), &solver.method) else {
            return Ok(());
        };
        let (mut ctx, mut result) = (outer.clone(), type_in(self.elab.ev(), outer, function.id)?);
        let mut parameters = Vec::new();
        while ctx.size().0 < solver.arity {
            let (domain, codomain) = self.elab.ev().as_pi(&result).ok_or(Failure::SILENT)?;
            parameters.push((codomain.binder().clone(), domain.clone()));
            result = self.elab.ev().instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        let count = parameters.iter().filter(|(binder, _)| binder.info.is_explicit()).count();
        // The two calls agree on all that counts, so the earlier arguments have the types of the later.
        ctx.push(Binder { name: "res".into(), info: ArgInfo::EXPLICIT }, result.clone());
        parameters.into_iter().for_each(|(binder, ty)| _ = ctx.push(binder, ty));
        let ty = self
            .elab
            .ev()
            .quote(ctx.size(), &result)
            .under_pis(&ctx.telescope(&self.elab.ev())[outer.size().position()..]);

        let clause = |finally: &tree::Finally| {
            let span = finally.clause.lhs_span;
            let res = explicit(span, PatternKind::Var(finally.result.clone()));
            let earlier = padded(finally.after.as_deref().unwrap_or_default(), count, span)?;
            Ok(Clause {
                lhs: [padded(&finally.clause.lhs, count, span)?, vec![res], earlier].concat(),
                ..finally.clause.clone()
            })
        };
        let span = solver.span;
        let rhs = Rhs::Expr(Expr::new(span, ExprKind::Local(first.result.id)));
        let otherwise = Clause {
            span,
            lhs_span: span,
            lhs: Vec::new(),
            steps: Vec::new(),
            where_block: None,
            rhs,
            is_catch_all: true,
        };
        let otherwise = tree::Finally { clause: otherwise, after: None, result: first.result.clone() };
        let clauses = function.finally.iter().chain([&otherwise]).map(clause).collect::<Elab<Vec<_>>>()?;

        let finally =
            self.elab.declare_auxiliary(outer, span, Origin::Lambda { parent: Some(function.id) }, &outer.value(&ty));
        self.elab.define_function(&finally.ctx, finally.id, &finally.ty, &clauses, first.clause.span);
        self.elab.log.retract_warnings(|error| error.span == span);
        let method = Method::Trace { finally: Some(Term::def(finally.id)), style: *style };
        self.elab
            .definitions()
            .update_function(function.id, |it| it.solver = Some(Arc::new(Solver { method, ..solver.clone() })));
        Ok(())
    }
}
