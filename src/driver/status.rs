//! How a run ends.

use crate::report::{Diagnostic, Kind};

/// The outcome of a command. With several files, it is the last of theirs in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// Success.
    Ok,
    /// Out of fuel, or past a stated limit.
    Limit,
    /// The input uses a feature that is not supported.
    Unsupported,
    /// Wrong usage, or a file that cannot be read.
    Usage,
    /// The input is rejected, a solver reports an error, or evaluators disagree.
    Rejected,
    /// A fault of `rondeau` itself.
    Internal,
}

impl Status {
    /// The exit status of the process.
    pub fn code(self) -> u8 {
        match self {
            Status::Ok => 0,
            Status::Rejected => 1,
            Status::Usage => 2,
            Status::Unsupported => 3,
            Status::Limit => 4,
            Status::Internal => 70,
        }
    }

    pub(crate) fn of(diagnostic: &Diagnostic) -> Status {
        match (&*diagnostic.code, diagnostic.kind) {
            _ if !diagnostic.is_error() => Status::Ok,
            ("internal-error", _) => Status::Internal,
            ("unreadable-file", _) => Status::Usage,
            (_, Kind::Unsupported) => Status::Unsupported,
            (_, Kind::Limit) => Status::Limit,
            _ => Status::Rejected,
        }
    }

    /// The error that stands first in the text decides, since the later ones may only follow from it.
    pub(crate) fn of_file(diagnostics: &[Diagnostic]) -> Status {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let first = errors.min_by_key(|error| error.primary.as_ref().map(|label| label.span.start));
        first.map_or(Status::Ok, Status::of)
    }
}

impl From<Status> for std::process::ExitCode {
    fn from(status: Status) -> std::process::ExitCode {
        status.code().into()
    }
}
