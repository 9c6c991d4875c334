//! Termination and productivity, by the size-change principle.
//!
//! Each leaf of a case tree is read in its case, so its patterns and its calls are the very values that compute. Each
//! call gets a matrix, which says by how much each argument is smaller than each pattern. One more measure counts the
//! observations that are asked of the result, and falls by the *gain* of the call. Functions that call one another are
//! admitted if every infinite chain of calls would make some measure fall for ever.
//!
//! The gain is that of a certificate, if there is one; see `depth`. Otherwise it is the number of *guards* among the
//! copatterns, less those on the call, provided that only constructors and binders stand around the call.

mod calls;
mod order;
mod size_change;
mod without_k;

pub(crate) use calls::{Body, Call, Surrounding};
pub(crate) use order::{Atom, Norm, Order, Part};
pub(crate) use size_change::{Edge, Failure, OBSERVATIONS, Precision};

use super::*;
use crate::base::graph::Components;
use size_change::{Descent, Matrix};

/// How far the gains of a certificate are counted.
const GAIN_PRECISION: i32 = 64;

/// How many observations each call saves; `None` if it may take any number.
pub(crate) type Gains = Vec<Option<i32>>;

pub(crate) type Verdict = Result<(), Failure>;

/// The calls among functions that all reach one another.
#[derive(Clone)]
pub(crate) struct CallGraph {
    pub members: FxHashMap<DefId, usize>,
    /// The leaves that have a call.
    pub bodies: Vec<Body>,
    /// In the order of the bodies.
    pub calls: Vec<Call>,
}

/// The sets of functions that name one another, callees first. A function that is exempt from the check is in none.
pub(super) fn cycles(env: &Environment, limits: &Limits, block: &[DefId]) -> Judged<Vec<Vec<DefId>>> {
    let is_checked = |id: &DefId| {
        let exemptions = [Assumption::Terminating, Assumption::Sized];
        env.declaration(*id).is_some_and(|it| {
            it.as_function().is_some() && !it.is_partial() && !exemptions.iter().any(|exemption| it.assumes(*exemption))
        })
    };
    let functions: Vec<DefId> = block.iter().copied().filter(is_checked).collect();
    let (members, mut edges): (FxHashMap<_, _>, _) = (functions.iter().zip(0..).collect(), Vec::new());
    for (caller, &def) in functions.iter().enumerate() {
        let budget = Budget::new(limits);
        for leaf in env.declaration(def).and_then(|it| it.as_function()).into_iter().flat_map(|it| it.leaves()) {
            let walked = budget.walk(&leaf.body, 0, &mut |term, _| {
                if let Term::Def(callee, _) = term {
                    edges.extend(members.get(callee).map(|&callee| (caller, callee)));
                }
            });
            walked.map_err(|limit| Rejection { def, reason: Reason::Limit(limit) })?;
        }
    }
    let components = Components::new(functions.len(), edges);
    Ok(components.cyclic().map(|cycle| cycle.iter().map(|&position| functions[position]).collect()).collect())
}

impl Environment {
    /// `♭`, and the recursive fields of coinductive records.
    pub fn is_guard(&self, field: Field) -> bool {
        let is_recursive =
            || self.get(field.record).is_some_and(|it| it.facts.recursive_fields.contains(&field.position));
        self.is_coinductive(field.record) && (self.is_builtin(field.record, Builtin::Infinity) || is_recursive())
    }

    pub fn guards<T>(&self, elims: &[Elim<T>]) -> u32 {
        projections(elims).filter(|&field| self.is_guard(field)).count() as u32
    }
}

impl CallGraph {
    pub fn of(env: &Environment, limits: &Limits, functions: &[DefId]) -> Judged<CallGraph> {
        let members = functions.iter().copied().zip(0..).collect();
        let mut graph = CallGraph { members, bodies: Vec::new(), calls: Vec::new() };
        for &def in functions {
            calls::read_function(env, limits, def, &mut graph).map_err(|reason| Rejection { def, reason: *reason })?;
        }
        Ok(graph)
    }

    /// The gains by guardedness.
    pub fn guardedness(&self, env: &Environment, rules: &Rules) -> Gains {
        let gain = |call: &Call| {
            let body = &self.bodies[call.body];
            let counts = rules.guardedness && call.under.is_none() && (!rules.without_k || body.has_rigid_result);
            counts.then(|| env.guards(&body.patterns) as i32 - env.guards(&call.elims) as i32)
        };
        self.calls.iter().map(gain).collect()
    }

    /// Every cycle must descend in the size of its arguments, or every cycle in their height.
    pub fn check(&self, budget: &Budget, rules: &Rules, gains: &Gains, source: GainSource) -> Limited<Verdict> {
        let observations = if source == GainSource::Depths { GAIN_PRECISION } else { rules.precision() };
        let precision = Precision { observations, arguments: rules.precision() };
        let order = |norm| Order { budget, norm, precision: precision.arguments };
        let check = |norm| Ok(size_change::check(&self.edges(order(norm), rules, gains, precision)?, precision));
        let by_size = check(Norm::Size)?;
        Ok(if by_size.is_ok() || check(Norm::Height)?.is_ok() { Ok(()) } else { by_size })
    }

    pub fn edges(&self, order: Order, rules: &Rules, gains: &Gains, precision: Precision) -> Limited<Vec<Edge>> {
        let edge = |(call, gain): (&Call, &Option<i32>)| {
            let body = &self.bodies[call.body];
            let patterns = if rules.without_k { &body.patterns_without_k } else { &body.patterns };
            let mut descents = Vec::from_iter(gain.map(|by| Descent { from: OBSERVATIONS, to: OBSERVATIONS, by }));
            for (from, pattern) in (OBSERVATIONS + 1..).zip(patterns) {
                for (to, elim) in (OBSERVATIONS + 1..).zip(&call.elims) {
                    // A hole passes for small only in its own place, where the function then gets stuck on it.
                    if !(to != from && call.callee == body.function && matches!(elim, Elim::Apply(Part::Hole))) {
                        descents.extend(order.compare(elim, pattern)?.map(|by| Descent { from, to, by }));
                    }
                }
            }
            let (caller, callee) = (self.members[&body.function], self.members[&call.callee]);
            Ok(Edge { caller, callee, matrix: Matrix::new(descents, precision) })
        };
        self.calls.iter().zip(gains).map(edge).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GainSource {
    Guardedness,
    Depths,
}
