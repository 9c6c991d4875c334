//! `syntax` declarations.

use super::{Item, Result, expressions, name};
use crate::base::{Hiding, Relevance, Span};
use crate::syntax::error::{Error, Malformed, NotationFault};
use crate::syntax::tree::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub(in crate::syntax) fn notation(target: Ident, holes: Vec<Item>, parts: Vec<Item>) -> Result<DeclKind> {
    if target.name.contains('_') {
        return Err(refusal(NotationFault::OperatorName, target.span));
    }
    let holes = expressions(holes)?.iter().map(hole).collect::<Result<Vec<_>>>()?;
    let parts = expressions(parts)?.iter().map(name).collect::<Result<Vec<_>>>()?;
    check(&holes, &parts)?;
    Ok(DeclKind::Notation(Box::new(Notation { name: target, holes, parts })))
}

fn refusal(fault: NotationFault, span: Span) -> Error {
    Malformed::Notation(fault).at(span)
}

fn hole(expr: &Expr) -> Result<NotationHole> {
    let not_a_hole = || refusal(NotationFault::NotAHole, expr.span);
    let (hiding, label, inside) = match &expr.kind {
        ExprKind::Braced(hiding, label, inside) => (*hiding, label.clone(), &**inside),
        ExprKind::Paren(inside) if matches!(inside.kind, ExprKind::Lam(..)) => (Hiding::Explicit, None, &**inside),
        _ => (Hiding::Explicit, None, expr),
    };
    let (bindings, body) = match &inside.kind {
        ExprKind::Lam(bindings, body) => (bindings.as_slice(), &**body),
        _ => (&[][..], inside),
    };
    let bound = |binding: &Binding| match binding {
        Binding::Group { attributes, binders, ty: None, .. } if attributes.is_empty() => match binders.as_slice() {
            [Binder { name, hiding: Hiding::Explicit, relevance: Relevance::Relevant, pattern: None, .. }] => {
                Some(name.clone())
            }
            _ => None,
        },
        _ => None,
    };
    let bound = bindings.iter().map(bound).collect::<Option<_>>().ok_or_else(not_a_hole)?;
    Ok(NotationHole { hiding, label, bound, name: name(body).map_err(|_| not_a_hole())? })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Hole,
    Bound,
}

/// Each hole and bound variable is used once, and a word stands between any two holes.
fn check(holes: &[NotationHole], parts: &[Ident]) -> Result<()> {
    let variables = || {
        let all =
            holes.iter().flat_map(|hole| hole.bound.iter().map(|x| (x, Role::Bound)).chain([(&hole.name, Role::Hole)]));
        all.filter(|(variable, _)| variable.name != "_")
    };
    let mut roles = FxHashMap::default();
    if let Some((repeated, _)) = variables().find(|&(variable, role)| roles.insert(&variable.name, role).is_some()) {
        return Err(refusal(NotationFault::RepeatedName, repeated.span));
    }
    let mut used = FxHashSet::default();
    let mut follows_hole = false;
    for part in parts {
        match roles.get(&part.name) {
            None => follows_hole = false,
            Some(_) if !used.insert(&part.name) => return Err(refusal(NotationFault::RepeatedName, part.span)),
            Some(_) if parts.len() == 1 => return Err(refusal(NotationFault::OnlyAHole, part.span)),
            Some(Role::Hole) if follows_hole => return Err(refusal(NotationFault::AdjacentHoles, part.span)),
            Some(Role::Hole) => follows_hole = true,
            Some(Role::Bound) => {}
        }
    }
    let unused = variables().find(|(variable, _)| !used.contains(&variable.name));
    unused.map_or(Ok(()), |(variable, _)| Err(refusal(NotationFault::UnusedName, variable.span)))
}
