//! The goal and the context of a hole.

use super::{code, paragraphs};
use crate::base::Name;
use crate::core::{Signature, Term};
use crate::elab::Hole;
use crate::report::Diagnostic;
use crate::report::term::Printer;

pub(crate) const NO_GOAL: &str = "This hole has no goal yet, since an error keeps the checker from reaching it.";

pub(crate) struct Goal<'a> {
    pub hole: &'a Hole,
    pub names: ContextNames,
    pub normal: Option<Term>,
    pub content: Option<Content>,
}

/// How the context of a hole is named.
pub(crate) struct ContextNames {
    /// One for each variable of the context. No two that are out of scope are the same.
    pub variables: Vec<Name>,
    pub is_in_scope: Vec<bool>,
    /// The names in scope that stand for a value, each with its place among the locals of the hole.
    pub defined: Vec<(Name, usize)>,
}

/// What is written in a hole.
pub(crate) struct Content {
    pub ty: Option<String>,
    /// Why it cannot be given.
    pub error: Option<Diagnostic>,
}

pub(crate) fn goal(signature: &Signature, Goal { hole, names, normal, content }: &Goal) -> String {
    let ContextNames { variables, is_in_scope, defined } = names;
    let show = |size: usize, term: &Term| Printer::new(signature, variables[..size].iter().cloned()).show(term);
    let here = |term: &Term| show(variables.len(), term);

    let goal = hole.goal.as_ref().map_or("a type".into(), here);
    let mut lines = vec![format!("Goal: {goal}")];
    lines.extend(normal.as_ref().map(here).filter(|it| *it != goal).map(|it| format!("Normal form: {it}")));
    lines.extend(hole.solution.as_ref().map(|it| format!("Solution: {}", here(it))));
    lines.extend(content.as_ref().and_then(|it| it.ty.as_ref()).map(|ty| format!("Have: {ty}")));
    let bound = hole.context.iter().enumerate().map(|(at, (_, ty))| {
        format!("{} : {}{}", variables[at], show(at, ty), if is_in_scope[at] { "" } else { "  -- not in scope" })
    });
    let defined = defined
        .iter()
        .map(|(name, index)| (name, &hole.locals[*index]))
        .map(|(name, local)| format!("{name} : {} = {}", here(&local.ty), here(&local.value)));
    let context: Vec<String> = bound.chain(defined).collect();
    let error = content.as_ref().and_then(|it| it.error.as_ref());
    paragraphs([
        Some(code(&lines.join("\n"))),
        (!context.is_empty()).then(|| code(&context.join("\n"))),
        error.map(|error| format!("The content cannot be given: {}", error.message)),
    ])
}
