//! The names under which the context of a hole is shown.

use super::analysis::Sight;
use crate::base::Name;
use crate::core::Level;
use crate::elab::Hole;
use crate::report::editor::ContextNames;
use crate::report::term::subscript;
use rustc_hash::FxHashSet;

pub(super) fn context_names(sight: &Sight, hole: &Hole) -> ContextNames {
    let mut variables: Vec<Name> = hole.context.iter().map(|(binder, _)| binder.name.clone()).collect();
    let mut is_in_scope = vec![false; variables.len()];
    let (mut defined, mut taken) = (Vec::new(), FxHashSet::default());
    for (index, local) in hole.locals.iter().enumerate() {
        let Some(name) = sight.name_in_scope(local.id) else { continue };
        taken.insert(name.clone());
        match local.variable.map(Level::position).filter(|&at| is_in_scope.get(at) == Some(&false)) {
            Some(at) => (variables[at], is_in_scope[at]) = (name, true),
            None => defined.push((name, index)),
        }
    }
    for (variable, _) in variables.iter_mut().zip(&is_in_scope).filter(|(_, is_in_scope)| !**is_in_scope) {
        *variable = fresh(variable, &mut taken);
    }
    ContextNames { variables, is_in_scope, defined }
}

/// A variable that is not in scope gives way to every name that is.
fn fresh(variable: &Name, taken: &mut FxHashSet<Name>) -> Name {
    let stem = if variable == "_" { Name::from("x") } else { variable.clone() };
    let numbered = (1..).map(|number| Name::from(format!("{stem}{}", subscript(number))));
    std::iter::once(stem.clone()).chain(numbered).find(|it| taken.insert(it.clone())).unwrap_or_default()
}
