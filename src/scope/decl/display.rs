//! `DISPLAY`, which changes only how Agda prints, and so is scoped and dropped.
//!
//! Its patterns may match on any definition. A name in them is a variable if no definition has it.

use super::DeclScoper;
use crate::base::{Name, stack};
use crate::scope::mixfix::Goal;
use crate::scope::operators::{Applied, Operand, OperatorParser};
use crate::scope::{Ignored, Scoped, WarningKind};
use crate::syntax::tree::{Expr, ExprKind, Ident, RecordItem};

impl DeclScoper<'_, '_> {
    /// `mentioned` are the names on the right side.
    pub(super) fn display(&mut self, lhs: &Expr, rhs: &Expr, mentioned: &[Name]) -> Scoped<()> {
        let first = &lhs.items()[0];
        let ExprKind::Name(name) = &first.kind else {
            self.problems.ignore(first.span, Ignored::DisplayPragma);
            return Ok(());
        };
        if self.scope.local(name).is_none() && self.targets(name, "UselessPragma", |all| all.len() == 1).is_empty() {
            return Ok(());
        }
        let mut variables = Vec::new();
        let reading = OperatorParser::new(self.scope, self.problems).read_expression(lhs.items(), Goal::Phrase)?;
        self.display_arguments(&reading, &mut variables)?;
        self.nested(|scoper| {
            for variable in variables {
                scoper.exprs().new_local(&variable);
                if !mentioned.contains(&variable.name) && !variable.name.contains('_') {
                    scoper.problems.warn(variable.span, WarningKind::UnusedInDisplay(variable.name));
                }
            }
            scoper.exprs().expr(rhs);
        });
        Ok(())
    }

    fn display_arguments(&mut self, operand: &Operand, variables: &mut Vec<Ident>) -> Scoped<()> {
        let (applied, mut arguments) = operand.spine();
        if let Applied::Operator(operation) = applied {
            arguments.extend(operation.holes.into_iter().filter_map(|hole| hole.value));
        }
        arguments.iter().try_for_each(|argument| stack::deeper(|| self.display_pattern(argument, variables)))
    }

    fn display_pattern(&mut self, operand: &Operand, variables: &mut Vec<Ident>) -> Scoped<()> {
        if let (Applied::Item(item), arguments) = operand.spine() {
            let mut parts = Vec::new();
            match &item.kind {
                ExprKind::Name(name) => match name.unqualified() {
                    Some(variable) if arguments.is_empty() && self.scope.entries(&[], &name.name).is_empty() => {
                        if self.scope.numbered_sort(&[], &name.name).is_none() {
                            variables.push(variable);
                        }
                    }
                    _ => drop(self.resolver().resolve(name)?),
                },
                ExprKind::Paren(inner) | ExprKind::Braced(_, _, inner) => parts.push(&**inner),
                ExprKind::Record(items) => parts.extend(items.iter().filter_map(|item| match item {
                    RecordItem::Field(field) => Some(&field.value),
                    RecordItem::Module { .. } => None,
                })),
                ExprKind::As(name, inner) => {
                    self.problems.ignore(item.span, Ignored::DisplayPragma);
                    variables.push(name.clone());
                    parts.push(inner);
                }
                ExprKind::Underscore | ExprKind::Literal(_) | ExprKind::Negative(_) | ExprKind::Dotted(..) => {}
                _ => self.problems.ignore(item.span, Ignored::DisplayPragma),
            }
            for part in parts {
                let reading =
                    OperatorParser::new(self.scope, self.problems).read_expression(part.items(), Goal::Phrase)?;
                stack::deeper(|| self.display_pattern(&reading, variables))?;
            }
        }
        self.display_arguments(operand, variables)
    }
}
