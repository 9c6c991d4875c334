//! `corec[…]` before a signature.

use super::ExprScoper;
use crate::base::{Dialect, Name, Span};
use crate::scope::tree::{Binding, Expr, ExprKind, LetBinding, Solver, SolverKind};
use crate::scope::{ErrorKind, Unsafe};
use crate::syntax::tree as concrete;

impl ExprScoper<'_, '_> {
    /// Its expressions see the binders at the head of `ty`.
    pub fn solver(&mut self, written: &concrete::Solver, ty: &Expr) -> Solver {
        if self.options.dialect == Dialect::Agda {
            self.problems.error(written.span, ErrorKind::NotAgda);
        } else if self.options.safe {
            self.problems.error(written.span, ErrorKind::Unsafe(Unsafe::Corec));
        }
        let kind = self.nested(|scoper| {
            scoper.bind_parameters_of(ty);
            scoper.solver_kind(&written.kind)
        });
        Solver { span: written.span, kind }
    }

    fn solver_kind(&mut self, written: &concrete::SolverKind) -> SolverKind {
        match written {
            concrete::SolverKind::Iterator(start) => SolverKind::Iterator(self.expr(start)),
            concrete::SolverKind::Constructor(default) => {
                SolverKind::Constructor(default.as_ref().map(|e| self.expr(e)))
            }
            concrete::SolverKind::Gaussian(default) => SolverKind::Gaussian(default.as_ref().map(|e| self.expr(e))),
            concrete::SolverKind::Custom { unknown, solve } => {
                SolverKind::Custom { unknown: self.expr(unknown), solve: self.expr(solve) }
            }
            concrete::SolverKind::Trace { ignoring } => SolverKind::Trace { ignoring: self.ignored(ignoring) },
            concrete::SolverKind::Search { pruning, ignoring } => {
                SolverKind::Search { pruning: *pruning, ignoring: self.ignored(ignoring) }
            }
        }
    }

    /// That each name in scope is a parameter is left to elaboration.
    fn ignored(&mut self, names: &[concrete::Ident]) -> Vec<(Name, Span)> {
        let known = names.iter().filter(|name| self.resolver().resolve(&(*name).clone().into()).is_ok());
        known.map(|name| (name.name.clone(), name.span)).collect()
    }

    fn bind_parameters_of(&mut self, mut ty: &Expr) {
        loop {
            ty = match &*ty.kind {
                ExprKind::Generalize(_, inner) => inner,
                ExprKind::Pi(bindings, result) => {
                    bindings.iter().for_each(|binding| self.bind_again(binding));
                    result
                }
                _ => return,
            };
        }
    }

    fn bind_again(&mut self, binding: &Binding) {
        match binding {
            Binding::Group { binders, .. } => {
                binders.iter().for_each(|binder| self.scope.bind_local(&binder.local, None))
            }
            Binding::Let(bindings) => {
                for binding in bindings {
                    if let LetBinding::Value { local, .. } = binding {
                        self.scope.bind_local(local, None);
                    }
                }
            }
        }
    }
}
