//! The solver that `corec[…]` names, in the concrete and in the scoped tree.

#[derive(Clone, Debug)]
pub(crate) enum SolverKind<Expr, Parameter> {
    Iterator(Expr),
    Constructor(Option<Expr>),
    Gaussian(Option<Expr>),
    Custom { unknown: Expr, solve: Expr },
    Trace { ignoring: Vec<Parameter> },
    Search { pruning: Pruning, ignoring: Vec<Parameter> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pruning {
    Pruned,
    Unpruned,
}
