//! Telescopes, binders and their attributes.

use super::{Context, Enclosed, Item, Result, Subject, blank, into_items, name_or_blank, pattern};
use crate::base::{Hiding, Relevance, Span};
use crate::syntax::error::{Malformed, Warning};
use crate::syntax::tree::*;

pub(in crate::syntax) fn telescope(items: Vec<Item>) -> Result<Vec<Binding>> {
    let binding = |item| match item {
        Item::Binding(binding) => Ok(*binding),
        Item::Expr(expr) => untyped(expr),
    };
    items.into_iter().map(binding).collect()
}

/// `x`, `(a , b)`, `{x y}` or `{A = B}`, perhaps after dots.
fn untyped(expr: Expr) -> Result<Binding> {
    let span = expr.span;
    let binders = match expr.into_kind() {
        ExprKind::Dotted(_, inner) if matches!(inner.kind, ExprKind::Dotted(..) | ExprKind::Paren(_)) => {
            return Err(Malformed::NotABinder.at(span));
        }
        ExprKind::Dotted(relevance, inner) => return dotted(span, relevance, untyped(*inner)?),
        ExprKind::Braced(hiding, Some(label), inner) => vec![labelled(hiding, label, &inner)?],
        ExprKind::Braced(hiding, None, inner) => binders(hiding, *inner)?,
        kind => vec![binder(Hiding::Explicit, Expr::new(span, kind))?],
    };
    Ok(Binding::Group { span, attributes: Vec::new(), binders, ty: None })
}

pub(super) fn group(hiding: Hiding, span: Span, inside: Enclosed) -> Result<Binding> {
    let Enclosed { head: Subject { attributes, expr }, value, ty } = inside;
    let mut binders = match value {
        Some(_) if hiding == Hiding::Explicit => return Err(Malformed::NotABinder.at(span)),
        Some(value) => vec![labelled(hiding, name_or_blank(&expr)?, &value)?],
        None => binders(hiding, expr)?,
    };
    let relevance = relevance(&attributes, Relevance::Relevant)?;
    binders.iter_mut().for_each(|binder| binder.relevance = relevance);
    Ok(Binding::Group { span, attributes, binders, ty: ty.map(|ty| *ty) })
}

/// Round brackets may hold braces, as in `(x {y} : A)`.
fn binders(hiding: Hiding, expr: Expr) -> Result<Vec<Binder>> {
    let mut all = Vec::with_capacity(expr.items().len());
    for item in into_items(expr) {
        let span = item.span;
        match item.into_kind() {
            ExprKind::Braced(inner_hiding, None, inner) if hiding == Hiding::Explicit => {
                all.extend(binders(inner_hiding, *inner)?);
            }
            kind => all.push(binder(hiding, Expr::new(span, kind))?),
        }
    }
    Ok(all)
}

fn binder(hiding: Hiding, expr: Expr) -> Result<Binder> {
    let span = expr.span;
    let (name, pattern) = match expr.into_kind() {
        ExprKind::Name(QName { qualifier, name, .. }) if qualifier.is_empty() => (Ident { span, name }, None),
        ExprKind::Underscore => (blank(span), None),
        ExprKind::As(name, pattern) => (name, Some(pattern)),
        ExprKind::Paren(pattern) => (blank(span), Some(pattern)),
        _ => return Err(Malformed::NotABinder.at(span)),
    };
    pattern.as_deref().map_or(Ok(()), pattern::check)?;
    Ok(Binder { name, hiding, relevance: Relevance::Relevant, label: None, pattern })
}

fn labelled(hiding: Hiding, label: Ident, name: &Expr) -> Result<Binder> {
    let name = name_or_blank(name)?;
    Ok(Binder { name, hiding, relevance: Relevance::Relevant, label: Some(label), pattern: None })
}

pub(super) fn dotted(dot: Span, relevance: Relevance, mut binding: Binding) -> Result<Binding> {
    let Binding::Group { span, attributes, binders, .. } = &mut binding else {
        return Err(Malformed::NotABinder.at(dot));
    };
    no_attributes(attributes)?;
    *span = dot.to(*span);
    for binder in binders {
        if std::mem::replace(&mut binder.relevance, relevance) != Relevance::Relevant {
            return Err(Malformed::NotABinder.at(*span));
        }
    }
    Ok(binding)
}

impl Context<'_> {
    pub(in crate::syntax) fn attribute(&mut self, at: Span, word: Span) -> Result<Attribute> {
        let span = at.to(word);
        let kind = match &self.text[word.range()] {
            "irr" | "irrelevant" => AttributeKind::Relevance(Relevance::Irrelevant),
            "shirr" | "shape-irrelevant" => AttributeKind::Relevance(Relevance::ShapeIrrelevant),
            "relevant" => AttributeKind::Relevance(Relevance::Relevant),
            "0" | "erased" => AttributeKind::Erased,
            "ω" | "plenty" => AttributeKind::Plenty,
            "♭" | "flat" => AttributeKind::Flat,
            "lock" | "tick" | "notlock" => AttributeKind::Lock,
            "++" | "+" | "-" | "mixed" | "unused" => AttributeKind::Polarity,
            _ => {
                self.warnings.push(Warning::UnknownAttribute(span));
                AttributeKind::Unknown
            }
        };
        Ok(Attribute { span, kind })
    }
}

/// The relevance that attributes give, beside what dots have given. No two may speak of the same thing.
pub(super) fn relevance(attributes: &[Attribute], dotted: Relevance) -> Result<Relevance> {
    let subject = |attribute: &Attribute| match attribute.kind {
        AttributeKind::Plenty => std::mem::discriminant(&AttributeKind::Erased),
        kind => std::mem::discriminant(&kind),
    };
    let mut relevance = dotted;
    for (index, attribute) in attributes.iter().enumerate() {
        let mut conflicts = attributes[..index].iter().any(|earlier| subject(earlier) == subject(attribute));
        if let AttributeKind::Relevance(given) = attribute.kind {
            conflicts |= dotted != Relevance::Relevant;
            relevance = given;
        }
        if conflicts && attribute.kind != AttributeKind::Unknown {
            return Err(Malformed::ConflictingAttribute.at(attribute.span));
        }
    }
    Ok(relevance)
}

pub(super) fn no_attributes(attributes: &[Attribute]) -> Result<()> {
    attributes.first().map_or(Ok(()), |attribute| Err(Malformed::MisplacedAttribute.at(attribute.span)))
}
