use super::{Assignment, Decl, Expr, Local, Overloaded, Passed};
use crate::base::{Literal, Name, Natural, SectionId, Span, stack};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub span: Span,
    pub kind: Arc<PatternKind>,
}

impl Pattern {
    pub fn new(span: Span, kind: PatternKind) -> Pattern {
        Pattern { span, kind: Arc::new(kind) }
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        if stack::is_low()
            && let Some(kind) = Arc::get_mut(&mut self.kind)
        {
            let kind = std::mem::replace(kind, PatternKind::Wildcard);
            stack::on_new_segment(|| drop(kind));
        }
    }
}

#[derive(Debug)]
pub(crate) enum PatternKind {
    Var(Local),
    Wildcard,
    Constructor(Overloaded, Vec<Passed<Pattern>>),
    Literal(Literal),
    /// The integer `-n`, for `n > 0`.
    Negative(Natural),
    /// `.e`, scoped with all the variables of the left side.
    Dot(Expr),
    Absurd,
    As(Local, Pattern),
    Record(Vec<Assignment<Pattern>>),
}

/// One step of a left side, in postfix order: `head (f x)` and `f x .head` are alike.
#[derive(Clone, Debug)]
pub(crate) enum Copattern {
    Apply(Passed<Pattern>),
    Project(Overloaded),
    /// `| p`. A clause under several `with`s repeats the patterns of all of them, and one that
    /// follows `with p ← e` or `rewrite` has none for those.
    With(Pattern),
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub span: Span,
    pub lhs_span: Span,
    /// `...` is replaced by the parent's left side, with fresh variables.
    pub lhs: Vec<Copattern>,
    pub steps: Vec<Step>,
    /// In the scope after the steps.
    pub where_block: Option<WhereBlock>,
    pub rhs: Rhs,
    /// `{-# CATCHALL #-}`.
    pub is_catch_all: bool,
}

/// What may stand between a left side and its `=`.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Rewrite(Expr),
    /// `with p ← e | q ← f`, all at once.
    Match(Vec<(Pattern, Scrutinee)>),
    /// `using p ← e`.
    Using(Pattern, Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Scrutinee {
    pub expr: Expr,
    pub hiding: crate::base::Hiding,
    /// `with .e`.
    pub relevance: crate::base::Relevance,
    /// `with e in eq`. Scoping adds the pattern `eq` after the pattern for `e`: as one more
    /// `Copattern::With` in each clause of a `Rhs::With`, and here for a `Step::Match`.
    pub equation: Option<Pattern>,
}

#[derive(Clone, Debug)]
pub(crate) enum Rhs {
    Expr(Expr),
    /// There is none, as after an absurd pattern.
    Absent,
    With(Vec<Scrutinee>, Vec<Clause>),
}

#[derive(Clone, Debug)]
pub(crate) struct WhereBlock {
    pub section: SectionId,
    /// `module M where`.
    pub name: Option<Name>,
    pub decls: Arc<[Decl]>,
}

/// `finally f p… after f q… = e`.
#[derive(Clone, Debug)]
pub(crate) struct Finally {
    pub clause: Clause,
    pub after: Option<Vec<Copattern>>,
    /// `res`, which is in scope on the right side.
    pub result: Local,
}
