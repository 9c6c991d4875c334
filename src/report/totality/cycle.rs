//! A cycle of calls that is not seen to end, or to yield.

use crate::core::{Origin, Signature};
use crate::report::term::name;
use crate::report::{Diagnostic, Kind};
use crate::totality::{Arguments, Circumstance, Consumer, Fault, Loop, Observer};

/// Steps of a cycle that are shown.
const LONGEST_CYCLE: usize = 8;

pub(super) fn diagnostic(found: &Loop, signature: &Signature) -> Diagnostic {
    let (mut diagnostic, repair) = match &found.fault {
        Fault::NoDescent(arguments) => no_descent(found, *arguments, signature),
        Fault::Unproductive { given, consumers } => unproductive(found, *given, consumers, signature),
    };
    let is_written = |id| matches!(origin(signature, id), Some(Origin::Named | Origin::Where { .. }));
    let others = found.calls.iter().filter(|call| call.span != found.culprit.span && is_written(call.callee));
    for call in others.take(LONGEST_CYCLE / 2) {
        diagnostic = diagnostic.label(call.span, "the cycle passes through this call");
    }
    diagnostic = diagnostic.note(format!("the cycle of calls: {}", route(found, signature)));
    match found.circumstance {
        None => diagnostic.help(repair),
        Some(Circumstance::NoGuardedness) => diagnostic
            .here("no argument of this call gets smaller, and corecursion is not switched on")
            .help("corecursion needs `{-# OPTIONS --guardedness #-}` at the top of the file"),
        Some(Circumstance::AgdaDialect) => diagnostic
            .note("under `--agda`, only constructors may stand between a copattern and a corecursive call")
            .help("without `--agda`, a function that looks no deeper than it yields may stand there too"),
        Some(Circumstance::WithoutK) => diagnostic
            .note("under `--without-K`, structure counts only where the signature shows a data type or a record")
            .help("give the argument that gets smaller a type that does not rest on matching `refl`"),
        Some(Circumstance::Depth(depth)) => {
            diagnostic.help(format!("`--termination-depth={depth}` counts constructors far enough to accept this"))
        }
        Some(Circumstance::Sizes) => diagnostic
            .note("sizes are not trusted: `∞` is smaller than itself, so induction on sizes proves anything")
            .help(repair),
    }
}

fn origin(signature: &Signature, id: crate::base::DefId) -> Option<Origin> {
    Some(signature.def(id)?.as_function()?.origin)
}

fn route(found: &Loop, signature: &Signature) -> String {
    let stop = |id| match origin(signature, id) {
        Some(Origin::With { .. }) => "with".to_string(),
        Some(Origin::Lambda { .. }) => "λ".to_string(),
        Some(Origin::Sharp { .. }) => "♯".to_string(),
        _ => name(signature, id),
    };
    let mut stops: Vec<String> = found.calls.iter().take(LONGEST_CYCLE).map(|call| stop(call.caller)).collect();
    if found.calls.len() > LONGEST_CYCLE {
        stops.push("…".to_string());
    }
    stops.extend(stops.first().cloned());
    stops.join(" → ")
}

fn no_descent(found: &Loop, arguments: Arguments, signature: &Signature) -> (Diagnostic, String) {
    let general =
        "recurse on a part of a pattern, or add an argument that gets smaller, such as fuel or an `Acc` proof";
    let (label, repair) = match arguments {
        Arguments::NoneSmaller => ("no argument of this call is seen to get smaller".to_string(), general),
        Arguments::Observed(field) => (
            format!("`{}` observes a coinductive value, and what it gives is no smaller", name(signature, field)),
            "recurse on fuel, or give a coinductive result, such as a `Delay`",
        ),
        Arguments::PartOfScrutinee => (
            "an argument is smaller than what was matched here, but not than the function's own".to_string(),
            "match on the function's argument in its clauses, and pass a part of that",
        ),
        Arguments::Undone => {
            ("around the cycle, what gets smaller in one place is lost in another".to_string(), general)
        }
    };
    let message = format!("`{}` may not terminate", name(signature, found.culprit.caller));
    (Diagnostic::error(Kind::Termination, "may-not-terminate", found.culprit.span, message).here(label), repair.into())
}

fn observations(count: u32) -> String {
    match count {
        1 => "one observation".to_string(),
        _ => format!("{count} observations"),
    }
}

fn unproductive(found: &Loop, given: u32, consumers: &[Consumer], signature: &Signature) -> (Diagnostic, String) {
    let observer = |consumer: &Consumer| match consumer.what {
        Observer::Field(id) | Observer::Function(id, _) => match origin(signature, id) {
            Some(Origin::With { .. }) => "the `with`".to_string(),
            Some(Origin::Lambda { .. }) => "the pattern λ".to_string(),
            _ => format!("`{}`", name(signature, id)),
        },
        Observer::Variable => "a function of which nothing is known".to_string(),
        Observer::Element => "an element".to_string(),
    };
    let sides = if found.calls.len() == 1 { "the left side gives" } else { "the left sides give" };
    let gives = match given {
        0 => format!("{sides} none"),
        1 => format!("{sides} only one"),
        _ => format!("{sides} only {given}"),
    };
    let unbounded = consumers.iter().find(|consumer| consumer.takes.is_none());
    let (label, repair) = match unbounded {
        Some(Consumer { what: Observer::Element, .. }) => (
            "the result of this call is stored as an element, where a finished value is due".to_string(),
            "define the element first, outside the cycle".to_string(),
        ),
        Some(consumer) if found.circumstance == Some(Circumstance::AgdaDialect) => {
            (format!("this call is not guarded, because it is passed to {}", observer(consumer)), String::new())
        }
        Some(consumer @ Consumer { what: Observer::Variable, .. }) => (
            format!("this call is passed to {}, which may take any number of observations", observer(consumer)),
            "put the definition of that function in its place, or pass it only finished values".to_string(),
        ),
        Some(consumer) => (
            format!("{} may take any number of observations of this call", observer(consumer)),
            format!(
                "move the call out of {}, or use a function that looks no deeper than it yields",
                observer(consumer)
            ),
        ),
        None if consumers.is_empty() && given == 0 => (
            "nothing delays this call, and no argument gets smaller".to_string(),
            "put the call under `♯` or a copattern, as in `f .tail = …` or `later λ where .force → …`".to_string(),
        ),
        None if consumers.is_empty() => (
            format!("the cycle takes as many observations of this call as it gives, and {gives}"),
            "define one more observation before this call is needed".to_string(),
        ),
        None => {
            let mut names: Vec<String> = consumers.iter().map(observer).collect();
            names.dedup();
            let verb = if names.len() == 1 { "takes" } else { "take" };
            let taken: u32 = consumers.iter().filter_map(|consumer| consumer.takes).sum();
            let missing = (taken + 1).saturating_sub(given).max(1);
            (
                format!("{} {verb} {} of this call, and {gives}", names.join(" and "), observations(taken)),
                format!("a cycle must give more than it takes: define {missing} more before this call is needed"),
            )
        }
    };
    let message = format!("`{}` may not be productive", name(signature, found.culprit.caller));
    (Diagnostic::error(Kind::Productivity, "not-productive", found.culprit.span, message).here(label), repair)
}
