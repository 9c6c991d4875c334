//! Raising errors, and the log of those that are reported. What merely follows from an earlier error is not reported.

use super::trail::Trail;
use super::{Error, ErrorKind, Input};
use crate::base::{DefId, Options, Span};
use crate::core::Exhaustion;
use rustc_hash::FxHashSet;

pub(super) struct Failure(Option<Box<Error>>);

pub(super) type Elab<T> = Result<T, Failure>;

impl Failure {
    /// Its cause has been reported. If nothing has, that is an internal error, so no input passes by it.
    pub const SILENT: Failure = Failure(None);

    pub fn kind(&self) -> Option<&ErrorKind> {
        self.0.as_ref().map(|error| &error.kind)
    }

    pub fn at(span: Span, kind: ErrorKind) -> Failure {
        Failure(Some(Box::new(Error { span, kind })))
    }

    /// What cannot happen unless an error has been reported. It gets its place when it is reported.
    pub fn internal(what: &'static str) -> Failure {
        Failure::at(Span::default(), ErrorKind::Internal(what))
    }
}

pub(super) fn fail<T>(span: Span, kind: ErrorKind) -> Elab<T> {
    Err(Failure::at(span, kind))
}

/// The errors and warnings of a file.
pub(super) struct ErrorLog {
    entries: Vec<Error>,
    /// Where the entries of the block at hand begin.
    block_start: usize,
    /// Here or in an earlier phase.
    has_errors: bool,
    /// Some work has failed for an error that was reported elsewhere.
    has_failed_silently: bool,
    allows_unsolved: bool,
    /// The functions that the termination check has refused, which no longer unfold.
    pub refused: FxHashSet<DefId>,
    trail: Trail<Change>,
}

enum Change {
    Reported { had_errors: bool },
    FailedSilently { had_before: bool },
}

impl ErrorLog {
    pub fn new(input: Input, options: &Options) -> ErrorLog {
        ErrorLog {
            entries: Vec::new(),
            block_start: 0,
            has_errors: input == Input::Damaged,
            has_failed_silently: false,
            allows_unsolved: options.allow_unsolved_metas,
            refused: FxHashSet::default(),
            trail: Trail::default(),
        }
    }

    /// `site` is the place of a failure that has none.
    pub fn report(&mut self, failure: Failure, site: Span) {
        let error = match failure.0.map(|error| *error) {
            None | Some(Error { kind: ErrorKind::Internal(_), .. }) if self.has_errors => {
                let had_before = std::mem::replace(&mut self.has_failed_silently, true);
                return self.trail.record(Change::FailedSilently { had_before });
            }
            Some(Error { kind: kind @ ErrorKind::Internal(_), .. }) => Error { span: site, kind },
            Some(error) => error,
            None if self.allows_unsolved => Error { span: site, kind: ErrorKind::DependsOnHole },
            None => Error { span: site, kind: ErrorKind::Internal("a failure with no cause") },
        };
        self.trail.record(Change::Reported { had_errors: self.has_errors });
        self.has_errors |= !error.kind.is_warning();
        self.entries.push(error);
    }

    pub fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// A definition may then hold the error value, since the file is refused or unsafe anyway.
    pub fn tolerates_errors(&self) -> bool {
        self.has_errors || self.allows_unsolved
    }

    pub fn block_has_errors(&self) -> bool {
        self.entries[self.block_start..].iter().any(|error| !error.kind.is_warning())
    }

    /// Whether some work has failed silently since this was last asked.
    pub fn take_silent_failure(&mut self) -> bool {
        std::mem::take(&mut self.has_failed_silently)
    }

    /// Not under a guess.
    pub fn retract_warnings(&mut self, is_retracted: impl Fn(&Error) -> bool) {
        let is_kept = |error: &Error| !(error.kind.is_warning() && is_retracted(error));
        self.block_start = self.entries[..self.block_start].iter().filter(|error| is_kept(error)).count();
        self.entries.retain(is_kept);
    }

    /// The limit is the block's only error: the others may come of evaluation that was cut short.
    pub fn report_limit(&mut self, span: Span, exhaustion: Exhaustion) {
        self.entries.truncate(self.block_start);
        // After the first such error the budget is a spared one, which a sound declaration may well exhaust.
        if !self.entries.iter().any(|error| matches!(error.kind, ErrorKind::Limit(_))) {
            self.entries.push(Error { span, kind: ErrorKind::Limit(exhaustion) });
        }
        self.has_errors = true;
    }

    pub fn end_block(&mut self) {
        self.block_start = self.entries.len();
    }

    pub fn into_entries(self) -> Vec<Error> {
        self.entries
    }

    pub fn has_guess_reported(&self) -> bool {
        !self.trail.latest().is_empty()
    }

    pub fn begin(&mut self) {
        self.trail.begin();
    }

    pub fn keep(&mut self) {
        self.trail.keep();
    }

    pub fn undo(&mut self) {
        for change in self.trail.undo() {
            match change {
                Change::Reported { had_errors } => {
                    self.entries.pop();
                    self.has_errors = had_errors;
                }
                Change::FailedSilently { had_before } => self.has_failed_silently = had_before,
            }
        }
    }
}
