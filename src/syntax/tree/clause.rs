use super::{Attribute, Decl, Expr, Ident};
use crate::base::Span;

/// `lhs with … rewrite … = rhs where …`.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    /// The flat left side up to the first `|`. Its first item may be `Ellipsis`.
    pub lhs: Expr,
    /// What follows each `|`.
    pub with_patterns: Vec<Expr>,
    pub steps: Vec<Step>,
    /// The last `with e | e′`, which further clauses answer.
    pub with: Vec<Scrutinee>,
    pub rhs: Option<Expr>,
    pub where_block: Option<WhereBlock>,
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// `rewrite e | e′`.
    Rewrite(Vec<Expr>),
    /// `with p ← e | q ← f in eq`.
    Match(Vec<(Expr, Scrutinee)>),
    /// `using p ← e | q ← f`.
    Using(Vec<(Expr, Expr)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Scrutinee {
    /// `Braced` in `with {e}`.
    pub expr: Expr,
    /// `with e in eq`.
    pub equation: Option<Ident>,
}

#[derive(Clone, Debug)]
pub(crate) struct WhereBlock {
    pub span: Span,
    pub attributes: Vec<Attribute>,
    /// `module M where` or `module _ where`.
    pub name: Option<Ident>,
    pub decls: Vec<Decl>,
}

/// `corec[…]`.
#[derive(Clone, Debug)]
pub(crate) struct Solver {
    pub span: Span,
    pub kind: SolverKind,
}

pub(crate) type SolverKind = crate::base::SolverKind<Expr, Ident>;

/// `finally f p… after f q… = e`. It is read so only after a `corec` signature, and until one
/// for the name `finally`.
#[derive(Clone, Debug)]
pub(crate) struct Finally {
    /// Without the word `finally`, and without `after …`.
    pub clause: Clause,
    pub after: Option<Expr>,
}
