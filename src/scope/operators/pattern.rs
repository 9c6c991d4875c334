//! The reading of a pattern. Of several, only those count in which nothing but constructors are applied.

use super::{Applied, Mode, Operand, OperatorParser, Source};
use crate::base::stack;
use crate::scope::Scoped;
use crate::scope::mixfix::Goal;
use crate::scope::names::Scope;
use crate::syntax::tree::{self as concrete, ExprKind as Written};

impl OperatorParser<'_> {
    pub fn read_pattern<'a>(&mut self, items: &'a [concrete::Expr]) -> Scoped<Operand<'a>> {
        let mut readings = self.readings(items, Mode::Pattern, Goal::Phrase)?;
        if readings.len() > 1 {
            readings.retain(|reading| has_pattern_shape(self.scope, reading));
        }
        self.only_reading(readings, items, Mode::Pattern)
    }

    pub fn may_be_pattern(&mut self, written: &concrete::Expr) -> Scoped<bool> {
        let readings = self.readings(written.items(), Mode::Pattern, Goal::Phrase)?;
        for reading in readings.iter().filter(|reading| has_pattern_shape(self.scope, reading)).collect::<Vec<_>>() {
            match reading.spine().0 {
                Applied::Item(concrete::Expr { kind: Written::Paren(inner), .. })
                    if !stack::deeper(|| self.may_be_pattern(inner))? => {}
                _ => return Ok(true),
            }
        }
        Ok(false)
    }
}

/// Only constructors are applied. What is in brackets is not looked into, since it is the same in every reading.
pub(super) fn has_pattern_shape(scope: &Scope, operand: &Operand) -> bool {
    if operand.item().is_some() {
        return true;
    }
    let (head, arguments) = operand.spine();
    stack::deeper(|| {
        let is_head = match &head {
            Applied::Item(item) => match &item.kind {
                Written::Name(name) => {
                    scope.entries(&name.qualifier, &name.name).iter().any(|entry| entry.kind.can_be_matched())
                }
                Written::Paren(_) | Written::Dotted(..) | Written::Reflection(_) => true,
                _ => false,
            },
            Applied::Operator(operation) => {
                matches!(&operation.operator.source, Source::Entries(entries) if entries[0].kind.can_be_matched())
                    && operation.holes.iter().flat_map(|hole| &hole.value).all(|value| has_pattern_shape(scope, value))
            }
        };
        is_head && arguments.iter().all(|argument| has_pattern_shape(scope, argument))
    })
}
