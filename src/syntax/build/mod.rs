//! The actions of the grammar: they turn its general phrases into the tree, or say why one does not fit.

pub(super) mod binding;
pub(super) mod clause;
pub(super) mod corec;
pub(super) mod expr;
pub(super) mod lambda;
pub(super) mod module;
pub(super) mod notation;
pub(super) mod pattern;
mod pragma;
pub(super) mod signature;

pub(super) use clause::{Parts, RawStep, Rhs};

use super::Limits;
use super::error::{Error, Malformed, Warning};
use super::lexer::{number, quoted};
use super::tree::*;
use crate::base::{Literal, Name, Natural, Span};

pub(super) type Result<T> = std::result::Result<T, Error>;

/// What one declaration in the text stands for.
pub(super) type Decls = smallvec::SmallVec<[Decl; 1]>;

pub(super) enum Parsed {
    Declarations(Vec<Decl>),
    Expression(Expr),
}

/// One of a row of things side by side.
pub(super) enum Item {
    Expr(Expr),
    /// What can only be part of a telescope.
    Binding(Box<Binding>),
}

/// What stands before `:` or `=`.
pub(super) struct Subject {
    pub attributes: Vec<Attribute>,
    pub expr: Expr,
}

/// `head = value : ty`, between brackets.
pub(super) struct Enclosed {
    pub head: Subject,
    pub value: Option<Box<Expr>>,
    pub ty: Option<Box<Expr>>,
}

/// What follows `data` or `record`.
pub(super) struct TypeHead {
    attributes: Vec<Attribute>,
    name: Ident,
    params: Vec<Binding>,
}

/// What the actions know of the text at hand, and what they gather.
pub(super) struct Context<'t> {
    pub text: &'t str,
    pub imports: Vec<QName>,
    pub warnings: Vec<Warning>,
    limits: Limits,
    copies: signature::Copies,
    /// A `corec` signature has come, and none for the name `finally` since.
    reserves_finally: bool,
}

impl<'t> Context<'t> {
    pub fn new(text: &'t str, limits: Limits) -> Context<'t> {
        Context {
            text,
            imports: Vec::new(),
            warnings: Vec::new(),
            limits,
            copies: signature::Copies::default(),
            reserves_finally: false,
        }
    }

    pub fn ident(&self, span: Span) -> Ident {
        Ident { span, name: Name::new(&self.text[span.range()]) }
    }

    pub fn qualified(&self, span: Span) -> QName {
        let mut parts = self.text[span.range()].split('.').map(Name::new);
        QName { span, name: parts.next_back().unwrap_or_default(), qualifier: parts.collect() }
    }

    pub fn literal(&self, span: Span) -> Result<Expr> {
        let text = &self.text[span.range()];
        if text.starts_with(['"', '\'']) {
            return Ok(Expr::new(span, ExprKind::Literal(quoted::value(text))));
        }
        number::value(text).map(|kind| Expr::new(span, kind)).map_err(|limit| limit.at(span))
    }

    pub fn fixity(&self, associativity: Associativity, level: Span) -> Result<Fixity> {
        let approximate = |n: &Natural| num_traits::ToPrimitive::to_f64(&n.to_big()).unwrap_or(f64::INFINITY);
        let level = match &self.literal(level)?.kind {
            ExprKind::Literal(Literal::Nat(n)) => approximate(n),
            ExprKind::Negative(n) => -approximate(n),
            ExprKind::Literal(Literal::Float(bits)) => f64::from_bits(*bits),
            _ => return Err(Malformed::FixityLevel.at(level)),
        };
        Ok(Fixity { associativity, level })
    }
}

impl Item {
    pub fn new(span: Span, kind: ExprKind) -> Item {
        Item::Expr(Expr::new(span, kind))
    }

    pub fn local(span: Span, decls: Vec<Decl>) -> Item {
        Item::Binding(Box::new(Binding::Let(span, decls)))
    }

    fn span(&self) -> Span {
        match self {
            Item::Expr(expr) => expr.span,
            Item::Binding(binding) => binding.span(),
        }
    }

    fn into_expr(self) -> Result<Expr> {
        match self {
            Item::Expr(expr) => Ok(expr),
            Item::Binding(binding) => Err(Malformed::BindingAsExpression.at(binding.span())),
        }
    }
}

impl TypeHead {
    pub fn new(attributes: Vec<Attribute>, name: Ident, params: Vec<Item>) -> Result<Box<TypeHead>> {
        Ok(Box::new(TypeHead { attributes, name, params: binding::telescope(params)? }))
    }

    pub fn data(self, ty: Option<Expr>, constructors: Option<Vec<Decl>>) -> DeclKind {
        let TypeHead { attributes, name, params } = self;
        DeclKind::Data(Box::new(Data { attributes, name, params, ty, constructors }))
    }

    pub fn record(self, ty: Option<Expr>, body: Option<RecordBody>) -> DeclKind {
        let TypeHead { attributes, name, params } = self;
        DeclKind::Record(Box::new(Record { attributes, name, params, ty, body }))
    }
}

pub(super) fn pushed<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}

pub(super) fn extended<T>(mut list: Vec<T>, more: impl IntoIterator<Item = T>) -> Vec<T> {
    list.extend(more);
    list
}

pub(super) fn expressions(items: Vec<Item>) -> Result<Vec<Expr>> {
    items.into_iter().map(Item::into_expr).collect()
}

/// Unqualified names, or `_`.
pub(super) fn names(items: Vec<Item>) -> Result<Vec<Ident>> {
    expressions(items)?.iter().map(name_or_blank).collect()
}

pub(super) fn qualified_names(items: Vec<Item>) -> Result<Vec<QName>> {
    let qualified = |expr: &Expr| match &expr.kind {
        ExprKind::Name(name) => Ok(name.clone()),
        _ => Err(Malformed::NotAName.at(expr.span)),
    };
    expressions(items)?.iter().map(qualified).collect()
}

fn name(expr: &Expr) -> Result<Ident> {
    let unqualified = if let ExprKind::Name(name) = &expr.kind { name.unqualified() } else { None };
    unqualified.ok_or_else(|| Malformed::NotAName.at(expr.span))
}

fn name_or_blank(expr: &Expr) -> Result<Ident> {
    if let ExprKind::Underscore = expr.kind { Ok(blank(expr.span)) } else { name(expr) }
}

pub(super) fn blank(span: Span) -> Ident {
    Ident { span, name: Name::new_inline("_") }
}

fn is_word(expr: &Expr, word: &str) -> bool {
    matches!(&expr.kind, ExprKind::Name(name) if name.qualifier.is_empty() && name.name == word)
}

/// The inverse of `side_by_side`.
fn into_items(mut expr: Expr) -> Vec<Expr> {
    if let ExprKind::App(items) = &mut expr.kind { std::mem::take(items) } else { vec![expr] }
}

/// `None` if there are no items.
fn side_by_side(mut items: Vec<Expr>) -> Option<Expr> {
    match items.as_slice() {
        [first, .., last] => Some(Expr::new(first.span.to(last.span), ExprKind::App(items))),
        _ => items.pop(),
    }
}
