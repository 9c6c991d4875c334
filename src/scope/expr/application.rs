//! Names, applications and operators in expressions.

use super::{ExprScoper, Mention};
use crate::base::{Builtin, Hiding, Name, Relevance, Span, stack};
use crate::scope::build::{apply, explicit, lambda, overloaded, untyped};
use crate::scope::group::without_parentheses;
use crate::scope::mixfix::Goal;
use crate::scope::names::{Entry, Kind};
use crate::scope::operators::{Applied, Filling, Operand, Operation, Source};
use crate::scope::resolve::Meaning;
use crate::scope::tree::{Argument, Binding, Expr, ExprKind, Passed};
use crate::scope::{ErrorKind, ExpressionFault, Feature, Scoped, VariableFault};
use crate::syntax::tree as concrete;

impl ExprScoper<'_, '_> {
    /// The arguments after the name of a module.
    pub(super) fn module_arguments(&mut self, items: &[concrete::Expr]) -> Scoped<Vec<Passed<Expr>>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let phrases = self.parser().read_expression(items, Goal::Application)?.phrases();
        Ok(phrases.iter().map(|phrase| self.passed(phrase)).collect())
    }

    pub(super) fn operand(&mut self, operand: &Operand) -> Expr {
        if let Some(item) = operand.item()
            && !matches!(item.kind, concrete::ExprKind::Name(_))
        {
            return self.expr(item);
        }
        let span = operand.span();
        self.surveyor.note_phrase(span);
        stack::deeper(|| self.application(span, operand)).unwrap_or_else(|_| Expr::new(span, ExprKind::Error))
    }

    fn application(&mut self, span: Span, operand: &Operand) -> Scoped<Expr> {
        let (head, operands) = operand.spine();
        let arguments =
            |scoper: &mut Self| -> Scoped<Vec<_>> { operands.iter().map(|each| scoper.argument(each)).collect() };
        match head {
            Applied::Item(concrete::Expr { kind: concrete::ExprKind::Name(name), .. }) => {
                let (meaning, arguments) = (self.resolver().resolve(name), arguments(self));
                self.applied(span, meaning?, &name.name, name.span, arguments?)
            }
            Applied::Item(item) => {
                let head = self.expr(item);
                Ok(apply(span, head, arguments(self)?))
            }
            Applied::Operator(operation) => {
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
        self.surveyor.note_words(operation);
        let name = &operation.operator.name;
        match &operation.operator.source {
            Source::Entries(entries) => {
                self.resolver().choose(entries.clone(), name, operation.span).map(Meaning::Entries)
            }
            _ => self.resolver().resolve(&concrete::Ident { span: operation.span, name: name.clone() }.into()),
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
                self.problems.fail(operand.span(), ErrorKind::Expression(ExpressionFault::HiddenProjection))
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
            && let Meaning::Entries(entries) = self.resolver().resolve(name)?
            && entries[0].kind == Kind::Field
        {
            return Ok(Argument::Field(overloaded(&name.name, name.span, &entries)));
        }
        self.problems.fail(field.span, ErrorKind::Expression(ExpressionFault::NotAField))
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
                let synonym = self.expander.look_up(&self.scope.store, &entries, name, place, self.problems)?;
                return synonym.in_expression(span, arguments, self.problems, |name| {
                    let local = self.scope.fresh_local(name, place);
                    self.surveyor.note_binder(&local);
                    local
                });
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
            Kind::LetOpenedVariable => self.problems.fail(span, misplaced(VariableFault::OpenedByLet)),
            Kind::Variable => {
                if !self.mentions.record(Mention { variable: target.clone(), name: name.clone(), span }) {
                    return self.problems.fail(span, misplaced(VariableFault::OutsideSignature));
                }
                Ok(ExprKind::Variable(target.def))
            }
            Kind::Definition | Kind::Synonym => Ok(ExprKind::Def(target.clone())),
        }
    }

    fn sort(&mut self, sort: Builtin, number: Option<u32>, span: Span) -> Scoped<ExprKind> {
        match sort {
            Builtin::Set => Ok(number.map_or(ExprKind::Set, ExprKind::SetAt)),
            Builtin::SetOmega => Ok(ExprKind::SetOmega(number.unwrap_or(0))),
            Builtin::Prop | Builtin::PropOmega => self.problems.fail(span, ErrorKind::Unsupported(Feature::Prop)),
            _ => self.problems.fail(span, ErrorKind::Unsupported(Feature::StrictSet)),
        }
    }
}
