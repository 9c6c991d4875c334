//! `with` and `rewrite`. The clause becomes a call of a new function, which also takes the values that are matched.

use super::ClauseCompiler;
use super::lhs::{Given, Lhs};
use super::with_function::{Abstracted, Link, Subject};
use crate::base::{ArgInfo, Builtin, Hiding, Span};
use crate::core::{Evaluator, Level, Term, Val, Value, arguments};
use crate::elab::constraint::SolveMode;
use crate::elab::context::{Alias, Ctx, Key};
use crate::elab::explain::shown;
use crate::elab::lookup::builtin;
use crate::elab::member::Typed;
use crate::elab::spine::insert_hidden;
use crate::elab::{Elab, ErrorKind, Failure, fail};
use crate::scope::tree::{Clause, Expr, Overloaded, Pattern, PatternKind, Ref, Route, Scrutinee, Step};

impl ClauseCompiler<'_, '_> {
    pub(super) fn with(&mut self, lhs: &Lhs, scrutinees: &[Scrutinee], clauses: &[Clause], span: Span) -> Elab<Term> {
        let subjects =
            scrutinees.iter().map(|scrutinee| self.subject(&lhs.ctx, scrutinee)).collect::<Elab<Vec<_>>>()?;
        let at = scrutinees.iter().fold(scrutinees.first().map_or(span, |first| first.expr.span), |span, scrutinee| {
            span.to(scrutinee.expr.span)
        });
        let Abstracted { mut frame, call, variables } = self.abstract_over(lhs, &subjects, at)?;
        for level in variables {
            let variable = frame.ctx.variable(level).ok_or(Failure::SILENT)?;
            let given =
                Given::With { binder: variable.binder.clone(), value: Val::var(level), ty: variable.ty.clone() };
            frame.given.get_or_insert_default().push(given);
            if variable.binder.info.hiding == Hiding::Instance {
                let alias = frame.ctx.alias(
                    Key::Nameless,
                    Val::var(level),
                    variable.ty.clone(),
                    variable.binder.info.relevance,
                );
                frame.ctx.add_alias(Alias { is_instance: true, ..alias });
            }
        }
        let whole = clauses.iter().fold(span, |span, clause| span.to(clause.lhs_span));
        ClauseCompiler::new(self.elab, &frame).define(whole, clauses);
        Ok(call)
    }

    /// `with p ← e`.
    pub(super) fn match_in_place(
        &mut self,
        lhs: &Lhs,
        matches: &[(Pattern, Scrutinee)],
        clause: &Clause,
        rest: &[Step],
    ) -> Elab<Term> {
        let subjects =
            matches.iter().map(|(_, scrutinee)| self.subject(&lhs.ctx, scrutinee)).collect::<Elab<Vec<_>>>()?;
        let span = matches
            .iter()
            .map(|(pattern, scrutinee)| pattern.span.to(scrutinee.expr.span))
            .reduce(Span::to)
            .unwrap_or(clause.lhs_span);
        let patterns = matches
            .iter()
            .flat_map(|(pattern, scrutinee)| [Some(pattern), scrutinee.equation.as_ref()])
            .flatten()
            .cloned();
        let abstracted = self.abstract_over(lhs, &subjects, span)?;
        self.continue_clause(abstracted, patterns.collect(), span, clause, rest)
    }

    /// `rewrite p`, where `p : a ≡ b`, is `with a | p` matched against `_ | refl`.
    pub(super) fn rewrite(&mut self, lhs: &mut Lhs, proof: &Expr, clause: &Clause, rest: &[Step]) -> Elab<Term> {
        let (ctx, span) = (&lhs.ctx, proof.span);
        let Typed { term: proof, ty: equation } = self.infer_settled(ctx, proof)?;
        let (equality, refl) =
            (builtin(&self.elab.sig, Builtin::Equality, span)?, builtin(&self.elab.sig, Builtin::Refl, span)?);
        let ev = self.elab.ev();
        let equation = ev.whnf(&equation);
        let sides = ev
            .as_data(&equation)
            .filter(|data| data.id == equality)
            .map(|data| [data.parameters, data.indices].concat());
        let Some([.., ty, left, right]) = sides.as_deref() else {
            return if self.elab.explainer().is_excused(ctx, &equation) {
                Err(Failure::SILENT)
            } else {
                fail(span, ErrorKind::NotAnEquation(shown(ev, ctx, &equation)))
            };
        };
        // An equation of a value with itself rewrites nothing but its own proof.
        let is_trivial = ev.plainly_equal(left, right).is_ok();
        if is_trivial && !self.elab.options.without_k && matches!(&*ev.whnf(&ctx.value(&proof)), Value::Con(..)) {
            return self.check_rhs(lhs, clause, rest);
        }
        let subject = match is_trivial {
            true => Subject { term: proof, ty: equation, info: ArgInfo::EXPLICIT, link: Link::None },
            false => Subject {
                term: ev.quote(ctx.size(), left),
                ty: ty.clone(),
                info: ArgInfo::EXPLICIT,
                link: Link::Rewritten { proof, equation },
            },
        };
        let name =
            Overloaded { name: "refl".into(), span, readings: [Ref { def: refl, route: Route::default() }].into() };
        let patterns =
            [Pattern::new(span, PatternKind::Wildcard), Pattern::new(span, PatternKind::Constructor(name, Vec::new()))];
        let abstracted = self.abstract_over(lhs, &[subject], span)?;
        self.continue_clause(abstracted, patterns[usize::from(is_trivial)..].to_vec(), span, clause, rest)
    }

    /// The rest of the clause is the only clause of the new function.
    fn continue_clause(
        &mut self,
        abstracted: Abstracted,
        patterns: Vec<Pattern>,
        span: Span,
        clause: &Clause,
        rest: &[Step],
    ) -> Elab<Term> {
        let Abstracted { frame, call, variables } = abstracted;
        let matched: Vec<(Pattern, Level)> = patterns.into_iter().zip(variables).collect();
        ClauseCompiler::new(self.elab, &frame).define_by(span, &[clause], |compiler, clause| {
            let lhs = compiler.check_lhs(span, &[], &matched, clause)?;
            compiler.finish_clause(lhs, clause, rest)
        });
        Ok(call)
    }

    fn infer_settled(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        let start = self.elab.start();
        let typed = self.elab.infer(ctx, expr)?;
        // A function with hidden arguments stays one, unless they lead to something that can be matched.
        let target = hidden_target(self.elab.ev(), &typed.ty);
        let is_matchable = self.elab.ev().as_data(&target).is_some() || self.elab.ev().as_record(&target).is_some();
        let typed = if is_matchable { insert_hidden(&mut self.elab.unifier(), ctx, expr.span, typed) } else { typed };
        self.elab.settle(start, SolveMode::Defaulting);
        Ok(typed)
    }

    fn subject(&mut self, ctx: &Ctx, scrutinee: &Scrutinee) -> Elab<Subject> {
        let span = scrutinee.expr.span;
        let Typed { term, ty } = self.infer_settled(&ctx.resurrected(scrutinee.relevance), &scrutinee.expr)?;
        let value = ctx.value(&term);
        let is_parameter = |variable: Level| {
            let innermost = ctx.place.checkpoints.iter().next();
            innermost.is_some_and(|checkpoint| {
                arguments(&checkpoint.arguments)
                    .any(|argument| self.elab.ev().force(argument).as_var() == Some(variable))
            })
        };
        if self.elab.ev().contracted(ctx.size(), &self.elab.ev().whnf(&value)).is_some_and(is_parameter) {
            return fail(span, ErrorKind::WithOnParameter);
        }
        let link = match scrutinee.equation {
            Some(_) => Link::Remembered {
                equation: self.elab.apply_builtin(ctx, span, Builtin::Equality, &[(&value, &ty), (&value, &ty)])?,
            },
            None => Link::None,
        };
        Ok(Subject { term, ty, info: ArgInfo { hiding: scrutinee.hiding, relevance: scrutinee.relevance }, link })
    }
}

fn hidden_target(ev: Evaluator, ty: &Val) -> Val {
    let mut ty = ty.clone();
    while let Some((_, codomain)) =
        ev.as_pi(&ty).filter(|(_, codomain)| !codomain.info().is_explicit() && ev.budget.spend())
    {
        ty = ev.instantiate(&codomain, ev.budget.unseen_variable());
    }
    ty
}
