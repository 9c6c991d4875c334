//! `do` and idiom brackets, which stand for whatever their operators mean at that place.

use super::ExprScoper;
use crate::base::{Hiding, Span, stack};
use crate::scope::build::{explicit, lambda, untyped};
use crate::scope::mixfix::Goal;
use crate::scope::operators::{Applied, Filling, Operand, span_of};
use crate::scope::tree::{Argument, Clause, Copattern, Expr, ExprKind, Pattern, PatternKind, Rhs};
use crate::scope::{ErrorKind, ExpressionFault, PatternFault, Scoped, Sugar};
use crate::syntax::tree::{self as concrete, Ident, QName, Statement};

impl ExprScoper<'_, '_> {
    fn call(
        &mut self,
        sugar: Sugar,
        name: &'static str,
        place: Span,
        span: Span,
        arguments: Vec<Expr>,
    ) -> Scoped<Expr> {
        let written = QName::from(Ident { span: place, name: name.into() });
        if !self.scope.is_in_scope(&written) && self.problems.lost_names().is_none() {
            return self.problems.fail(place, ErrorKind::SugarNeeds { sugar, name });
        }
        let meaning = self.resolver().resolve(&written)?;
        let arguments = arguments.into_iter().map(|argument| Argument::Value(explicit(argument))).collect();
        self.applied(span, meaning, &written.name, place, arguments)
    }

    /// `span` ends where the block does.
    pub(super) fn do_block(&mut self, span: Span, statements: &[Statement]) -> Scoped<Expr> {
        let unfinished = |span| (span, ErrorKind::Expression(ExpressionFault::DoEndsWithoutExpression));
        let from = |first: Span| Span { start: first.start, end: span.end };
        let (span, kind) = match statements {
            [Statement::Run(last)] => return Ok(self.expr(last)),
            [Statement::Bind { pattern, value, otherwise }] if is_absurd(pattern) && otherwise.is_empty() => {
                let arguments = vec![self.expr(value), Expr::new(pattern.span, ExprKind::AbsurdLam(Hiding::Explicit))];
                return self.call(Sugar::Do, "_>>=_", value.span, from(pattern.span), arguments);
            }
            [] => unfinished(span),
            [Statement::Let(span, _)] => unfinished(*span),
            [Statement::Bind { pattern, value, .. }] => unfinished(pattern.span.to(value.span)),
            [Statement::Run(action), rest @ ..] => {
                let arguments = vec![self.expr(action), stack::deeper(|| self.do_block(span, rest))?];
                return self.call(Sugar::Do, "_>>_", action.span, from(action.span), arguments);
            }
            [Statement::Let(place, decls), rest @ ..] => {
                return self.nested(|scoper| {
                    let (bindings, body) = (scoper.let_block(decls)?, stack::deeper(|| scoper.do_block(span, rest))?);
                    Ok(Expr::new(from(*place), ExprKind::Let(bindings, body)))
                });
            }
            [Statement::Bind { pattern, value, otherwise }, rest @ ..] => {
                let (action, whole) = (self.expr(value), from(pattern.span));
                let (bound, body) = self.nested(|scoper| {
                    Ok((scoper.lone_pattern(pattern)?.0, stack::deeper(|| scoper.do_block(span, rest))?))
                })?;
                let continuation = self.continuation(whole, bound, body, otherwise)?;
                return self.call(Sugar::Do, "_>>=_", pattern.span.to(value.span), whole, vec![action, continuation]);
            }
        };
        self.problems.fail(span, kind)
    }

    /// A plain `λ` where the pattern is a variable.
    fn continuation(
        &mut self,
        span: Span,
        pattern: Pattern,
        body: Expr,
        otherwise: &[concrete::LamClause],
    ) -> Scoped<Expr> {
        if let (PatternKind::Var(local), []) = (&*pattern.kind, otherwise) {
            return Ok(lambda(span, vec![untyped(local.clone(), Hiding::Explicit)], body));
        }
        let clause = |span, pattern: Pattern, rhs, is_catch_all| {
            let (lhs_span, lhs) = (pattern.span, vec![Copattern::Apply(explicit(pattern))]);
            Clause { span, lhs_span, lhs, steps: Vec::new(), where_block: None, rhs, is_catch_all }
        };
        let mut clauses = vec![clause(span, pattern, Rhs::Expr(body), false)];
        for written in otherwise {
            if written.patterns.is_empty() {
                return self.problems.fail(written.span, ErrorKind::Pattern(PatternFault::NotAPattern));
            }
            clauses.push(self.nested(|scoper| {
                let (pattern, _) = scoper.lone_pattern_of(&written.patterns)?;
                let rhs = written.rhs.as_ref().map_or(Rhs::Absent, |rhs| Rhs::Expr(scoper.expr(rhs)));
                Ok(clause(written.span, pattern, rhs, written.is_catch_all))
            })?);
        }
        Ok(Expr::new(span, ExprKind::PatternLam(clauses)))
    }

    pub(super) fn idiom_brackets(&mut self, span: Span, alternatives: &[concrete::Expr]) -> Scoped<Expr> {
        let Some((last, others)) = alternatives.split_last() else {
            return self.call(Sugar::IdiomBrackets, "empty", span, span, Vec::new());
        };
        let mut choice = self.idiom(span, last.items())?;
        for alternative in others.iter().rev() {
            let arguments = vec![self.idiom(span, alternative.items())?, choice];
            choice = self.call(Sugar::IdiomBrackets, "_<|>_", span, span, arguments)?;
        }
        Ok(choice)
    }

    /// `(| f a b |)` is `pure f <*> a <*> b`.
    fn idiom(&mut self, span: Span, items: &[concrete::Expr]) -> Scoped<Expr> {
        let irregular = ErrorKind::Expression(ExpressionFault::IdiomArgument);
        let (head, mut operands) = self.parser().read_expression(items, Goal::Phrase)?.spine();
        let function = match head {
            Applied::Item(item) => self.expr(item),
            // A closed operator with arguments after it is the function as a whole.
            Applied::Operator(_) if !operands.is_empty() => {
                let phrases = self.parser().read_expression(items, Goal::Phrase)?.phrases();
                self.operand(&phrases[0])
            }
            Applied::Operator(operation) => {
                let is_regular = |hole: &&Filling| hole.hiding == Hiding::Explicit && hole.bound.is_empty();
                operands = operation.holes.iter().filter(is_regular).filter_map(|hole| hole.value.clone()).collect();
                if operands.len() < operation.holes.len() {
                    return self.problems.fail(span_of(items), irregular);
                }
                let meaning = self.operator_meaning(&operation)?;
                self.applied(operation.span, meaning, &operation.operator.name, operation.span, Vec::new())?
            }
        };
        let is_braced =
            |operand: &&Operand| operand.item().is_some_and(|item| matches!(item.kind, concrete::ExprKind::Braced(..)));
        if let Some(operand) = operands.iter().find(is_braced) {
            return self.problems.fail(operand.span(), irregular);
        }
        let mut applied = self.call(Sugar::IdiomBrackets, "pure", span, span, vec![function])?;
        for operand in &operands {
            let arguments = vec![applied, self.operand(operand)];
            applied = self.call(Sugar::IdiomBrackets, "_<*>_", span, span, arguments)?;
        }
        Ok(applied)
    }
}

fn is_absurd(mut pattern: &concrete::Expr) -> bool {
    while let concrete::ExprKind::Paren(inner) | concrete::ExprKind::As(_, inner) = &pattern.kind {
        pattern = inner;
    }
    matches!(pattern.kind, concrete::ExprKind::Absurd)
}
