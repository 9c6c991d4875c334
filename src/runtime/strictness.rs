//! Which parameters a function looks into on every path, as a greatest fixed point. A caller computes
//! those at once, so a loop that walks a stream does not build up a chain of thunks.
//!
//! A parameter that is only returned does not count: its computation stays a tail call.

use super::erased::{Expr, ExprId, Function, Var};
use super::usage::Usage;
use crate::base::stack;

/// A set of the first 64 parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Strict(u64);

impl Strict {
    pub fn contains(self, position: usize) -> bool {
        position < 64 && self.0 >> position & 1 == 1
    }
}

/// For each reached function. In a search nothing is computed early, since it might choose without end.
pub(super) fn strictness(usage: &Usage, has_variables: bool) -> Vec<Strict> {
    let is_plain = |function: &Function| !has_variables && function.solver.is_none();
    let mut strict: Vec<Strict> =
        usage.reached.iter().map(|it| Strict(if is_plain(&it.function) { u64::MAX } else { 0 })).collect();
    let mut pending: Vec<usize> = (0..strict.len()).collect();
    while let Some(number) = pending.pop() {
        let reached = &usage.reached[number];
        let found = strict[number].0
            & Search { usage, strict: &strict, function: &reached.function }.inspected(reached.function.body);
        if std::mem::replace(&mut strict[number], Strict(found)).0 != found {
            pending.extend(&reached.callers);
        }
    }
    strict
}

struct Search<'a> {
    usage: &'a Usage,
    strict: &'a [Strict],
    function: &'a Function,
}

impl Search<'_> {
    fn variable(&self, Var(number): Var) -> u64 {
        if number < self.function.arity.min(64) { 1 << number } else { 0 }
    }

    /// For an expression whose own value is looked into.
    fn operand(&self, id: ExprId) -> u64 {
        if let Expr::Var(variable) = self.function.expr(id) { self.variable(*variable) } else { self.inspected(id) }
    }

    fn on_all(&self, value: Var, branches: impl IntoIterator<Item = ExprId>) -> u64 {
        self.variable(value) | branches.into_iter().fold(u64::MAX, |all, branch| all & self.inspected(branch))
    }

    fn inspected(&self, id: ExprId) -> u64 {
        stack::deeper(|| match self.function.expr(id) {
            Expr::Global(def, arguments) => {
                let callee = self.usage.numbers[def];
                let used = &self.usage.reached[callee].used;
                let is_strict = |&position: &usize| {
                    arguments.len() >= used.len() && used[position] && self.strict[callee].contains(position)
                };
                (0..used.len()).filter(is_strict).fold(0, |all, position| all | self.operand(arguments[position]))
            }
            Expr::Compute(_, _, operands) => operands.iter().fold(0, |all, &operand| all | self.operand(operand)),
            Expr::Apply(head, _) | Expr::Project(head, _) => self.operand(*head),
            Expr::Let(_, _, body) => self.inspected(*body),
            Expr::Force(value, _, body) => self.on_all(*value, [*body]),
            Expr::Match(value, _, branches) => self.on_all(*value, branches.iter().map(|(_, body)| *body)),
            Expr::MatchNat { value, zero, successor, .. } => self.on_all(*value, [*zero, *successor]),
            Expr::MatchLiteral { value, .. } | Expr::MatchNumber { value, .. } => self.variable(*value),
            Expr::Var(_) | Expr::Constant(_) | Expr::Data(..) | Expr::Lambda(..) | Expr::Comatch(..) => 0,
        })
    }
}
