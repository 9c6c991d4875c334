//! What a name stands for.

use super::{code, paragraphs};
use crate::base::{DefId, Name};
use crate::core::{Node, Origin, Signature};
use crate::report::term::Printer;
use crate::report::totality::depth_signature;

pub(crate) struct Declaration {
    pub id: DefId,
    pub name: Name,
    /// The line of its name, which stands in for a type that is not known.
    pub line: String,
    /// `None` in the file at hand.
    pub module: Option<Name>,
    pub comment: Option<String>,
}

/// A function of a `where` block is shown without the variables of its clause.
pub(crate) fn type_of(signature: &Signature, id: DefId) -> Option<String> {
    let def = signature.def(id)?;
    let is_local = def.as_function().is_some_and(|function| matches!(function.origin, Origin::Where { .. }));
    let (mut context, mut ty) = (Vec::new(), &def.ty);
    while let Node::Pi(binder, _, rest) = ty.node()
        && is_local
        && context.len() < def.context_size as usize
    {
        context.push(binder.name.clone());
        ty = rest;
    }
    Some(Printer::new(signature, context).show(ty))
}

pub(crate) fn variable(name: &str, ty: Option<&str>) -> String {
    code(&format!("{name} : {}", ty.unwrap_or("_")))
}

pub(crate) fn sort(name: &str) -> String {
    paragraphs([Some(code(name)), Some("A universe, whose members are types.".into())])
}

pub(crate) fn module(name: &str, comment: Option<&str>) -> String {
    paragraphs([Some(code(&format!("module {name}"))), comment.map(String::from)])
}

/// The readings of one name.
pub(crate) fn definitions(signature: &Signature, readings: &[Declaration]) -> String {
    let reading = |Declaration { id, name, line, module, comment }: &Declaration| {
        paragraphs([
            Some(code(&type_of(signature, *id).map_or_else(|| line.clone(), |ty| format!("{name} : {ty}")))),
            comment.clone(),
            depth_signature(signature, *id).map(|depths| format!("Productivity: `{depths}`")),
            module.as_ref().map(|module| format!("From `{module}`")),
        ])
    };
    readings.iter().map(reading).collect::<Vec<_>>().join("\n\n---\n\n")
}
