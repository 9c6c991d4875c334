//! What an editor shows: diagnostics as plain text, hovers as Markdown, and the titles of actions.

mod goal;
mod names;
mod steps;

pub(crate) use goal::{Content, ContextNames, Goal, NO_GOAL, goal};
pub(crate) use names::{Declaration, definitions, module, sort, type_of, variable};
pub(crate) use steps::{NEW_HOLE, Step, title};

use super::{Diagnostic, Label};
use crate::base::{ModuleId, Span};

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

fn code(text: &str) -> String {
    format!("```agda\n{text}\n```")
}

fn paragraphs(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
