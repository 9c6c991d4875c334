//! Applications, arrows and brackets.

use super::{Enclosed, Item, Result, Subject, binding, expressions, name, side_by_side};
use crate::base::{Hiding, Relevance, Span};
use crate::syntax::error::Malformed;
use crate::syntax::tree::*;

pub(in crate::syntax) fn application(items: Vec<Item>) -> Result<Expr> {
    side_by_side(expressions(items)?).ok_or_else(|| Malformed::NotAnApplication.at(Span::default()))
}

pub(in crate::syntax) fn bars(mut parts: Vec<Expr>, last: Expr) -> Expr {
    let span = parts.first().map_or(last.span, |first| first.span.to(last.span));
    parts.push(last);
    Expr::new(span, ExprKind::Bars(parts))
}

/// The applications of `a | b | …`.
pub(in crate::syntax) fn alternatives(mut expr: Expr) -> Result<Vec<Expr>> {
    match &mut expr.kind {
        ExprKind::Bars(parts) => Ok(std::mem::take(parts)),
        ExprKind::Arrow(..) => Err(Malformed::NotAnApplication.at(expr.span)),
        // One that starts with `∀` is an application's last item.
        ExprKind::Pi(telescope, _) if telescope.first().is_some_and(|first| first.span().start == expr.span.start) => {
            Err(Malformed::NotAnApplication.at(expr.span))
        }
        _ => Ok(vec![expr]),
    }
}

/// The domain is a telescope of typed bindings, or has none of them.
pub(in crate::syntax) fn arrow(attributes: Vec<Attribute>, domain: Vec<Item>, codomain: Expr) -> Result<Expr> {
    let start = attributes.first().map(|attribute| attribute.span).or(domain.first().map(Item::span));
    let span = start.map_or(codomain.span, |start| start.to(codomain.span));
    if domain.iter().all(|item| matches!(item, Item::Expr(_))) {
        binding::relevance(&attributes, Relevance::Relevant)?;
        return Ok(Expr::new(span, ExprKind::Arrow(attributes, Box::new(application(domain)?), Box::new(codomain))));
    }
    binding::no_attributes(&attributes)?;
    let typed = |item| match item {
        Item::Binding(binding) if !matches!(*binding, Binding::Group { ty: None, .. }) => Ok(*binding),
        _ => Err(Malformed::ExpressionInTelescope.at(item.span())),
    };
    let telescope = domain.into_iter().map(typed).collect::<Result<_>>()?;
    Ok(Expr::new(span, ExprKind::Pi(telescope, Box::new(codomain))))
}

pub(in crate::syntax) fn empty_braces(hiding: Hiding, span: Span) -> Item {
    Item::new(span, ExprKind::Braced(hiding, None, Box::new(Expr::new(span, ExprKind::Absurd))))
}

/// Brackets hold a binding if they have a type, attributes or the label `_`, and else an expression.
pub(in crate::syntax) fn enclosed(hiding: Hiding, span: Span, inside: Enclosed) -> Result<Item> {
    let has_blank_label = inside.value.is_some() && matches!(inside.head.expr.kind, ExprKind::Underscore);
    if inside.ty.is_some() || !inside.head.attributes.is_empty() || (has_blank_label && hiding != Hiding::Explicit) {
        return Ok(Item::Binding(Box::new(binding::group(hiding, span, inside)?)));
    }
    let Enclosed { head: Subject { expr, .. }, value, .. } = inside;
    let kind = match (hiding, value) {
        (Hiding::Explicit, None) => ExprKind::Paren(Box::new(expr)),
        (Hiding::Explicit, Some(value)) => ExprKind::Equation(Box::new(expr), value),
        (_, None) => ExprKind::Braced(hiding, None, Box::new(expr)),
        (_, Some(value)) => ExprKind::Braced(hiding, Some(name(&expr)?), value),
    };
    Ok(Item::new(span, kind))
}

pub(in crate::syntax) fn as_pattern(name: Ident, pattern: Item) -> Result<Item> {
    let pattern = pattern.into_expr()?;
    Ok(Item::new(name.span.to(pattern.span), ExprKind::As(name, Box::new(pattern))))
}

pub(in crate::syntax) fn dotted(dot: Span, relevance: Relevance, item: Item) -> Result<Item> {
    match item {
        Item::Expr(expr) => Ok(Item::new(dot.to(expr.span), ExprKind::Dotted(relevance, Box::new(expr)))),
        Item::Binding(binding) => Ok(Item::Binding(Box::new(binding::dotted(dot, relevance, *binding)?))),
    }
}

pub(in crate::syntax) fn record_update(old: Item, items: Vec<RecordItem>) -> Result<ExprKind> {
    let assignment = |item| match item {
        RecordItem::Field(assignment) => Ok(assignment),
        RecordItem::Module { name, .. } => Err(Malformed::ModuleInRecordUpdate.at(name.span)),
    };
    Ok(ExprKind::RecordUpdate(Box::new(old.into_expr()?), items.into_iter().map(assignment).collect::<Result<_>>()?))
}
