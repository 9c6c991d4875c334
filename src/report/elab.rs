//! The errors of elaboration.

use super::Diagnostic;
use crate::core::Signature;
use crate::elab::Error;

pub(crate) fn diagnostic(error: &Error, _: &Signature) -> Diagnostic {
    Diagnostic::unsupported(error.span, "type checking")
}
