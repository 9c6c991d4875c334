//! A depth signature as one line, in which the name of an argument stands for its depth.

use crate::base::DefId;
use crate::core::{Def, Node, Pattern, Signature};
use crate::kernel::depth::{Depth, Offset, Shape, Source};
use crate::report::term::name;

/// `None` if no depth of an argument matters to this definition.
pub(crate) fn depth_signature(signature: &Signature, id: DefId) -> Option<String> {
    let (def, depths) = (signature.def(id)?, crate::totality::depth_signature(signature, id)?);
    let (mut heading, mut sources) = (vec![name(signature, id)], Vec::new());
    for (position, shape) in depths.arguments.iter().enumerate().filter(|(_, shape)| **shape != Shape::Whole) {
        let argument = argument_name(def, position).unwrap_or_else(|| format!("arg{}", heading.len()));
        shape.for_each_depth(&mut |depth| sources.extend(depth.0.iter().map(|_| argument.clone())));
        heading.push(argument);
    }
    let source = |source: Source| match source {
        Source::Argument(position) => sources.get(position as usize).cloned().unwrap_or_default(),
        Source::Call(_) => String::new(),
    };

    // An argument that is a delay has a depth of its own and one for its contents.
    let mut result = Vec::new();
    depths.result.for_each_depth(&mut |depth: &Depth| result.extend(depth.0.iter().copied()));
    let mut lost: Vec<String> =
        result.iter().chain(&depths.needs.0.0).filter(|it| it.1 == Offset::Lost).map(|it| source(it.0)).collect();
    lost.dedup();
    let (mut bounds, mut parts) = (Vec::<(String, i32)>::new(), Vec::new());
    for (argument, offset) in result.iter().map(|&(it, offset)| (source(it), offset)) {
        if let Offset::By(offset) = offset
            && !lost.contains(&argument)
            && bounds.iter().all(|bound| bound.0 != argument)
        {
            bounds.push((argument, offset));
        }
    }
    let bounds: Vec<String> = bounds.into_iter().map(|(argument, offset)| plus(&argument, offset)).collect();
    match &bounds[..] {
        [] => {}
        [bound] => parts.push(format!("depth ≥ {bound}")),
        _ => parts.push(format!("depth ≥ min({})", bounds.join(", "))),
    }
    for &(it, offset) in depths.needs.0.0.iter().filter(|it| !lost.contains(&source(it.0))) {
        if let Offset::By(offset) = offset {
            parts.push(format!("needs {} ≥ {}", source(it), -offset));
        }
    }
    if !lost.is_empty() {
        parts.push(format!("may read all of {}", lost.join(" and ")));
    }
    if parts.is_empty() {
        parts.push("observes nothing".to_string());
    }
    Some(format!("{}: {}", heading.join(" "), parts.join("; ")))
}

fn plus(argument: &str, offset: i32) -> String {
    match offset {
        0 => argument.to_string(),
        ..0 => format!("{argument} − {}", -offset),
        _ => format!("{argument} + {offset}"),
    }
}

/// As a clause or the type has it.
fn argument_name(def: &Def, position: usize) -> Option<String> {
    let in_clauses = def.as_function()?.clauses.iter().filter_map(|clause| {
        let Pattern::Var(level) = clause.patterns.get(position)?.argument()? else { return None };
        Some(&clause.variables.get(level.position())?.0.name)
    });
    let mut binders = std::iter::successors(Some(&def.ty), |ty| match ty.node() {
        Node::Pi(_, _, codomain) => Some(codomain),
        _ => None,
    });
    let in_type = binders.nth(position).and_then(|ty| match ty.node() {
        Node::Pi(binder, ..) => Some(&binder.name),
        _ => None,
    });
    in_clauses.chain(in_type).find(|name| !name.is_empty() && *name != "_").map(|name| name.to_string())
}
