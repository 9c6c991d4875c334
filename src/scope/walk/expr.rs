//! Expressions other than applications.

use super::application::{apply, explicit, lambda};
use super::operand::Operand;
use super::{Mention, Scoper};
use crate::base::{ArgInfo, Builtin, Dialect, Hiding, Literal, Relevance, Span, stack};
use crate::scope::mixfix::Goal;
use crate::scope::names::{Entry, Kind, ModuleEntry, Namespace};
use crate::scope::tree::{Argument, Assignment, Binder, Binding, Expr, ExprKind, LetBinding, RecordExpr};
use crate::scope::{ErrorKind, ExpressionFault, Feature, Scoped, Sugar};
use crate::syntax::tree::{self as concrete, AttributeKind, ExprKind as Written};
use rustc_hash::FxHashSet;

impl Scoper<'_> {
    pub(super) fn expr(&mut self, expr: &concrete::Expr) -> Expr {
        let scoped = stack::deeper(|| self.try_expr(expr)).unwrap_or_else(|_| Expr::new(expr.span, ExprKind::Error));
        self.note_expression(expr.span);
        scoped
    }

    fn try_expr(&mut self, expr: &concrete::Expr) -> Scoped<Expr> {
        let span = expr.span;
        let misplaced = ErrorKind::Expression;
        let kind = match &expr.kind {
            Written::Name(name) if self.is_in_scope(name) => return Ok(self.operand(&Operand::of(expr))),
            Written::Name(_) | Written::App(_) => {
                let reading = self.read_expression(expr.items(), Goal::Phrase)?;
                return Ok(self.operand(&reading));
            }
            Written::Paren(inner) => return Ok(self.expr(inner)),
            Written::Literal(literal) => return self.literal(span, literal),
            Written::Negative(number) => match self.literal_function(Builtin::FromNeg) {
                Some(function) => return self.overloaded_literal(span, function.clone(), Literal::Nat(number.clone())),
                None if self.options.dialect == Dialect::Agda => {
                    return self.fail(span, ErrorKind::SugarNeeds { sugar: Sugar::NegativeLiteral, name: "fromNeg" });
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
                return self.fail(span, misplaced(ExpressionFault::LambdaInDotPattern));
            }
            Written::PatternLam(attributes, clauses) => {
                self.attributes(attributes);
                let clauses: Vec<_> = clauses.iter().map(|clause| self.lambda_clause(clause)).collect();
                ExprKind::PatternLam(clauses.into_iter().collect::<Scoped<_>>()?)
            }
            Written::Let(..) if self.is_in_dot_pattern => {
                return self.fail(span, misplaced(ExpressionFault::LetInDotPattern));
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
            Written::Braced(..) => return self.fail(span, misplaced(ExpressionFault::BracesOutsideArgument)),
            Written::Dotted(..) => return self.fail(span, misplaced(ExpressionFault::DotOutsideArgument)),
            Written::Absurd | Written::As(..) | Written::Ellipsis | Written::Bars(_) | Written::Equation(..) => {
                return self.fail(span, misplaced(ExpressionFault::PatternOnly));
            }
            Written::Reflection(_) => return self.fail(span, ErrorKind::Unsupported(Feature::Reflection)),
        };
        Ok(Expr::new(span, kind))
    }

    pub(super) fn attributes(&mut self, attributes: &[concrete::Attribute]) {
        for attribute in attributes {
            let feature = match attribute.kind {
                AttributeKind::Relevance(_) | AttributeKind::Plenty => continue,
                AttributeKind::Erased => Feature::Erasure,
                AttributeKind::Flat => Feature::Cohesion,
                AttributeKind::Lock => Feature::Locks,
                AttributeKind::Tactic => Feature::Reflection,
            };
            self.error(attribute.span, ErrorKind::Unsupported(feature));
        }
    }

    /// The `A` of `A → B` may have one layer of dots and one of braces.
    fn domain(&mut self, attributes: &[concrete::Attribute], mut ty: &concrete::Expr) -> Binding {
        self.attributes(attributes);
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

    fn literal_function(&self, role: Builtin) -> Option<&Entry> {
        self.tables.literal_functions.iter().find(|(known, _)| *known == role).map(|(_, entry)| entry)
    }

    /// A literal is overloaded where its function is visible without a qualifier, by whatever name.
    fn literal(&mut self, span: Span, literal: &Literal) -> Scoped<Expr> {
        let function = match literal {
            Literal::Nat(_) => self.literal_function(Builtin::FromNat),
            Literal::String(_) => self.literal_function(Builtin::FromString),
            _ => None,
        };
        let visible = || self.tables.literal_names.iter().flat_map(|name| self.visible.names.get(name));
        match function.filter(|function| visible().any(|entry| entry.target == function.target)).cloned() {
            Some(function) => self.overloaded_literal(span, function, literal.clone()),
            None => Ok(Expr::new(span, ExprKind::Literal(literal.clone()))),
        }
    }

    fn overloaded_literal(&mut self, span: Span, function: Entry, literal: Literal) -> Scoped<Expr> {
        let name = self.definition(function.target.def).map(|definition| definition.name).unwrap_or_default();
        let function = Expr::new(span, self.defined(&[function], &name, span)?);
        Ok(apply(span, function, vec![Argument::Value(explicit(Expr::new(span, ExprKind::Literal(literal))))]))
    }

    fn assignment(&mut self, written: &concrete::Assignment) -> Assignment<Expr> {
        Assignment { field: written.field.name.clone(), span: written.field.span, value: self.expr(&written.value) }
    }

    fn record_expression(&mut self, span: Span, items: &[concrete::RecordItem]) -> Scoped<ExprKind> {
        let mut record = RecordExpr { fields: Vec::new(), modules: Vec::new() };
        let mut applications = Vec::new();
        for item in items {
            match item {
                concrete::RecordItem::Field(field) => record.fields.push(self.assignment(field)),
                concrete::RecordItem::Module { name, arguments, directive } => {
                    let mut module = self.resolve_module(name)?;
                    if !arguments.is_empty() {
                        let arguments = self.given_arguments(arguments)?;
                        let application;
                        (application, module) = self.apply_module(name.span, None, Vec::new(), &module, arguments)?;
                        applications.push(LetBinding::Application(application));
                    }
                    let members =
                        self.select(&module, name, directive)?.unwrap_or_else(|| self.namespace(module.members));
                    record.modules.push(self.offered(&members, &module, name.span)?);
                }
            }
        }
        let record = ExprKind::Record(record);
        Ok(if applications.is_empty() { record } else { ExprKind::Let(applications, Expr::new(span, record)) })
    }

    /// The members of a module that can be the value of a field.
    fn offered(&mut self, members: &Namespace, module: &ModuleEntry, span: Span) -> Scoped<Vec<Assignment<Expr>>> {
        let mut seen = FxHashSet::default();
        let mut offered = Vec::new();
        for (name, member) in members.names.iter().filter(|(name, _)| seen.insert(*name)) {
            if matches!(member.kind, Kind::Definition | Kind::Constructor | Kind::Field) {
                let alike = members.names.get(name).filter(|other| other.kind == member.kind);
                let entries: Vec<_> =
                    alike.map(|each| each.rerouted(|route| route.followed_by(&module.member_route))).collect();
                let value = Expr::new(span, self.defined(&entries, name, span)?);
                offered.push(Assignment { field: name.clone(), span, value });
            }
        }
        Ok(offered)
    }

    /// The variables that `work` mentions, in order of the text. Within a signature they are left to it.
    pub(super) fn generalizing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (Vec<Mention>, T) {
        if self.mentions.is_some() {
            return (Vec::new(), work(self));
        }
        self.mentions = Some(Vec::new());
        let result = work(self);
        let mut mentions = self.mentions.take().unwrap_or_default();
        mentions.sort_by_key(|mention| mention.span.start);
        let mut seen = FxHashSet::default();
        mentions.retain(|mention| seen.insert(mention.variable.def));
        (mentions, result)
    }

    /// The type in a signature.
    pub(super) fn generalized(&mut self, ty: &concrete::Expr) -> Expr {
        let (mentions, ty) = self.generalizing(|scoper| scoper.expr(ty));
        generalize(&mentions, ty)
    }
}

pub(super) fn generalize(mentions: &[Mention], ty: Expr) -> Expr {
    if mentions.is_empty() {
        return ty;
    }
    Expr::new(ty.span, ExprKind::Generalize(mentions.iter().map(|mention| mention.variable.clone()).collect(), ty))
}
