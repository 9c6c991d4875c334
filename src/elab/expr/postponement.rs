//! What an expression must know of its type before it can be checked.

use super::constructor::reading_by_arguments;
use super::is_ambiguous;
use crate::base::{ArgInfo, Hiding};
use crate::core::{Binder, MetaId, Val, Value};
use crate::elab::constraint::SolveMode;
use crate::elab::context::Ctx;
use crate::elab::inspect::{Inspector, metas_in, target_of};
use crate::elab::trail::Backtrack;
use crate::elab::unify::Unifier;
use crate::scope::tree::{Clause, Copattern, Expr, ExprKind, Overloaded, Passed, PatternKind};

/// Clauses wait until their type takes all their patterns, and for as long as they can for the types that they match on.
pub(in crate::elab) fn awaited_by_patterns(
    inspector: Inspector,
    ctx: &Ctx,
    clauses: &[Clause],
    ty: &Val,
    mode: SolveMode,
) -> Option<Vec<MetaId>> {
    if !inspector.metas.has_unsolved() && !inspector.options.allow_unsolved_metas {
        return None;
    }
    let mut is_matched: Vec<bool> = Vec::new();
    for clause in clauses {
        let passed =
            clause.lhs.iter().map_while(|step| if let Copattern::Apply(passed) = step { Some(passed) } else { None });
        for (position, passed) in passed.filter(|passed| passed.hiding == Hiding::Explicit).enumerate() {
            is_matched.resize(is_matched.len().max(position + 1), false);
            is_matched[position] |= !matches!(*passed.value.kind, PatternKind::Var(_) | PatternKind::Wildcard);
        }
    }
    let (ev, mut size, mut ty, mut blockers) = (inspector.ev, ctx.size(), ty.clone(), Vec::new());
    let (mut remaining, mut is_left_open) = (is_matched.as_slice(), false);
    while let Some((is_matched, rest)) = remaining.split_first()
        && ev.budget.spend()
        && let Some((domain, codomain)) = ev.as_pi(&ty)
    {
        if codomain.info().is_explicit() {
            match mode {
                SolveMode::Postponing if *is_matched => {
                    // Matching may solve or unpack the variables in the type.
                    let mentioned =
                        ev.quote(size, &domain).free_variables(size).into_iter().filter_map(|level| ctx.type_of(level));
                    mentioned.chain([domain]).for_each(|ty| metas_in(ev, size, &ty, &mut blockers));
                }
                _ if *is_matched && (mode == SolveMode::Forcing || inspector.options.allow_unsolved_metas) => {
                    let awaited = inspector.blockers(&ev.whnf(&domain));
                    is_left_open |= awaited.is_some() && inspector.options.allow_unsolved_metas;
                    blockers.extend(awaited.into_iter().flatten())
                }
                _ => {}
            }
            remaining = rest;
        }
        ty = ev.instantiate(&codomain, Val::var(size));
        size = size.next();
    }
    let projects = |clause: &Clause| clause.lhs.iter().any(|step| matches!(step, Copattern::Project(_)));
    if !remaining.is_empty() || clauses.iter().any(projects) {
        blockers.extend(inspector.blockers(&ev.whnf(&ty)).into_iter().flatten());
    }
    (is_left_open || !blockers.is_empty()).then_some(blockers)
}

/// When the type stays unknown, an overloaded constructor is told by the type of a variable that it is applied to.
fn awaited_by_constructor(
    inspector: Inspector,
    ctx: &Ctx,
    whole: &Expr,
    name: &Overloaded,
    ty: &Val,
) -> Option<Vec<MetaId>> {
    let ev = inspector.ev;
    let blockers = inspector.blockers(&target_of(ev, ty))?;
    reading_by_arguments(ev, ctx, whole, name).is_none().then_some(blockers)
}

/// What is applied is a function, so its type, which is not known, can be made a function type.
pub(super) fn guess_function(unifier: &mut Unifier, ctx: &Ctx, ty: &Val, passed: &Passed<Expr>) {
    let name = passed.name.clone().unwrap_or_else(|| "x".into());
    let binder = Binder { name, info: ArgInfo::EXPLICIT.with_hiding(passed.hiding) };
    unifier.attempt(|unifier| {
        let function = unifier.unknown_function(ctx, passed.value.span, binder, None);
        unifier.equate(ctx, None, ty, &function).is_ok() && unifier.ev().as_pi(ty).is_some()
    });
}

/// The metas that must be solved before `expr` can be checked against this weak head normal form.
pub(super) fn awaited_by(
    inspector: Inspector,
    mode: SolveMode,
    ctx: &Ctx,
    expr: &Expr,
    ty: &Val,
) -> Option<Vec<MetaId>> {
    let head = if let ExprKind::App(head, _) = &*expr.kind { head } else { expr };
    match (&*expr.kind, &*head.kind) {
        (ExprKind::PatternLam(clauses), _) => {
            inspector.blockers(ty).or_else(|| awaited_by_patterns(inspector, ctx, clauses, ty, mode))
        }
        (ExprKind::AbsurdLam(_) | ExprKind::Lam(..), _)
            if mode < SolveMode::Forcing && !matches!(&**ty, Value::Flex(..)) =>
        {
            inspector.blockers(ty)
        }
        (ExprKind::Record(_) | ExprKind::RecordUpdate(..), _) if mode < SolveMode::Defaulting => inspector.blockers(ty),
        (_, ExprKind::Constructor(name)) if is_ambiguous(name) => {
            awaited_by_constructor(inspector, ctx, expr, name, ty)
        }
        (ExprKind::Field(name), _) if is_ambiguous(name) => match &**ty {
            Value::Pi(domain, _) => inspector.blockers(&inspector.ev.whnf(domain)),
            _ => inspector.blockers(ty),
        },
        _ => None,
    }
}
