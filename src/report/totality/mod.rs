//! Refusals for positivity, termination and productivity, and depth signatures as text.

mod cycle;
mod depths;

pub(crate) use depths::depth_signature;

use super::term::name;
use super::{Diagnostic, Kind};
use crate::core::Signature;
use crate::kernel::{Negative, Obstacle};
use crate::totality::Error;

pub(crate) fn diagnostic(error: &Error, signature: &Signature) -> Diagnostic {
    match error {
        Error::NotStrictlyPositive(negative) => not_strictly_positive(negative, signature),
        Error::UndeclaredRecursion { record, span } => {
            let message = format!("the record `{}` is recursive, but does not say how", name(signature, *record));
            Diagnostic::error(Kind::Positivity, "undeclared-recursion", *span, message).help(
                "write `inductive` before its fields if its values are finite, or `coinductive` if they need not be",
            )
        }
        Error::Loop(found) => cycle::diagnostic(found, signature),
        Error::UnproductiveUse { operator, span } => {
            let operator = name(signature, *operator);
            Diagnostic::error(
                Kind::Productivity,
                "not-productive",
                *span,
                format!("this use of `{operator}` may not be productive"),
            )
            .here("the function that it is given may observe the value that is being defined")
            .note(format!(
                "sizes are not trusted, so `{operator}` is checked at each use, with the arguments of that use"
            ))
            .help("write the function out here, or define the value by copatterns")
        }
        Error::TooComplex { function, span } => {
            let message = format!("the recursion of `{}` is too intricate to check", name(signature, *function));
            Diagnostic::error(Kind::Termination, "recursion-too-complex", *span, message)
                .help("let one argument get smaller in every call, or split the block into smaller ones")
        }
    }
}

fn not_strictly_positive(negative: &Negative, signature: &Signature) -> Diagnostic {
    let [ty, occurring, within] = [negative.ty, negative.occurring, negative.within].map(|id| name(signature, id));
    let place = match negative.obstacle {
        Obstacle::LeftOfArrow => "to the left of an arrow".to_string(),
        Obstacle::ArgumentOf(function) => {
            format!("in an argument that `{}` is not known to use strictly positively", name(signature, function))
        }
        Obstacle::ArgumentOfVariable => "in an argument of a variable, which may stand for any function".to_string(),
        Obstacle::Index => "in an index of the constructor's result".to_string(),
        Obstacle::Level => "in a universe level".to_string(),
    };
    let message = format!("`{ty}` is not strictly positive");
    let mut diagnostic = Diagnostic::error(Kind::Positivity, "not-strictly-positive", negative.span, message)
        .here(format!("in `{within}`, `{occurring}` occurs {place}"));
    if negative.occurring != negative.ty {
        diagnostic = diagnostic.note(format!("`{occurring}` and `{ty}` are defined in terms of each other"));
    }
    diagnostic.note("a value that holds a function on its own type can be applied to itself, which loops")
}
