//! From calls to call matrices.

use super::calls::{Body, Call, is_guard, projections};
use super::order::{Norm, Order, Part, is_hole};
use super::without_k::Masks;
use crate::base::{DefId, Options, Relevance};
use crate::core::{Budget, Elim, Evaluator, Level, Pattern, Signature, Term};
use crate::totality::size_change::{self, Descent, Edge, Failure, Matrix, OBSERVATIONS, Precision};
use rustc_hash::FxHashMap;

/// How far the productivity analysis counts observations.
const OBSERVATION_PRECISION: i32 = 64;

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub guardedness: bool,
    pub without_k: bool,
    pub ignores_forced: bool,
    pub precision: i32,
}

impl Rules {
    pub fn of(options: &Options) -> Rules {
        let precision = options.termination_depth.unwrap_or(1).clamp(1, 1000) as i32 - 1;
        Rules {
            guardedness: options.guardedness,
            without_k: options.without_k,
            ignores_forced: options.no_forced_argument_recursion,
            precision,
        }
    }
}

/// The calls among functions that all reach one another.
pub(super) struct CallGraph<'a> {
    pub signature: &'a Signature,
    pub budget: &'a Budget,
    pub members: &'a FxHashMap<DefId, usize>,
    pub bodies: &'a [Body],
    pub calls: Vec<Call<'a>>,
    /// What is known of the arguments beyond what is written. It may be empty.
    pub parts: &'a [Vec<Option<Level>>],
}

/// How many observations each call saves; `None` if it may take any number.
pub(in crate::totality) type Gains = Vec<Option<i32>>;

impl CallGraph<'_> {
    /// `gains` stands in for Agda's guardedness. A failure is that of the first norm.
    pub fn check(&self, rules: Rules, gains: Option<&Gains>) -> Result<(), Failure> {
        let observations = if gains.is_some() { OBSERVATION_PRECISION } else { rules.precision };
        let precision = Precision { observations, arguments: rules.precision };
        let check = |norm| size_change::check(&self.edges(rules, norm, gains, precision), precision);
        check(Norm::Size).or_else(|failure| check(Norm::Height).map_err(|_| failure))
    }

    pub fn edges(&self, rules: Rules, norm: Norm, gains: Option<&Gains>, precision: Precision) -> Vec<Edge> {
        let evaluator = Evaluator::new(self.signature, self.budget);
        let mut masks: FxHashMap<DefId, Masks> = FxHashMap::default();
        let mut edges = Vec::with_capacity(self.calls.len());
        for calls in self.calls.chunk_by(|first, second| first.body == second.body) {
            let body = &self.bodies[calls[0].body];
            self.budget.refill();
            let part = |pattern: &_| {
                let mut part = Part::of(self.signature, pattern, body.size);
                part.ignore_forced(evaluator, rules.ignores_forced);
                part
            };
            let mut patterns: Vec<Elim<Part>> = body.patterns.iter().map(|pattern| pattern.map(part)).collect();
            for (part, pattern) in patterns.iter_mut().zip(&body.patterns) {
                if let (Elim::Apply(info, part), Some(Pattern::Dot(_))) = (part, pattern.argument())
                    && info.relevance != Relevance::Relevant
                {
                    *part = Part::Masked;
                }
            }
            let mut guard_counts = true;
            if rules.without_k {
                let masks = masks.entry(body.function).or_insert_with(|| Masks::of(evaluator, body.function));
                masks.apply(evaluator, body.function, &mut patterns);
                guard_counts = masks.result;
            }
            for call in calls {
                let gain = match gains {
                    Some(gains) => gains[edges.len()],
                    None => self.guardedness(rules, call).filter(|_| guard_counts),
                };
                let (signature, size, binders) = (self.signature, body.size, call.binders);
                let order = Order { signature, norm, precision: rules.precision, size, binders };
                let mut descents = Vec::from_iter(gain.map(|by| Descent { from: OBSERVATIONS, to: OBSERVATIONS, by }));
                for (from, pattern) in (OBSERVATIONS + 1..).zip(&patterns) {
                    // A hole passes for small only in its own place, where the function then gets stuck on it.
                    let is_astray = |to, elim: &Elim<Term>| {
                        to != from
                            && call.callee == body.function
                            && elim.argument().is_some_and(|it| is_hole(signature, it))
                    };
                    let row = (OBSERVATIONS + 1..).zip(call.elims).filter(|(to, elim)| !is_astray(*to, elim));
                    descents.extend(
                        row.filter_map(|(to, elim)| Some(Descent { from, to, by: order.compare(elim, pattern)? })),
                    );
                    let parts = (OBSERVATIONS + 1..).zip(self.parts.get(edges.len()).into_iter().flatten());
                    let descent = |(to, level): (_, &Option<Level>)| {
                        Some(Descent { from, to, by: order.below((*level)?, pattern.argument()?)? })
                    };
                    descents.extend(parts.filter_map(descent));
                }
                let (caller, callee) = (self.members[&body.function], self.members[&call.callee]);
                edges.push(Edge { caller, callee, matrix: Matrix::new(descents, precision) });
            }
        }
        edges
    }

    /// Agda's rule: under constructors and λ alone, the guards on the left less those on the call.
    pub fn guardedness(&self, rules: Rules, call: &Call) -> Option<i32> {
        let given = self.guards(&self.bodies[call.body].patterns) as i32;
        call.under.is_none().then(|| if rules.guardedness { given - self.guards(call.elims) as i32 } else { 0 })
    }

    pub fn guards<T>(&self, elims: &[Elim<T>]) -> u32 {
        projections(elims).filter(|&field| is_guard(self.signature, field)).count() as u32
    }
}
