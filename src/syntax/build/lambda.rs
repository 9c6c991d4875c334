//! Ordinary, absurd and pattern lambdas.

use super::{Item, Result, binding, into_items, pattern};
use crate::base::{Hiding, Span};
use crate::syntax::error::Malformed;
use crate::syntax::tree::*;

pub(in crate::syntax) fn with_body(attributes: Vec<Attribute>, binders: Vec<Item>, body: Expr) -> Result<ExprKind> {
    binding::no_attributes(&attributes)?;
    if let Some(absurd) = binders.last().filter(|last| absurd_binder(last).is_some()) {
        return Err(Malformed::AbsurdLambdaWithBody.at(absurd.span()));
    }
    Ok(ExprKind::Lam(binding::telescope(binders)?, Box::new(body)))
}

/// `λ x ()`, `λ { p → e }` or `λ { p () }`.
pub(in crate::syntax) fn without_body(attributes: Vec<Attribute>, mut items: Vec<Item>) -> Result<ExprKind> {
    let span = items.last().map_or(Span::default(), Item::span);
    if let Some(hiding) = items.last().and_then(absurd_binder) {
        items.pop();
        if items.is_empty() {
            return Ok(ExprKind::AbsurdLam(hiding));
        }
        return Ok(ExprKind::Lam(binding::telescope(items)?, Box::new(Expr::new(span, ExprKind::AbsurdLam(hiding)))));
    }
    if let Ok([Item::Expr(only)]) = <[Item; 1]>::try_from(items)
        && let ExprKind::Braced(Hiding::Implicit, None, inside) = only.into_kind()
        && (matches!(inside.kind, ExprKind::Arrow(..) | ExprKind::Pi(..)) || pattern::has_absurd(&inside))
    {
        return Ok(ExprKind::PatternLam(attributes, vec![clause(*inside)?]));
    }
    Err(Malformed::LambdaWithoutBody.at(span))
}

/// `()`, `{}` or `{{}}`. Unlike `{()}`, empty braces share their span with the `Absurd` that they hold.
fn absurd_binder(item: &Item) -> Option<Hiding> {
    let Item::Expr(expr) = item else { return None };
    match &expr.kind {
        ExprKind::Absurd => Some(Hiding::Explicit),
        ExprKind::Braced(hiding, None, inside) if inside.span == expr.span => Some(*hiding),
        _ => None,
    }
}

/// `p q → e` has been read as a function type.
pub(in crate::syntax) fn clause(expr: Expr) -> Result<LamClause> {
    let span = expr.span;
    let (lhs, rhs) = match expr.into_kind() {
        ExprKind::Arrow(attributes, lhs, rhs) => binding::no_attributes(&attributes).map(|()| (*lhs, Some(*rhs)))?,
        ExprKind::Bars(_) => return Err(Malformed::NotAPattern.at(span)),
        kind => (Expr::new(span, kind), None),
    };
    pattern::check(&lhs)?;
    Ok(LamClause { span, patterns: into_items(lhs), rhs, is_catch_all: false })
}
