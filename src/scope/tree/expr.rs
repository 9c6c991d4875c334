use super::{Clause, ModuleApplication, Pattern};
use crate::base::{ArgInfo, DefId, Hiding, Literal, Name, Relevance, SectionId, Span, stack};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A bound variable. Each binder of a file has its own number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LocalId(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Local {
    pub id: LocalId,
    /// `_` for a binder with no name.
    pub name: Name,
    pub span: Span,
}

/// The module applications through which a name is seen. Nothing is copied: after `module A = M x`
/// and `module B = A`, the name `B.f` is `M.f` by the route `A`, then `B`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Route(Option<Arc<(Route, SectionId)>>);

impl Route {
    pub fn then(&self, application: SectionId) -> Route {
        Route(Some(Arc::new((self.clone(), application))))
    }

    /// This route, and then all of `later`.
    pub fn followed_by(&self, later: &Route) -> Route {
        match later.split_last() {
            None => self.clone(),
            Some(_) if self.0.is_none() => later.clone(),
            Some((earlier, last)) => stack::deeper(|| self.followed_by(earlier)).then(last),
        }
    }

    /// The earlier applications and the last one; `None` for a name that is seen directly.
    pub fn split_last(&self) -> Option<(&Route, SectionId)> {
        self.0.as_deref().map(|(earlier, last)| (earlier, *last))
    }
}

/// A use of a definition.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Ref {
    pub def: DefId,
    pub route: Route,
}

/// The readings of an overloaded constructor or field. Never empty.
#[derive(Clone, Debug)]
pub(crate) struct Overloaded {
    pub name: Name,
    pub span: Span,
    pub readings: Arc<[Ref]>,
}

/// Cheap to clone, since elaboration may put an expression aside.
#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub span: Span,
    pub kind: Arc<ExprKind>,
}

impl Expr {
    pub fn new(span: Span, kind: ExprKind) -> Expr {
        Expr { span, kind: Arc::new(kind) }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if stack::is_low()
            && let Some(kind) = Arc::get_mut(&mut self.kind)
        {
            let kind = std::mem::replace(kind, ExprKind::Error);
            stack::on_new_segment(|| drop(kind));
        }
    }
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Local(LocalId),
    /// A function, type, postulate or primitive.
    Def(Ref),
    Constructor(Overloaded),
    /// A field used as a function.
    Field(Overloaded),
    /// A name from a `variable` block, under a `Generalize` or a signature that lists it.
    Variable(DefId),
    /// `Set`, which may be applied to a level.
    Set,
    /// `Set₂` and its like.
    SetAt(u32),
    /// `Setω`, `Setω₁` and so on.
    SetOmega(u32),
    /// With `fromNat`, `fromNeg` or `fromString` in scope, scoping applies that function to the literal.
    Literal(Literal),
    /// The integer `-n`, for `n > 0`, when `fromNeg` is not in scope.
    Negative(crate::base::Natural),
    /// The head is no `App`, and there is at least one argument.
    App(Expr, Vec<Argument>),
    Lam(Vec<Binding>, Expr),
    /// `λ ()`.
    AbsurdLam(Hiding),
    /// `λ { … }` and `λ where`. The clauses have no `with`, `rewrite` or `where`.
    PatternLam(Vec<Clause>),
    /// `A → B` is a binding of `_`.
    Pi(Vec<Binding>, Expr),
    Let(Vec<LetBinding>, Expr),
    Record(RecordExpr),
    /// `record r { … }`.
    RecordUpdate(Expr, Vec<Assignment<Expr>>),
    /// A type that mentions these names from `variable` blocks, in order of first mention. Never empty.
    Generalize(Vec<Ref>, Expr),
    /// `_`.
    Underscore,
    /// `?` or `{! … !}`.
    Hole,
    /// Scoping has reported an error here.
    Error,
}

#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Value(Passed<Expr>),
    /// A postfix projection.
    Field(Overloaded),
}

/// `x`, `{x}`, `{name = x}` and their instance forms.
#[derive(Clone, Debug)]
pub(crate) struct Passed<T> {
    pub hiding: Hiding,
    pub name: Option<Name>,
    pub value: T,
}

/// `field = value`, in a record expression or pattern.
#[derive(Clone, Debug)]
pub(crate) struct Assignment<T> {
    pub field: Name,
    pub span: Span,
    pub value: T,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordExpr {
    pub fields: Vec<Assignment<Expr>>,
    /// For each module in `record { M args }`, all that it offers. When it has arguments, scoping
    /// wraps the whole record in a `Let` of that application.
    pub modules: Vec<Vec<Assignment<Expr>>>,
}

/// One part of a telescope.
#[derive(Clone, Debug)]
pub(crate) enum Binding {
    /// `(x y : A)`, or `x` with no type. The type is in the scope before all of the group.
    Group { binders: Vec<Binder>, ty: Option<Expr> },
    /// `(let …)` and `(open …)`. A binder `x@(a , b)` is a group, and then a `LetBinding::Pattern` on `x`.
    Let(Vec<LetBinding>),
}

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub local: Local,
    pub info: ArgInfo,
    /// The `A` of `{A = B}`.
    pub label: Option<Name>,
}

#[derive(Clone, Debug)]
pub(crate) enum LetBinding {
    /// `f x = e` is `f = λ x → e`.
    Value {
        local: Local,
        relevance: Relevance,
        is_instance: bool,
        ty: Option<Expr>,
        value: Expr,
    },
    /// A pattern of records.
    Pattern {
        pattern: Pattern,
        value: Expr,
    },
    Application(ModuleApplication),
    /// These instances are candidates in the rest of the `let`.
    Instances(Vec<Ref>),
}
