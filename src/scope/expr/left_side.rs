//! Binds the variables of patterns, and then scopes their dot patterns.

use super::ExprScoper;
use crate::base::{Hiding, Name, Span, stack};
use crate::scope::build::overloaded;
use crate::scope::names::Entries;
use crate::scope::operators::Piece;
use crate::scope::pattern::{Dots, PatternScoper, Pending, Repeats};
use crate::scope::tree::{Clause, Copattern, Local, Passed, Pattern, PatternKind, Rhs};
use crate::scope::{ClauseFault, ErrorKind, Scoped};
use crate::syntax::tree::{self as concrete, ExprKind, Ident};
use std::sync::Arc;

/// An expression of an enclosing `with`.
#[derive(Clone)]
pub(in crate::scope) struct Abstracted<'a> {
    pub span: Span,
    pub hiding: Hiding,
    pub equation: Option<&'a Ident>,
}

impl<'s> ExprScoper<'_, 's> {
    fn patterns<'p, 'a>(&'p mut self, pending: &'p mut Pending<'a>) -> PatternScoper<'p, 's, 'a> {
        let ExprScoper { options, scope, problems, surveyor, expander, .. } = self;
        PatternScoper { options, scope, problems, surveyor, expander, pending }
    }

    /// A pattern that is no part of a left side, and the variables that it has bound.
    pub fn lone_pattern(&mut self, written: &concrete::Expr) -> Scoped<(Pattern, Vec<Local>)> {
        self.lone_pattern_of(written.items())
    }

    pub fn lone_pattern_of(&mut self, items: &[concrete::Expr]) -> Scoped<(Pattern, Vec<Local>)> {
        let mut pending = Pending::new(Repeats::Refused);
        let mut pattern =
            self.parser().read_pattern(items).and_then(|reading| self.patterns(&mut pending).pattern_operand(&reading));
        let variables = self.bind_pending(&mut pending, pattern.iter_mut());
        Ok((pattern?, variables))
    }

    fn bind_pending<'p>(
        &mut self,
        pending: &mut Pending,
        patterns: impl Iterator<Item = &'p mut Pattern>,
    ) -> Vec<Local> {
        let (variables, dots) = pending.take();
        variables.iter().for_each(|variable| self.scope.bind_local(variable, None));
        if !dots.is_empty() {
            let was_in_dot_pattern = std::mem::replace(&mut self.is_in_dot_pattern, true);
            patterns.for_each(|pattern| self.fill_dots(pattern, &dots));
            self.is_in_dot_pattern = was_in_dot_pattern;
        }
        variables
    }

    fn fill_dots(&mut self, pattern: &mut Pattern, dots: &Dots) {
        stack::deeper(|| match Arc::get_mut(&mut pattern.kind) {
            Some(PatternKind::Dot(expr)) => {
                if let Some(written) = dots.get(&expr.span) {
                    *expr = self.expr(written);
                }
            }
            Some(PatternKind::As(_, inner)) => self.fill_dots(inner, dots),
            Some(PatternKind::Constructor(_, inner)) => {
                inner.iter_mut().for_each(|each| self.fill_dots(&mut each.value, dots))
            }
            Some(PatternKind::Record(inner)) => inner.iter_mut().for_each(|each| self.fill_dots(&mut each.value, dots)),
            _ => {}
        })
    }

    /// Scopes the patterns and binds their variables.
    pub fn copatterns<'a>(&mut self, pieces: &[Piece<'a>], abstracted: &[Abstracted]) -> Scoped<Vec<Copattern>> {
        let mut pending = Pending::new(Repeats::Forced);
        let (mut lhs, mut bound_up_to) = (Vec::with_capacity(pieces.len()), 0);
        let mut abstracted = abstracted.iter().peekable();
        let mut outcome = Ok(());
        for piece in pieces {
            let mut answered = None;
            let copattern = match piece {
                Piece::Argument(argument) => self.patterns(&mut pending).passed_pattern(argument).map(Copattern::Apply),
                Piece::Hole(Passed { hiding, name, value }) => (self.patterns(&mut pending).pattern_operand(value))
                    .map(|value| Copattern::Apply(Passed { hiding: *hiding, name: name.clone(), value })),
                Piece::Project(name, span, fields) => self.project(name, *span, fields),
                Piece::With(written) => {
                    let (hiding, pattern) = match &written.kind {
                        ExprKind::Braced(hiding, None, inner) => (*hiding, &**inner),
                        _ => (Hiding::Explicit, *written),
                    };
                    while let Some(skipped) =
                        abstracted.next_if(|next| ![hiding, Hiding::Explicit].contains(&next.hiding))
                    {
                        self.skip_hidden(skipped, &mut lhs);
                    }
                    answered = abstracted.next().filter(|next| next.hiding == hiding);
                    match answered {
                        Some(_) => self.patterns(&mut pending).pattern(pattern).map(Copattern::With),
                        None => self.problems.fail(written.span, ErrorKind::Clause(ClauseFault::UnexpectedWithPattern)),
                    }
                }
                Piece::EndOfEllipsis => {
                    self.bind_pending(&mut pending, lhs[bound_up_to..].iter_mut().filter_map(pattern_of));
                    bound_up_to = lhs.len();
                    continue;
                }
            };
            outcome = outcome.and(copattern.map(|copattern| lhs.push(copattern)));
            lhs.extend(answered.and_then(|answered| self.equation(answered)));
        }
        abstracted
            .take_while(|next| next.hiding != Hiding::Explicit)
            .for_each(|skipped| self.skip_hidden(skipped, &mut lhs));
        self.bind_pending(&mut pending, lhs[bound_up_to..].iter_mut().filter_map(pattern_of));
        outcome.map(|()| lhs)
    }

    fn project(&mut self, name: &Name, span: Span, fields: &Entries) -> Scoped<Copattern> {
        if self.options.no_copatterns {
            return self.problems.fail(span, ErrorKind::Clause(ClauseFault::CopatternsAreOff));
        }
        Ok(Copattern::Project(overloaded(name, span, &self.resolver().choose(fields.clone(), name, span)?)))
    }

    /// `with {e}` needs no pattern.
    fn skip_hidden(&mut self, skipped: &Abstracted, lhs: &mut Vec<Copattern>) {
        lhs.push(Copattern::With(Pattern::new(skipped.span, PatternKind::Wildcard)));
        lhs.extend(self.equation(skipped));
    }

    fn equation(&mut self, abstracted: &Abstracted) -> Option<Copattern> {
        let name = abstracted.equation?;
        Some(Copattern::With(Pattern::new(name.span, PatternKind::Var(self.new_local(name)))))
    }

    pub(super) fn lambda_clause(&mut self, written: &concrete::LamClause) -> Scoped<Clause> {
        self.surveyor.note_lambda_clause(written);
        self.nested(|scoper| {
            let pieces = scoper.parser().argument_pieces(&written.patterns)?;
            let lhs = scoper.copatterns(&pieces, &[])?;
            let rhs = written.rhs.as_ref().map_or(Rhs::Absent, |rhs| Rhs::Expr(scoper.expr(rhs)));
            let lhs_span = written.patterns.iter().map(|pattern| pattern.span).reduce(Span::to).unwrap_or(written.span);
            let is_catch_all = written.is_catch_all;
            Ok(Clause { span: written.span, lhs_span, lhs, steps: Vec::new(), where_block: None, rhs, is_catch_all })
        })
    }
}

fn pattern_of(copattern: &mut Copattern) -> Option<&mut Pattern> {
    match copattern {
        Copattern::Apply(Passed { value, .. }) | Copattern::With(value) => Some(value),
        Copattern::Project(_) => None,
    }
}
