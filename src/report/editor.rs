//! What an editor shows: hovers as Markdown, and the titles of actions.

use super::term::Printer;
use super::totality::depth_signature;
use super::{Diagnostic, Label};
use crate::base::{DefId, ModuleId, Name, Span};
use crate::core::{Level, Node, Origin, Signature, Term};
use crate::elab::Hole;

/// Longer code is cut in a title.
const TITLE_LENGTH: usize = 60;

/// What an action does.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Give(String),
    Refine(String),
    Split(Vec<Name>),
    /// Binds a hidden argument.
    Reveal(Name),
    Copatterns,
    Arguments,
    /// An abbreviation, without its backslash, gives way to its character.
    Unicode(String, char),
}

pub(crate) struct Declaration {
    pub id: DefId,
    pub name: Name,
    /// The line of its name, which stands in for a type that is not known.
    pub line: String,
    /// `None` in the file at hand.
    pub module: Option<Name>,
    pub comment: Option<String>,
}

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

pub(crate) fn title(step: &Step) -> String {
    let brief = |code: &str| {
        let mut line = code.replace("{!  !}", "?").split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((cut, _)) = line.char_indices().nth(TITLE_LENGTH) {
            line.replace_range(cut.., "…");
        }
        line
    };
    match step {
        Step::Give(code) => format!("Give {}", brief(code)),
        Step::Refine(code) => format!("Refine to {}", brief(code)),
        Step::Split(names) => format!("Split on {}", names.join(" ")),
        Step::Reveal(name) => format!("Bring {name} into scope"),
        Step::Copatterns => "Split on the result into copatterns".into(),
        Step::Arguments => "Move the arguments to the left side".into(),
        Step::Unicode(abbreviation, character) => format!("Replace \\{abbreviation} by {character}"),
    }
}

/// A diagnostic without its labels, as plain text.
pub(crate) fn message(diagnostic: &Diagnostic) -> String {
    let here = diagnostic.primary.iter().map(|label| &label.text).filter(|text| !text.is_empty());
    let lines: Vec<&str> =
        [&diagnostic.message].into_iter().chain(here).chain(&diagnostic.notes).map(|it| &**it).collect();
    lines.join("\n")
}

/// An error of the module `name`, for the place where another imports it.
pub(crate) fn in_import(error: &Diagnostic, import: Span, module: ModuleId, name: &str) -> Diagnostic {
    let place = error.primary.as_ref().map_or(Span::default(), |label| label.span);
    let module = error.primary.as_ref().and_then(|label| label.module).or(Some(module));
    Diagnostic {
        message: format!("`{name}` is refused: {}", error.message),
        labels: vec![Label { module, span: place, text: error.message.clone() }],
        notes: vec!["this file is checked once its imports are accepted".into()],
        code: if error.code == "hole" { "unsolved".into() } else { error.code.clone() },
        ..error.clone().at(import)
    }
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

fn code(text: &str) -> String {
    format!("```agda\n{text}\n```")
}

fn paragraphs(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

pub(crate) fn variable(name: &str, ty: Option<&str>) -> String {
    code(&format!("{name} : {}", ty.unwrap_or("_")))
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
    let mut taken: rustc_hash::FxHashSet<Name> = in_scope.iter().flatten().cloned().collect();
    for (variable, _) in variables.iter_mut().zip(is_named).filter(|(_, is_named)| !**is_named) {
        let stem = if variable == "_" { Name::from("x") } else { variable.clone() };
        let numbered = (1..).map(|number| Name::from(format!("{stem}{}", super::term::subscript(number))));
        *variable =
            std::iter::once(stem.clone()).chain(numbered).find(|it| taken.insert(it.clone())).unwrap_or_default();
    }
    variables
}
