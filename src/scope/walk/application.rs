//! Names, applications and operators in expressions.

use super::lookup::{Meaning, overloaded};
use super::operand::{Filling, Head, Operand, Operation};
use super::operators::{Mode, Source};
use super::{Mention, Scoper};
use crate::base::{ArgInfo, Builtin, Hiding, Name, Relevance, Span, stack};
use crate::scope::group::without_parentheses;
use crate::scope::mixfix::Goal;
use crate::scope::names::{Entry, Kind};
use crate::scope::tree::{Argument, Binder, Binding, Expr, ExprKind, Local, Passed};
use crate::scope::{ErrorKind, ExpressionFault, Feature, Scoped, VariableFault};
use crate::syntax::tree as concrete;
use std::sync::Arc;

pub(super) fn explicit<T>(value: T) -> Passed<T> {
    Passed { hiding: Hiding::Explicit, name: None, value }
}

pub(super) fn apply(span: Span, mut head: Expr, arguments: Vec<Argument>) -> Expr {
    if arguments.is_empty() {
        return head;
    }
    if let Some(ExprKind::App(_, earlier)) = Arc::get_mut(&mut head.kind) {
        earlier.extend(arguments);
        head.span = span;
        return head;
    }
    Expr::new(span, ExprKind::App(head, arguments))
}

/// A binder with no type.
pub(super) fn untyped(local: Local, hiding: Hiding) -> Binding {
    let binder = Binder { local, info: ArgInfo::EXPLICIT.with_hiding(hiding), label: None };
    Binding::Group { binders: vec![binder], ty: None }
}

pub(super) fn lambda(span: Span, bindings: Vec<Binding>, body: Expr) -> Expr {
    if bindings.is_empty() { body } else { Expr::new(span, ExprKind::Lam(bindings, body)) }
}

impl Scoper<'_> {
    pub(super) fn read_expression<'a>(&mut self, items: &'a [concrete::Expr], goal: Goal) -> Scoped<Operand<'a>> {
        let readings = self.readings(items, Mode::Expression, goal)?;
        self.only_reading(readings, items, Mode::Expression)
    }

    /// The arguments after the name of a module.
    pub(super) fn module_arguments(&mut self, items: &[concrete::Expr]) -> Scoped<Vec<Passed<Expr>>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let phrases = self.read_expression(items, Goal::Application)?.phrases();
        Ok(phrases.iter().map(|phrase| self.passed(phrase)).collect())
    }

    pub(super) fn operand(&mut self, operand: &Operand) -> Expr {
        if let Some(item) = operand.item()
            && !matches!(item.kind, concrete::ExprKind::Name(_))
        {
            return self.expr(item);
        }
        let span = operand.span();
        self.note_phrase(span);
        stack::deeper(|| self.application(span, operand)).unwrap_or_else(|_| Expr::new(span, ExprKind::Error))
    }

    fn application(&mut self, span: Span, operand: &Operand) -> Scoped<Expr> {
        let (head, operands) = operand.spine();
        let arguments =
            |scoper: &mut Self| -> Scoped<Vec<_>> { operands.iter().map(|each| scoper.argument(each)).collect() };
        match head {
            Head::Item(concrete::Expr { kind: concrete::ExprKind::Name(name), .. }) => {
                let (meaning, arguments) = (self.resolve(name), arguments(self));
                self.applied(span, meaning?, &name.name, name.span, arguments?)
            }
            Head::Item(item) => {
                let head = self.expr(item);
                Ok(apply(span, head, arguments(self)?))
            }
            Head::Operator(operation) => {
                let meaning = self.operator_meaning(&operation);
                let mut sections = Vec::new();
                let holes = operation.holes.iter();
                let mut filled: Vec<_> = holes.map(|hole| self.filling(hole, operation.span, &mut sections)).collect();
                let mut arguments = arguments(self)?;
                if sections.is_empty() {
                    filled.append(&mut arguments);
                }
                let body = self.applied(span, meaning?, &operation.operator.name, operation.span, filled)?;
                Ok(apply(span, lambda(span, sections, body), arguments))
            }
        }
    }

    pub(super) fn operator_meaning(&mut self, operation: &Operation) -> Scoped<Meaning> {
        self.note_words(operation);
        let name = &operation.operator.name;
        match &operation.operator.source {
            Source::Entries(entries) => self.choose(entries.clone(), name, operation.span).map(Meaning::Entries),
            _ => self.resolve(&concrete::Ident { span: operation.span, name: name.clone() }.into()),
        }
    }

    fn filling(&mut self, hole: &Filling, operator: Span, sections: &mut Vec<Binding>) -> Argument {
        let value = match &hole.value {
            None => {
                let local = self.fresh_local(&"section".into(), operator);
                let value = Expr::new(operator, ExprKind::Local(local.id));
                sections.push(untyped(local, Hiding::Explicit));
                value
            }
            Some(value) if hole.bound.is_empty() => self.operand(value),
            Some(value) => self.nested(|scoper| {
                let mut bindings = Vec::new();
                hole.bound.iter().for_each(|binder| scoper.notation_binder(*binder, operator, &mut bindings));
                lambda(value.span(), bindings, scoper.operand(value))
            }),
        };
        Argument::Value(Passed { hiding: hole.hiding, name: hole.label.clone(), value })
    }

    fn argument(&mut self, operand: &Operand) -> Scoped<Argument> {
        match operand.item().map(|item| &item.kind) {
            Some(concrete::ExprKind::Dotted(Relevance::Irrelevant, field)) => self.projection(field),
            Some(concrete::ExprKind::Braced(_, _, inner)) if matches!(inner.kind, concrete::ExprKind::Dotted(..)) => {
                self.fail(operand.span(), ErrorKind::Expression(ExpressionFault::HiddenProjection))
            }
            _ => Ok(Argument::Value(self.passed(operand))),
        }
    }

    fn passed(&mut self, operand: &Operand) -> Passed<Expr> {
        match operand.item().map(|item| &item.kind) {
            Some(concrete::ExprKind::Braced(hiding, label, inner)) => Passed {
                hiding: *hiding,
                name: label.as_ref().map(|label| label.name.clone()),
                value: self.expr(inner),
            },
            _ => explicit(self.operand(operand)),
        }
    }

    fn projection(&mut self, field: &concrete::Expr) -> Scoped<Argument> {
        if let concrete::ExprKind::Name(name) = &without_parentheses(field).kind
            && let Meaning::Entries(entries) = self.resolve(name)?
            && entries[0].kind == Kind::Field
        {
            return Ok(Argument::Field(overloaded(&name.name, name.span, &entries)));
        }
        self.fail(field.span, ErrorKind::Expression(ExpressionFault::NotAField))
    }

    /// The name at `place`, applied.
    pub(super) fn applied(
        &mut self,
        span: Span,
        meaning: Meaning,
        name: &Name,
        place: Span,
        arguments: Vec<Argument>,
    ) -> Scoped<Expr> {
        let head = match meaning {
            Meaning::Local(id) => ExprKind::Local(id),
            Meaning::NumberedSort(sort, number) => self.sort(sort, Some(number), place)?,
            Meaning::Entries(entries) if entries[0].kind == Kind::Synonym => {
                return self.expand_in_expression(span, &entries, name, place, arguments);
            }
            Meaning::Entries(entries) => self.defined(&entries, name, place)?,
        };
        Ok(apply(span, Expr::new(place, head), arguments))
    }

    pub(super) fn defined(&mut self, entries: &[Entry], name: &Name, span: Span) -> Scoped<ExprKind> {
        let target = &entries[0].target;
        let misplaced = |fault| ErrorKind::Variable { name: name.clone(), fault };
        match entries[0].kind {
            Kind::Constructor | Kind::AbstractConstructor => Ok(ExprKind::Constructor(overloaded(name, span, entries))),
            Kind::Field => Ok(ExprKind::Field(overloaded(name, span, entries))),
            Kind::Sort(sort) => self.sort(sort, None, span),
            Kind::LetOpenedVariable => self.fail(span, misplaced(VariableFault::OpenedByLet)),
            Kind::Variable => match &mut self.mentions {
                Some(mentions) => {
                    mentions.push(Mention { variable: target.clone(), name: name.clone(), span });
                    Ok(ExprKind::Variable(target.def))
                }
                None => self.fail(span, misplaced(VariableFault::OutsideSignature)),
            },
            Kind::Definition | Kind::Synonym => Ok(ExprKind::Def(target.clone())),
        }
    }

    fn sort(&mut self, sort: Builtin, number: Option<u32>, span: Span) -> Scoped<ExprKind> {
        match sort {
            Builtin::Set => Ok(number.map_or(ExprKind::Set, ExprKind::SetAt)),
            Builtin::SetOmega => Ok(ExprKind::SetOmega(number.unwrap_or(0))),
            Builtin::Prop | Builtin::PropOmega => self.fail(span, ErrorKind::Unsupported(Feature::Prop)),
            _ => self.fail(span, ErrorKind::Unsupported(Feature::StrictSet)),
        }
    }
}
