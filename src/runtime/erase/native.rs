//! Definitions that the machine computes natively.

use super::Eraser;
use crate::base::{Builtin, DefId};
use crate::core::{CaseTree, Clause, DatumType, DefKind, Primitive, PrimitiveType};
use crate::runtime::Operation;
use crate::runtime::erased::{Depth, Expr, ExprId, Var};

impl<'a> Eraser<'a> {
    pub(super) fn native(&self, id: DefId) -> Option<(Operation, u32)> {
        let primitive = match &self.signature.def(id)?.kind {
            DefKind::Primitive(primitive) => Some(*primitive),
            DefKind::Function(function) => function.native,
            _ => None,
        };
        let rational = || self.rationals.iter().find(|it| it.0 == id).map(|&(_, operation, arity)| (operation, arity));
        primitive.map(|primitive| (Operation::Primitive(primitive), primitive.arity() as u32)).or_else(rational)
    }

    /// In a search, arithmetic falls back on its clauses when an argument is not a number yet.
    /// Gives them, and the order in which they look at the arguments.
    pub(super) fn narrowing_clauses(&self, id: DefId) -> Option<(&'a CaseTree, &'a [Clause], &'static [u32])> {
        if !self.program.has_variables {
            return None;
        }
        let function = self.signature.def(id)?.as_function()?;
        let order: &[u32] = match function.native? {
            Primitive::NatMinus | Primitive::NatLess => &[1, 0],
            Primitive::NatDivHelper | Primitive::NatModHelper => &[2, 3, 1, 0],
            _ => &[0, 1],
        };
        Some((function.tree.as_ref()?, &function.clauses, order))
    }

    /// Evaluates an operation, and gives the variable for its result to what follows.
    pub(super) fn after(
        &mut self,
        operation: Operation,
        operands: &[Var],
        then: impl FnOnce(&mut Self, Var) -> Expr,
    ) -> Expr {
        let (result, operands) = (self.fresh(1)[0], self.variables(operands));
        let value = self.add(Expr::Compute(operation, None, operands));
        let then = then(self, result);
        Expr::Let(result, value, self.add(then))
    }

    pub(super) fn operation(&mut self, operation: Operation, parameters: &[Var]) -> ExprId {
        let arguments = self.variables(parameters);
        let Operation::Primitive(primitive) = operation else {
            return self.add(Expr::Compute(operation, None, arguments));
        };
        match primitive.ty() {
            PrimitiveType::FirstOrder { arguments: types, .. } => {
                let mut body = self.add(Expr::Compute(operation, None, arguments));
                for (&parameter, _) in parameters.iter().zip(types).filter(|(_, ty)| is_compound(ty)) {
                    body = self.add(Expr::Force(parameter, Depth::Whole, body));
                }
                body
            }
            PrimitiveType::Force => {
                let call = self.apply(arguments[5], vec![arguments[4]]);
                self.add(Expr::Force(parameters[4], Depth::Head, call))
            }
            PrimitiveType::Corec { .. } => {
                let expr = match primitive {
                    Primitive::Choice => self.after(operation, &[], |eraser, value| Expr::MatchNat {
                        value,
                        zero: arguments[1],
                        predecessor: eraser.fresh(1)[0],
                        successor: arguments[2],
                    }),
                    // The operand is a closure, which holds the argument unevaluated.
                    Primitive::AllValues => {
                        let holder = Expr::Lambda(self.fresh(1), arguments[1]);
                        Expr::Compute(operation, None, vec![self.add(holder)])
                    }
                    Primitive::Bisimilar => Expr::Compute(operation, None, arguments),
                    _ => Expr::Compute(operation, None, arguments[1..].to_vec()),
                };
                self.add(expr)
            }
            PrimitiveType::Injectivity(_) | PrimitiveType::ForceLemma | PrimitiveType::EraseEquality => {
                match self.program.role(Builtin::Refl) {
                    Some(refl) => {
                        let arguments = vec![self.erased(); self.program.constructor(refl).arity];
                        self.add(Expr::Data(refl, arguments))
                    }
                    None => self.erased(),
                }
            }
        }
    }
}

fn is_compound(ty: &DatumType) -> bool {
    matches!(ty, DatumType::Int | DatumType::List(_) | DatumType::Maybe(_) | DatumType::Pair(..))
}

/// Whether it needs its arguments in weak head normal form, and no more or less.
pub(super) fn takes_atoms(operation: Operation) -> bool {
    match operation {
        Operation::Rational(..) | Operation::ActiveResult | Operation::Prune | Operation::Ground => true,
        Operation::Primitive(primitive) => {
            matches!(primitive.ty(), PrimitiveType::FirstOrder { arguments, .. } if !arguments.iter().any(is_compound))
        }
    }
}
