//! The errors and warnings of a file so far.

use super::{Error, ErrorKind, Ignored, Warning, WarningKind, suggest};
use crate::base::{Name, Span};

/// A search for suggestions reads the whole scope, so only a file's first errors get one.
const ERRORS_WITH_SUGGESTIONS: usize = 25;

/// Proof that an error has been recorded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reported(());

impl Reported {
    /// For what is left of a declaration that the parser, or an earlier step, has refused.
    pub const EARLIER: Reported = Reported(());
}

pub(super) type Scoped<T> = Result<T, Reported>;

#[derive(Default)]
pub(super) struct Problems {
    errors: Vec<Error>,
    warnings: Vec<Warning>,
    lost_names: Option<Reported>,
}

impl Problems {
    pub fn error(&mut self, span: Span, kind: ErrorKind) -> Reported {
        self.errors.push(Error { span, kind });
        Reported(())
    }

    pub fn fail<T>(&mut self, span: Span, kind: ErrorKind) -> Scoped<T> {
        Err(self.error(span, kind))
    }

    pub fn warn(&mut self, span: Span, kind: WarningKind) {
        self.warnings.push(Warning { span, kind });
    }

    pub fn ignore(&mut self, span: Span, what: Ignored) {
        self.warn(span, WarningKind::NoEffect(what));
    }

    /// The error hides some declarations.
    pub fn lose_names(&mut self, reported: Reported) -> Reported {
        *self.lost_names.insert(reported)
    }

    /// An error that has hidden declarations. A name that is not found may be one of them, and is not reported.
    pub fn lost_names(&self) -> Option<Reported> {
        self.lost_names
    }

    pub fn wants_suggestions(&self) -> bool {
        self.errors.len() < ERRORS_WITH_SUGGESTIONS
    }

    pub fn similar<'n>(&self, name: &str, known: impl Iterator<Item = &'n Name>) -> Vec<Name> {
        if self.wants_suggestions() { suggest::similar(name, known) } else { Vec::new() }
    }

    /// In order of the text. What is scoped twice, as the patterns behind `...` are, is reported once.
    pub fn finish(mut self) -> (Vec<Error>, Vec<Warning>) {
        let mut seen = rustc_hash::FxHashSet::default();
        self.errors.retain(|error| seen.insert((error.span, std::mem::discriminant(&error.kind))));
        self.errors.sort_by_key(|error| error.span.start);
        let mut seen = rustc_hash::FxHashSet::default();
        self.warnings.retain(|warning| seen.insert(warning.clone()));
        self.warnings.sort_by_key(|warning| warning.span.start);
        (self.errors, self.warnings)
    }
}
