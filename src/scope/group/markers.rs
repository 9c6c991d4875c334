//! The pragmas that mark the next declaration.

use super::Checks;
use super::gather::Gatherer;
use crate::base::{Span, stack};
use crate::scope::tree::Termination;
use crate::scope::{ErrorKind, Ignored, Unsafe};
use crate::syntax::tree::{BlockKind, Decl, DeclKind, Marker, Pragma};

impl Gatherer<'_, '_> {
    /// Whether the marker is a `CATCHALL` in its place.
    pub fn mark(&mut self, span: Span, marker: Marker, next: Option<&Decl>, checks: &mut Checks) -> bool {
        let (unsafe_word, misplaced) = match marker {
            Marker::Terminating => (Some("TERMINATING"), Ignored::TerminationPragma),
            Marker::NonTerminating => (Some("NON_TERMINATING"), Ignored::TerminationPragma),
            Marker::NoTerminationCheck => (Some("NO_TERMINATION_CHECK"), Ignored::TerminationPragma),
            Marker::Measure => (None, Ignored::TerminationPragma),
            Marker::NonCovering => (Some("NON_COVERING"), Ignored::CoveragePragma),
            Marker::CatchAll => (None, Ignored::CatchAllPragma),
            Marker::NoPositivityCheck => (Some("NO_POSITIVITY_CHECK"), Ignored::PositivityPragma),
            Marker::NoUniverseCheck => (Some("NO_UNIVERSE_CHECK"), Ignored::UniversePragma),
        };
        if let Some(word) = unsafe_word
            && self.options.safe
            && !self.options.builtin_module
        {
            self.problems.error(span, ErrorKind::Unsafe(Unsafe::Pragma(word)));
        }
        if !next.is_some_and(|next| can_carry(marker, next)) {
            self.problems.ignore(span, misplaced);
            return false;
        }
        match marker {
            Marker::Terminating => checks.termination = Termination::Asserted,
            Marker::NonTerminating | Marker::NoTerminationCheck => checks.termination = Termination::Denied,
            Marker::NonCovering => checks.non_covering = true,
            Marker::NoPositivityCheck => checks.no_positivity_check = true,
            Marker::NoUniverseCheck => checks.no_universe_check = true,
            Marker::Measure | Marker::CatchAll => {}
        }
        marker == Marker::CatchAll
    }
}

pub(super) fn marker(decl: &Decl) -> Option<Marker> {
    match &decl.kind {
        DeclKind::Pragma(pragma) => match **pragma {
            Pragma::Marker(marker) => Some(marker),
            _ => None,
        },
        _ => None,
    }
}

fn can_carry(marker: Marker, decl: &Decl) -> bool {
    let is_about_types = matches!(marker, Marker::NoPositivityCheck | Marker::NoUniverseCheck);
    match &decl.kind {
        DeclKind::Error => true,
        DeclKind::Clause(_) => !is_about_types && marker != Marker::Measure,
        _ if marker == Marker::CatchAll => false,
        DeclKind::Signature(_) | DeclKind::Unquote(_) => !is_about_types,
        DeclKind::Data(_) | DeclKind::Record(_) => is_about_types,
        DeclKind::Block(BlockKind::Mutual, inner) if !matches!(marker, Marker::NoUniverseCheck | Marker::Measure) => {
            stack::deeper(|| inner.iter().any(|decl| can_carry(marker, decl)))
        }
        _ => false,
    }
}
