//! Expressions, with the telescopes, `let`s and left sides in them. Nothing here declares a definition.

mod application;
mod binder;
mod left_side;
mod let_block;
mod mentions;
mod opening;
mod record;
mod solver;
mod sugar;

pub(super) use left_side::Abstracted;
pub(super) use mentions::{Mention, generalize};

use super::build::{apply, explicit, lambda};
use super::mixfix::Goal;
use super::modules::ModuleBinder;
use super::names::{Entry, Scope};
use super::operators::{Operand, OperatorParser};
use super::resolve::Resolver;
use super::survey::Surveyor;
use super::synonym::Expander;
use super::tree::{Argument, Binder, Binding, Expr, ExprKind};
use super::{ErrorKind, ExpressionFault, Feature, Problems, Scoped, Sugar};
use crate::base::{ArgInfo, Builtin, Dialect, Hiding, Literal, Options, Relevance, Span, stack};
use crate::syntax::tree::{self as concrete, AttributeKind, ExprKind as Written};
use mentions::Mentions;

pub(super) struct ExprScoper<'e, 's> {
    options: &'e Options,
    scope: &'e mut Scope<'s>,
    problems: &'e mut Problems,
    surveyor: &'e mut Surveyor,
    expander: &'e mut Expander,
    mentions: Mentions,
    is_in_dot_pattern: bool,
}

impl<'e, 's> ExprScoper<'e, 's> {
    pub fn new(
        options: &'e Options,
        scope: &'e mut Scope<'s>,
        problems: &'e mut Problems,
        surveyor: &'e mut Surveyor,
        expander: &'e mut Expander,
    ) -> Self {
        ExprScoper {
            options,
            scope,
            problems,
            surveyor,
            expander,
            mentions: Mentions::default(),
            is_in_dot_pattern: false,
        }
    }

    fn resolver(&mut self) -> Resolver<'_> {
        Resolver::new(self.scope, self.problems, self.surveyor)
    }

    fn parser(&mut self) -> OperatorParser<'_> {
        OperatorParser::new(self.scope, self.problems)
    }

    fn modules(&mut self) -> ModuleBinder<'_, 's> {
        ModuleBinder { options: self.options, scope: self.scope, problems: self.problems, surveyor: self.surveyor }
    }

    /// Whatever `work` binds or opens ends with it.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.mark();
        let result = work(self);
        self.scope.restore(mark);
        result
    }

    pub fn expr(&mut self, expr: &concrete::Expr) -> Expr {
        let scoped = stack::deeper(|| self.try_expr(expr)).unwrap_or_else(|_| Expr::new(expr.span, ExprKind::Error));
        self.surveyor.note_expression(expr.span, self.scope);
        scoped
    }

    fn try_expr(&mut self, expr: &concrete::Expr) -> Scoped<Expr> {
        let span = expr.span;
        let misplaced = ErrorKind::Expression;
        let kind = match &expr.kind {
            Written::Name(name) if self.scope.is_in_scope(name) => return Ok(self.operand(&Operand::of(expr))),
            Written::Name(_) | Written::App(_) => {
                let reading = self.parser().read_expression(expr.items(), Goal::Phrase)?;
                return Ok(self.operand(&reading));
            }
            Written::Paren(inner) => return Ok(self.expr(inner)),
            Written::Literal(literal) => return self.literal(span, literal),
            Written::Negative(number) => match self.scope.literals.get(Builtin::FromNeg) {
                Some(function) => return self.overloaded_literal(span, function.clone(), Literal::Nat(number.clone())),
                None if self.options.dialect == Dialect::Agda => {
                    return self
                        .problems
                        .fail(span, ErrorKind::SugarNeeds { sugar: Sugar::NegativeLiteral, name: "fromNeg" });
                }
                None => ExprKind::Negative(number.clone()),
            },
            Written::Underscore => ExprKind::Underscore,
            Written::Hole => ExprKind::Hole,
            Written::AbsurdLam(hiding) => ExprKind::AbsurdLam(*hiding),
            Written::Lam(bindings, body) => {
                return Ok(self.nested(|scoper| lambda(span, scoper.telescope(bindings), scoper.expr(body))));
            }
            Written::Pi(bindings, result) => {
                self.nested(|scoper| ExprKind::Pi(scoper.telescope(bindings), scoper.expr(result)))
            }
            Written::Arrow(attributes, domain, result) => {
                ExprKind::Pi(vec![self.domain(attributes, domain)], self.expr(result))
            }
            Written::PatternLam(..) if self.is_in_dot_pattern => {
                return self.problems.fail(span, misplaced(ExpressionFault::LambdaInDotPattern));
            }
            Written::PatternLam(attributes, clauses) => {
                check_attributes(attributes, self.problems);
                let clauses: Vec<_> = clauses.iter().map(|clause| self.lambda_clause(clause)).collect();
                ExprKind::PatternLam(clauses.into_iter().collect::<Scoped<_>>()?)
            }
            Written::Let(..) if self.is_in_dot_pattern => {
                return self.problems.fail(span, misplaced(ExpressionFault::LetInDotPattern));
            }
            Written::Let(decls, body) => {
                self.nested(|scoper| Ok(ExprKind::Let(scoper.let_block(decls)?, scoper.expr(body))))?
            }
            Written::Do(statements) => return self.do_block(span, statements),
            Written::Idiom(alternatives) => return self.idiom_brackets(span, alternatives),
            Written::Record(items) => self.record_expression(span, items)?,
            Written::RecordUpdate(record, fields) => {
                ExprKind::RecordUpdate(self.expr(record), fields.iter().map(|field| self.assignment(field)).collect())
            }
            Written::Braced(..) => return self.problems.fail(span, misplaced(ExpressionFault::BracesOutsideArgument)),
            Written::Dotted(..) => return self.problems.fail(span, misplaced(ExpressionFault::DotOutsideArgument)),
            Written::Absurd | Written::As(..) | Written::Ellipsis | Written::Bars(_) | Written::Equation(..) => {
                return self.problems.fail(span, misplaced(ExpressionFault::PatternOnly));
            }
            Written::Reflection(_) => return self.problems.fail(span, ErrorKind::Unsupported(Feature::Reflection)),
        };
        Ok(Expr::new(span, kind))
    }

    /// The `A` of `A → B` may have one layer of dots and one of braces.
    fn domain(&mut self, attributes: &[concrete::Attribute], mut ty: &concrete::Expr) -> Binding {
        check_attributes(attributes, self.problems);
        let mut info = ArgInfo::EXPLICIT;
        for attribute in attributes {
            if let AttributeKind::Relevance(relevance) = attribute.kind {
                info.relevance = relevance;
            }
        }
        let local = self.fresh_local(&"_".into(), ty.span);
        loop {
            ty = match &ty.kind {
                Written::Paren(inner) => inner,
                Written::Dotted(relevance, inner) if info.relevance == Relevance::Relevant => {
                    info.relevance = *relevance;
                    inner
                }
                Written::Braced(hiding, None, inner) if info.hiding == Hiding::Explicit => {
                    info.hiding = *hiding;
                    inner
                }
                _ => {
                    break Binding::Group {
                        binders: vec![Binder { local, info, label: None }],
                        ty: Some(self.expr(ty)),
                    };
                }
            };
        }
    }

    /// A literal is overloaded where its function is visible without a qualifier, by whatever name.
    fn literal(&mut self, span: Span, literal: &Literal) -> Scoped<Expr> {
        let role = match literal {
            Literal::Nat(_) => Some(Builtin::FromNat),
            Literal::String(_) => Some(Builtin::FromString),
            _ => None,
        };
        match role.and_then(|role| self.scope.literals.unqualified(role, &self.scope.visible)).cloned() {
            Some(function) => self.overloaded_literal(span, function, literal.clone()),
            None => Ok(Expr::new(span, ExprKind::Literal(literal.clone()))),
        }
    }

    fn overloaded_literal(&mut self, span: Span, function: Entry, literal: Literal) -> Scoped<Expr> {
        let name =
            self.scope.store.definition(function.target.def).map(|definition| definition.name).unwrap_or_default();
        let function = Expr::new(span, self.defined(&[function], &name, span)?);
        Ok(apply(span, function, vec![Argument::Value(explicit(Expr::new(span, ExprKind::Literal(literal))))]))
    }
}

/// Refuses those that belong to a feature which is not supported.
pub(super) fn check_attributes(attributes: &[concrete::Attribute], problems: &mut Problems) {
    for attribute in attributes {
        let feature = match attribute.kind {
            AttributeKind::Relevance(_) | AttributeKind::Plenty | AttributeKind::Unknown => continue,
            AttributeKind::Erased => Feature::Erasure,
            AttributeKind::Flat => Feature::Cohesion,
            AttributeKind::Polarity => Feature::Polarities,
            AttributeKind::Lock => Feature::Locks,
            AttributeKind::Tactic => Feature::Reflection,
        };
        problems.error(attribute.span, ErrorKind::Unsupported(feature));
    }
}
