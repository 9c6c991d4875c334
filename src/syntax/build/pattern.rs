//! Which expressions have the form of a pattern.

use super::{Item, Result, binding};
use crate::base::{Literal, Relevance, stack};
use crate::syntax::error::Malformed;
use crate::syntax::tree::*;

pub(super) fn check(expr: &Expr) -> Result<()> {
    use ExprKind::*;
    let refusal = || Err(Malformed::NotAPattern.at(expr.span));
    match &expr.kind {
        // Equality of floating-point numbers is not what matching needs.
        Literal(self::Literal::Float(_)) => refusal(),
        Name(_) | Literal(_) | Negative(_) | Underscore | Absurd | Ellipsis | Equation(..) => Ok(()),
        Dotted(Relevance::Irrelevant, _) | Reflection(crate::syntax::tree::Reflection::Quote) => Ok(()),
        As(name, _) if name.name == "_" => refusal(),
        Paren(inner) | Braced(_, _, inner) | As(_, inner) => stack::deeper(|| check(inner)),
        App(items) | Bars(items) => items.iter().try_for_each(check),
        Record(items) => items.iter().try_for_each(|item| match item {
            RecordItem::Field(assignment) => stack::deeper(|| check(&assignment.value)),
            RecordItem::Module { name, .. } => Err(Malformed::NotAPattern.at(name.span)),
        }),
        _ => refusal(),
    }
}

pub(super) fn has_absurd(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Absurd => true,
        ExprKind::Paren(inner) | ExprKind::Braced(_, _, inner) | ExprKind::As(_, inner) => {
            stack::deeper(|| has_absurd(inner))
        }
        ExprKind::App(items) => items.iter().any(has_absurd),
        _ => false,
    }
}

/// A parameter of a pattern synonym is a plain name, perhaps in braces.
pub(in crate::syntax) fn synonym(name: Ident, items: Vec<Item>, pattern: Expr) -> Result<DeclKind> {
    let mut params = Vec::new();
    for group in binding::telescope(items)? {
        let refusal = Malformed::SynonymParameter.at(group.span());
        let Binding::Group { attributes, binders, ty: None, .. } = group else { return Err(refusal) };
        let is_plain = |binder: &Binder| {
            binder.pattern.is_none()
                && binder.relevance == Relevance::Relevant
                && binder.label.as_ref().is_none_or(|label| label.name == binder.name.name)
        };
        if !attributes.is_empty() || !binders.iter().all(is_plain) {
            return Err(refusal);
        }
        params.extend(binders.into_iter().map(|binder| (binder.hiding, binder.name)));
    }
    check(&pattern)?;
    Ok(DeclKind::PatternSynonym(Box::new(PatternSynonym { name, params, pattern })))
}
