//! A message about a file, before it is laid out.

use crate::base::{ModuleId, Span};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Nobody reads more about one file.
const MOST_DIAGNOSTICS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Severity {
    Warning,
    Error,
}

/// The class of a diagnostic. It decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Parse,
    Scope,
    Type,
    Unsolved,
    Coverage,
    Positivity,
    Termination,
    Productivity,
    Unsafe,
    Unsupported,
    Solver,
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Diagnostic {
    pub severity: Severity,
    pub kind: Kind,
    /// A heading of a page under `codes/`, such as `unknown-name`. Scripts rely on it.
    pub code: Cow<'static, str>,
    /// One line, in lower case and with no full stop.
    pub message: String,
    /// The narrowest place at fault; `None` if it is the file as a whole.
    pub primary: Option<Label>,
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    /// The name by which Agda's `-W` knows this warning.
    pub warning_name: Option<Cow<'static, str>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Label {
    /// `None` for the file at hand.
    pub module: Option<ModuleId>,
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    /// An error at `span` of the file at hand.
    pub fn error(kind: Kind, code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::unplaced(kind, code, message).at(span)
    }

    pub fn warning(kind: Kind, code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(kind, code, span, message) }
    }

    /// An error that has no place in the text.
    pub fn unplaced(kind: Kind, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            kind,
            code: code.into(),
            message: message.into(),
            primary: None,
            labels: Vec::new(),
            notes: Vec::new(),
            warning_name: None,
        }
    }

    /// Refuses a feature of Agda by its name, such as "rewrite rules".
    pub fn unsupported(span: Span, feature: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(Kind::Unsupported, "unsupported", span, format!("not supported: {feature}"))
    }

    /// Sets the primary span.
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic { primary: Some(Label { module: None, span, text: String::new() }), ..self }
    }

    /// The words under the primary span.
    pub fn here(mut self, text: impl Into<String>) -> Diagnostic {
        if let Some(primary) = &mut self.primary {
            primary.text = text.into();
        }
        self
    }

    /// The primary span lies in another file.
    pub fn located_in(mut self, module: ModuleId) -> Diagnostic {
        if let Some(primary) = &mut self.primary {
            primary.module = Some(module);
        }
        self
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { module: None, span, text: text.into() });
        self
    }

    /// A label in the file of `module`, which may be the file at hand.
    pub fn label_in(mut self, module: ModuleId, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { module: Some(module), span, text: text.into() });
        self
    }

    /// A note may have several lines.
    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    pub fn notes(mut self, texts: impl IntoIterator<Item = String>) -> Diagnostic {
        self.notes.extend(texts);
        self
    }

    /// A note that suggests a repair.
    pub fn help(self, text: impl std::fmt::Display) -> Diagnostic {
        self.note(format!("help: {text}"))
    }

    /// Lets `-W noName` silence this warning.
    pub fn known_to_agda_as(mut self, name: &'static str) -> Diagnostic {
        self.warning_name = Some(name.into());
        self
    }

    /// Makes a warning of what Agda refuses for its form alone.
    pub fn tolerated(self) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..self }.note("Agda refuses this, and so does `--agda`")
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The diagnostics of one file. If they are too many, errors go before warnings, and the last tells of the rest.
pub(crate) fn abridged(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if diagnostics.len() > MOST_DIAGNOSTICS {
        let more = format!("{} more messages about this file are left out", diagnostics.len() - MOST_DIAGNOSTICS);
        diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
        diagnostics.truncate(MOST_DIAGNOSTICS);
        diagnostics[MOST_DIAGNOSTICS - 1].notes.push(more);
    }
    diagnostics
}
