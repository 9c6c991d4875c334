use super::{Decl, ImportDirective};
use crate::base::{Hiding, Literal, Name, Natural, Relevance, Span, stack};

/// An unqualified name in its place. Where the grammar allows `_` for a name, it is the name `_`.
#[derive(Clone, Debug)]
pub(crate) struct Ident {
    pub span: Span,
    pub name: Name,
}

/// `x` or `A.B.x`.
#[derive(Clone, Debug)]
pub(crate) struct QName {
    pub span: Span,
    pub qualifier: Box<[Name]>,
    pub name: Name,
}

impl QName {
    /// The qualifiers and then the name.
    pub fn parts(&self) -> impl Iterator<Item = &Name> {
        self.qualifier.iter().chain([&self.name])
    }

    pub fn unqualified(&self) -> Option<Ident> {
        self.qualifier.is_empty().then(|| Ident { span: self.span, name: self.name.clone() })
    }
}

impl From<Ident> for QName {
    fn from(Ident { span, name }: Ident) -> QName {
        QName { span, qualifier: Box::default(), name }
    }
}

impl std::fmt::Display for QName {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.qualifier.iter().try_for_each(|part| write!(out, "{part}."))?;
        out.write_str(&self.name)
    }
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

impl Expr {
    pub fn new(span: Span, kind: ExprKind) -> Expr {
        Expr { span, kind }
    }

    pub fn into_kind(mut self) -> ExprKind {
        std::mem::replace(&mut self.kind, ExprKind::Underscore)
    }

    /// The items of an application; any other expression is its own only item.
    pub fn items(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::App(items) => items,
            _ => std::slice::from_ref(self),
        }
    }
}

impl Clone for Expr {
    fn clone(&self) -> Expr {
        Expr { span: self.span, kind: stack::deeper(|| self.kind.clone()) }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Name(_) | ExprKind::Underscore) && stack::is_low() {
            let kind = std::mem::replace(&mut self.kind, ExprKind::Underscore);
            stack::on_new_segment(|| drop(kind));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// `Set`, `Set₁` and `Prop` are names like any other.
    Name(QName),
    Literal(Literal),
    /// The integer `-n`, for `n > 0`.
    Negative(Natural),
    /// `_`.
    Underscore,
    /// `?` or `{! … !}`.
    Hole,
    /// Two or more items side by side, none of them an `App`. Only the last may be a `λ`, `let`, `∀` or `do`.
    App(Vec<Expr>),
    Paren(Box<Expr>),
    /// `{e}`, `{name = e}` and their instance forms. `{}` holds `Absurd`.
    Braced(Hiding, Option<Ident>, Box<Expr>),
    /// `()`.
    Absurd,
    /// `.e`, a dot pattern, postfix projection or irrelevant domain; and `..e`.
    Dotted(Relevance, Box<Expr>),
    /// `x@p`.
    As(Ident, Box<Expr>),
    /// `...`.
    Ellipsis,
    /// `a | b | …`, with two or more parts.
    Bars(Vec<Expr>),
    /// `(a = b)`, a face of a cubical system.
    Equation(Box<Expr>, Box<Expr>),
    /// `λ x ()` is a `Lam` around an `AbsurdLam`.
    Lam(Vec<Binding>, Box<Expr>),
    /// `λ ()`, `λ {}` and `λ {{}}`.
    AbsurdLam(Hiding),
    /// `λ { … }` and `λ where`.
    PatternLam(Vec<Attribute>, Vec<LamClause>),
    /// `(x : A) → B` and `∀ x → B`.
    Pi(Vec<Binding>, Box<Expr>),
    /// `A → B`. The domain is as written: it may be `Dotted`, `Braced`, or an `App` that starts so.
    Arrow(Vec<Attribute>, Box<Expr>, Box<Expr>),
    Let(Vec<Decl>, Box<Expr>),
    /// Never empty.
    Do(Vec<Statement>),
    /// `(| a | b |)`; `(|)` has no alternatives.
    Idiom(Vec<Expr>),
    Record(Vec<RecordItem>),
    /// `record r { … }`.
    RecordUpdate(Box<Expr>, Vec<Assignment>),
    /// The keyword alone, but for `tactic`, whose operand is dropped.
    Reflection(Reflection),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reflection {
    Quote,
    QuoteTerm,
    Unquote,
    Tactic,
}

/// `@0`, `@irr`, `@(tactic t)` and their like.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute {
    pub span: Span,
    pub kind: AttributeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AttributeKind {
    /// The parser also applies it to the `relevance` of a binder or signature that it stands before.
    Relevance(Relevance),
    /// `@0`, `@erased`.
    Erased,
    /// `@ω`, `@plenty`, which is the default.
    Plenty,
    /// `@♭`, `@flat`.
    Flat,
    /// `@lock`, `@tick`.
    Lock,
    /// `@++`, `@+`, `@-`, `@mixed`, `@unused`.
    Polarity,
    Tactic,
    /// The parser has warned of it.
    Unknown,
}

/// One part of a telescope.
#[derive(Clone, Debug)]
pub(crate) enum Binding {
    /// `(x y : A)`, `{x y}` or `x`.
    Group { span: Span, attributes: Vec<Attribute>, binders: Vec<Binder>, ty: Option<Expr> },
    /// `(let …)` and `(open …)`.
    Let(Span, Vec<Decl>),
}

impl Binding {
    pub fn span(&self) -> Span {
        match self {
            Binding::Group { span, .. } | Binding::Let(span, _) => *span,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub name: Ident,
    pub hiding: Hiding,
    pub relevance: Relevance,
    /// The `A` of `{A = B}`.
    pub label: Option<Ident>,
    /// `x@(a , b)`; or `(a , b)`, whose name is `_`.
    pub pattern: Option<Box<Expr>>,
}

/// A clause of a pattern lambda, or of the `where` of a `do` statement.
#[derive(Clone, Debug)]
pub(crate) struct LamClause {
    pub span: Span,
    /// The flat list before the arrow. It may be empty.
    pub patterns: Vec<Expr>,
    pub rhs: Option<Expr>,
    pub is_catch_all: bool,
}

/// A line of a `do` block.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Run(Expr),
    /// `p ← e where clauses`.
    Bind {
        pattern: Expr,
        value: Expr,
        otherwise: Vec<LamClause>,
    },
    Let(Span, Vec<Decl>),
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub field: Ident,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(crate) enum RecordItem {
    Field(Assignment),
    /// `M args using (…)`.
    Module {
        name: QName,
        arguments: Vec<Expr>,
        directive: Box<ImportDirective>,
    },
}
