//! The goal and the context of a hole.

use super::{code, paragraphs};
use crate::base::Name;
use crate::core::{Level, Signature, Term};
use crate::elab::Hole;
use crate::report::Diagnostic;
use crate::report::term::{Printer, subscript};
use rustc_hash::FxHashSet;

pub(crate) const NO_GOAL: &str = "This hole has no goal yet, since an error keeps the checker from reaching it.";

pub(crate) struct Goal<'a> {
    pub hole: &'a Hole,
    /// One for each of the hole's locals. `None` if it is hidden by another.
    pub names: Vec<Option<Name>>,
    pub normal: Option<Term>,
    pub content: Option<Content>,
}

/// What is written in a hole.
pub(crate) struct Content {
    pub ty: Option<String>,
    /// Why it cannot be given.
    pub error: Option<Diagnostic>,
}

pub(crate) fn goal(signature: &Signature, Goal { hole, names, normal, content }: &Goal) -> String {
    let mut variables: Vec<Name> = hole.context.iter().map(|(binder, _)| binder.name.clone()).collect();
    let mut is_named = vec![false; variables.len()];
    let mut others = Vec::new();
    for (local, name) in hole.locals.iter().zip(names).filter_map(|(local, name)| Some((local, name.as_ref()?))) {
        match local.variable.map(Level::position).filter(|&at| is_named.get(at) == Some(&false)) {
            Some(at) => (variables[at], is_named[at]) = (name.clone(), true),
            None => others.push((name, local)),
        }
    }
    let variables = distinct(variables, &is_named, names);
    let show = |size: usize, term: &Term| Printer::new(signature, variables[..size].iter().cloned()).show(term);
    let here = |term: &Term| show(variables.len(), term);

    let goal = hole.goal.as_ref().map_or("a type".into(), here);
    let mut lines = vec![format!("Goal: {goal}")];
    lines.extend(normal.as_ref().map(here).filter(|it| *it != goal).map(|it| format!("Normal form: {it}")));
    lines.extend(hole.solution.as_ref().map(|it| format!("Solution: {}", here(it))));
    lines.extend(content.as_ref().and_then(|it| it.ty.as_ref()).map(|ty| format!("Have: {ty}")));
    let bound = hole.context.iter().enumerate().map(|(at, (_, ty))| {
        format!("{} : {}{}", variables[at], show(at, ty), if is_named[at] { "" } else { "  -- not in scope" })
    });
    let defined = others.iter().map(|(name, local)| format!("{name} : {} = {}", here(&local.ty), here(&local.value)));
    let context: Vec<String> = bound.chain(defined).collect();
    let error = content.as_ref().and_then(|it| it.error.as_ref());
    paragraphs([
        Some(code(&lines.join("\n"))),
        (!context.is_empty()).then(|| code(&context.join("\n"))),
        error.map(|error| format!("The content cannot be given: {}", error.message)),
    ])
}

/// A variable that is not in scope gives way to every name that is.
fn distinct(mut variables: Vec<Name>, is_named: &[bool], in_scope: &[Option<Name>]) -> Vec<Name> {
    let mut taken: FxHashSet<Name> = in_scope.iter().flatten().cloned().collect();
    for (variable, _) in variables.iter_mut().zip(is_named).filter(|(_, is_named)| !**is_named) {
        let stem = if variable == "_" { Name::from("x") } else { variable.clone() };
        let numbered = (1..).map(|number| Name::from(format!("{stem}{}", subscript(number))));
        *variable =
            std::iter::once(stem.clone()).chain(numbered).find(|it| taken.insert(it.clone())).unwrap_or_default();
    }
    variables
}
