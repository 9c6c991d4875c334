//! What lies around the kernel's checks of totality: the search for certificates of productivity, the stand-ins for
//! sized types, and the account of a refusal. Nothing here is trusted. `docs/totality.md` states the rules.
//!
//! May use `base`, `kernel` and `core`.

mod blame;
mod error;
mod search;
mod sized;

pub(crate) use error::*;
pub(crate) use search::depth_signature;
pub(crate) use sized::check_uses;

use crate::base::{DefId, Dialect, Options, Span};
use crate::core::{Conditional, Origin, Signature};
use crate::kernel::termination::{CallGraph, Failure, GainSource, Gains};
use crate::kernel::{Block, Budget, Certificate, Environment, Limited, Limits, NotPositive, Reason, Rejection, Rules};
use search::Attempt;

/// What a block needs in order to pass the checks of totality, and where it cannot.
#[derive(Default)]
pub(crate) struct Findings {
    pub certificates: Vec<Certificate>,
    /// The functions that pass only by a stand-in for sizes.
    pub sized: Vec<DefId>,
    /// Those among them whose uses must each be checked.
    pub operators: Vec<(DefId, Conditional)>,
    pub refused: Vec<DefId>,
    pub errors: Vec<Error>,
}

/// Functions that reach one another.
#[derive(Clone, Copy)]
struct Cycle<'a> {
    /// Its own kernel environment is not to be read: `env` has the block.
    signature: &'a Signature,
    env: &'a Environment,
    limits: &'a Limits,
    functions: &'a [DefId],
    graph: &'a CallGraph,
}

/// Why a cycle is productive, or why it is not.
enum Evidence {
    /// The kernel sees it unaided.
    Plain,
    Depths(Certificate),
    /// Under sized types: an argument falls once the calls are followed into helpers.
    SizedDescent,
    /// Under sized types: it is a fixed-point operator.
    Operator(DefId, Conditional),
    Lacking(Error),
}

pub(crate) fn examine(
    signature: &mut Signature,
    options: &Options,
    limits: &Limits,
    block: &Block,
) -> Result<Findings, Rejection> {
    let mut env = std::mem::replace(&mut signature.kernel, Environment::alone(signature.own.id, Rules::default()));
    let findings = env.survey(block, limits, |env, survey| {
        let mut findings = Findings::default();
        findings.errors.extend(survey.not_positive.into_iter().map(|fault| not_positive(signature, fault)));
        for functions in &survey.cycles {
            let graph = &CallGraph::of(env, limits, functions)?;
            let evidence = Cycle { signature, env, limits, functions, graph }.evidence(options);
            match evidence.map_err(|limit| Rejection { def: functions[0], reason: Reason::Limit(limit) })? {
                Evidence::Plain => {}
                Evidence::Depths(certificate) => findings.certificates.push(certificate),
                Evidence::SizedDescent => findings.sized.extend(functions),
                Evidence::Operator(operator, condition) => {
                    findings.sized.extend(functions);
                    findings.operators.push((operator, condition));
                }
                Evidence::Lacking(error) => {
                    findings.refused.extend(functions);
                    findings.errors.push(error);
                }
            }
        }
        Ok(findings)
    });
    signature.kernel = env;
    findings?
}

fn not_positive(signature: &Signature, fault: NotPositive) -> Error {
    match fault {
        NotPositive::UndeclaredRecursion(record) => {
            Error::UndeclaredRecursion { record, span: span_of(signature, record) }
        }
        NotPositive::Negative(mut negative) => {
            negative.within = negative.field.and_then(|it| signature.field(it)).map_or(negative.within, |it| it.def);
            // Unfolding can bring in a name from elsewhere in the block, but never from another file.
            if negative.span == Span::default() {
                negative.span = span_of(signature, negative.within);
            }
            Error::NotStrictlyPositive(negative)
        }
    }
}

fn span_of(signature: &Signature, id: DefId) -> Span {
    signature.def(id).map(|def| def.span).unwrap_or_default()
}

fn origin(signature: &Signature, id: DefId) -> Option<Origin> {
    Some(signature.def(id)?.as_function()?.origin)
}

/// The user wrote its name.
fn is_written(signature: &Signature, id: DefId) -> bool {
    matches!(origin(signature, id), Some(Origin::Named | Origin::Where { .. }))
}

impl Cycle<'_> {
    fn check(&self, rules: &Rules, gains: &Gains, source: GainSource) -> Limited<Result<(), Failure>> {
        self.graph.check(&Budget::new(self.limits), rules, gains, source)
    }

    fn check_guarded(&self, rules: &Rules) -> Limited<Result<(), Failure>> {
        self.check(rules, &self.graph.guardedness(self.env, rules), GainSource::Guardedness)
    }

    /// One rule decides: the size-change check, with the gains of guardedness or of some certificate. Sizes stand in
    /// only where no such gains exist.
    fn evidence(&self, options: &Options) -> Limited<Evidence> {
        let (rules, is_native) = (self.env.rules(), options.dialect == Dialect::Rondeau);
        let mut refutation = match self.check_guarded(rules)? {
            Ok(()) => return Ok(Evidence::Plain),
            Err(Failure::Cycle(calls)) => blame::Refutation { calls, depths: None },
            Err(Failure::TooManyCycles) => {
                let function = self.functions[0];
                return Ok(Evidence::Lacking(Error::TooComplex { function, span: span_of(self.signature, function) }));
            }
        };
        for attempt in if is_native && (options.guardedness || options.sized_types) { &Attempt::ALL[..] } else { &[] } {
            let Some((certificate, gains)) = search::search(self, *attempt) else { continue };
            match self.check(rules, &gains, GainSource::Depths)? {
                Ok(()) => return Ok(Evidence::Depths(certificate)),
                Err(Failure::Cycle(calls)) if attempt.explains_best() || refutation.depths.is_none() => {
                    refutation = blame::Refutation { calls, depths: Some((*attempt, gains)) };
                }
                Err(_) => {}
            }
        }
        let by_sizes = if is_native && options.sized_types { sized::evidence(self)? } else { None };
        by_sizes.map_or_else(|| blame::explain(self, options, refutation).map(Evidence::Lacking), Ok)
    }
}
