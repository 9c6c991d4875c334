//! From the scoped tree to core. It is not built yet, so it refuses all that needs a type.

use crate::base::{DefId, Options, SectionId, Span};
use crate::core::{Signature, Term};
use crate::scope::tree;
use std::time::Duration;

pub(crate) struct Error {
    pub span: Span,
}

pub(crate) struct Checked {
    pub signature: Signature,
    pub errors: Vec<Error>,
    pub timings: Vec<(DefId, Duration)>,
}

pub(crate) struct Closed {
    pub signature: Signature,
    pub term: Term,
    pub ty: Term,
}

fn refuse(span: Span, signature: Signature) -> Checked {
    Checked { signature, errors: vec![Error { span }], timings: Vec::new() }
}

pub(crate) fn check_file(_: &tree::File, signature: Signature, _: &Options) -> Checked {
    refuse(Span::default(), signature)
}

#[allow(clippy::result_large_err)]
pub(crate) fn check_expression(
    expr: &tree::Expr,
    _: SectionId,
    signature: Signature,
    _: &Options,
) -> Result<Closed, Checked> {
    Err(refuse(expr.span, signature))
}
