//! What is wrong with a `corec` definition before it runs.

use crate::base::Span;
use crate::core::Signature;
use crate::elab::{CorecError, Risk};
use crate::report::term::{Printer, name};
use crate::report::{Diagnostic, Kind};

pub(crate) fn corec(span: Span, error: &CorecError, signature: &Signature) -> Diagnostic {
    let refusal = |code, message: String| Diagnostic::error(Kind::Type, code, span, message);
    match error {
        CorecError::UnsafePrimitive => Diagnostic::error(
            Kind::Unsafe,
            "corec-primitive",
            span,
            "`--safe` and `--agda` refuse this primitive, as they refuse `corec`",
        )
        .note("no total function can compute it"),
        CorecError::GaussianResult(ty) => {
            let ty = Printer::new(signature, ty.names.clone()).show(&ty.term);
            refusal(
                "gaussian-result",
                format!("the `gaussian` solver gives a rational or a float, but the result is `{ty}`"),
            )
            .note("it works on `Rondeau.Rational.ℚ`, `Data.Rational.ℚ` and `Float`")
        }
        CorecError::NotAParameter(name) => {
            refusal("bad-ignoring", format!("`{name}` is not a parameter of this signature"))
        }
        CorecError::ResultDependsOnIgnored(name) => {
            refusal("bad-ignoring", format!("`{name}` cannot be ignored, because the result type depends on it"))
                .note("`res` is the result of a call with another value there")
        }
        CorecError::FinallyPatterns => {
            refusal("bad-finally", "`finally` and `after` match the arguments of a call, and nothing more".into())
                .help("move the projection or the further pattern to the right side")
        }
        CorecError::NotTraced => {
            refusal("bad-determined", "`DETERMINED` is for a `trace` or `constructor` definition of this file".into())
        }
        CorecError::Nonlinear(function) => {
            let message = format!("this equation of `{}` is not linear", name(signature, *function));
            Diagnostic::warning(Kind::Solver, "nonlinear", span, message)
                .here("its own unknown is multiplied by itself, or is a divisor")
        }
        CorecError::MayBeUndetermined { function, risk, is_refused } => {
            let report = if *is_refused { Diagnostic::error } else { Diagnostic::warning };
            let diagnostic = report(
                Kind::Solver,
                "may-be-undetermined",
                span,
                format!("`{}` may be undetermined", name(signature, *function)),
            );
            match risk {
                Risk::Inspected => diagnostic.here("this looks into a result that may not be built yet"),
                Risk::Unguarded => diagnostic.here("this may come back to its own call with no constructor on the way"),
            }
            .help("say what a repeated call gives: with `finally` clauses that do not use `res`, or by `constructor e`")
        }
    }
}
