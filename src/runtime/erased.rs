//! Programs without types: the form between core terms and instructions.

use super::instruction::Projection;
use super::{ConstructorId, Operation, Site, Value};
use crate::base::DefId;
use crate::core::{Further, Method};

/// Variables are numbered within their function, its parameters first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Var(pub u32);

impl Var {
    /// The number of the latest active call. Each function on a cycle through a `trace` or `search`
    /// definition takes it as a last argument, and so each thunk captures the calls that it was made under.
    pub const TRACE: Var = Var(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ExprId(pub u32);

/// Arguments are lazy, except those of `Compute`.
pub(super) enum Expr {
    Var(Var),
    Constant(Value),
    /// A definition with any number of arguments.
    Global(DefId, Vec<ExprId>),
    Data(ConstructorId, Vec<ExprId>),
    Compute(Operation, Option<Site>, Vec<ExprId>),
    Apply(ExprId, Vec<ExprId>),
    Project(ExprId, Projection),
    Lambda(Vec<Var>, ExprId),
    Let(Var, ExprId, ExprId),
    /// A record, by the code of each field.
    Comatch(ConstructorId, Vec<ExprId>),
    /// Evaluates a variable, and goes on.
    Force(Var, Depth, ExprId),
    /// A branch for each constructor from the given one on, with the variables for its arguments.
    /// This and the other matches stand only where their result is that of the function, λ or field.
    Match(Var, ConstructorId, Vec<(Vec<Var>, ExprId)>),
    MatchNat {
        value: Var,
        zero: ExprId,
        predecessor: Var,
        successor: ExprId,
    },
    MatchNumber {
        value: Var,
        then: ExprId,
        otherwise: ExprId,
    },
    MatchLiteral {
        value: Var,
        branches: Vec<(Value, ExprId)>,
        otherwise: ExprId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Head,
    Whole,
}

pub(super) struct Function {
    pub arity: u32,
    pub body: ExprId,
    pub exprs: Vec<Expr>,
    /// The arguments of its solver, each with further parameters after the function's own. For an
    /// active call these are `res`, and then one for each of the function's own.
    pub solver: Option<Method<(Further, ExprId)>>,
    pub ignored: Vec<u32>,
    /// Parameters that are passed whether or not the body uses them.
    pub kept: Vec<Var>,
}

impl Function {
    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}
