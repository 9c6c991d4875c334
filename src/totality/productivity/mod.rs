//! Productivity beyond guardedness.
//!
//! The depth of a value is how many observations it is sure to answer. Each recursive call gets an
//! unknown depth, and its clause is run on such partial values, through the bodies of the functions
//! that it uses. That gives the *gain* of the call: to answer `d` observations, the clause asks at
//! most `d - gain` of it. Gains then stand in for guardedness in the size-change check.

mod depth;
mod interpreter;
mod layout;
mod shaping;
mod signatures;
mod summary;
mod trace;
mod unfold;
mod value;

pub(crate) use signatures::depth_signature;
pub(super) use signatures::{mark_coinduction, store_signatures};

use super::termination::{Body, Call, Gains, projections};
use super::{Consumer, address};
use crate::base::DefId;
use crate::core::{Budget, Depth, Elim, Evaluator, Field, Needs, Offset, Shape, Signature, Source, Val, View};
use interpreter::{Interpreter, Member};
use layout::{Fit, Layout, Layouts, Reach};
use rustc_hash::FxHashMap;
use shaping::Component;
use std::rc::Rc;
use trace::Trace;
use value::Value;

/// Steps that one attempt may take, and the more for each clause.
const STEPS: u64 = 500_000;
const STEPS_PER_CLAUSE: u64 = 5_000;

/// The induction hypothesis that is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attempt {
    /// The depth of a result is that of its outermost coinductive types, whose elements are whole.
    Plain,
    /// The same, but a function that gives a coinductive record will unfold only to give an element.
    Patient,
    /// The elements have the same depth.
    Nested,
}

impl Attempt {
    pub const ALL: [Attempt; 3] = [Attempt::Plain, Attempt::Patient, Attempt::Nested];

    /// Its failure is not merely for want of a normal form.
    pub fn explains_best(self) -> bool {
        self == Attempt::Patient
    }
}

pub(super) struct Verdict {
    pub gains: Gains,
    /// The gains hold only if these functions get this `Facts::waits_past`.
    pub patient: Vec<(DefId, Box<[Field]>)>,
}

/// Functions that reach one another.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    /// It sees everything.
    pub signature: &'a Signature,
    pub budget: &'a Budget,
    /// What the functions see.
    pub view: &'a View,
    pub bodies: &'a [Body],
    /// No two share a node.
    pub calls: &'a [Call<'a>],
    /// The arguments that are known, for a use of a fixed-point operator.
    pub given: &'a FxHashMap<DefId, Vec<Option<Val>>>,
}

/// `None` if the attempt does not apply or takes too long.
pub(super) fn analyse(problem: Problem, attempt: Attempt) -> Option<Verdict> {
    let Problem { bodies, calls, .. } = problem;
    let mut interpreter = prepare(problem, attempt)?;
    let mut gains = Vec::with_capacity(calls.len());
    for own_calls in calls.chunk_by(|first, second| first.body == second.body) {
        let slack = interpreter.clause(&bodies[own_calls[0].body]);
        for site in gains.len() as u32..(gains.len() + own_calls.len()) as u32 {
            gains.push(match slack.offset(Source::Call(site)) {
                _ if !interpreter.reached.contains(&site) => None,
                Some(Offset::Lost) => None,
                Some(Offset::By(gain)) => Some(gain),
                None => Some(i32::from(i16::MAX)),
            });
        }
    }
    let patient = interpreter.members.iter().filter_map(|(id, member)| Some((*id, member.waits_past.clone()?)));
    (!interpreter.is_exhausted()).then(|| Verdict { gains, patient: patient.collect() })
}

/// What observes the result of one call, innermost first.
pub(super) fn consumers(problem: Problem, attempt: Attempt, call: usize) -> Vec<Consumer> {
    let Some(mut interpreter) = prepare(problem, attempt) else { return Vec::new() };
    let body = &problem.bodies[problem.calls[call].body];
    interpreter.trace = Some(Trace::new(call as u32, &body.term));
    interpreter.clause(body);
    interpreter.trace.map(|trace| trace.consumers).unwrap_or_default()
}

pub(super) fn has_coinductive_result(signature: &Signature, budget: &Budget, function: DefId) -> bool {
    budget.refill();
    Layouts::new(Evaluator::new(signature, budget)).function(function, &[], Reach::Outermost).result != Layout::Whole
}

fn prepare(problem: Problem, attempt: Attempt) -> Option<Interpreter> {
    let Problem { signature, budget, view, bodies, calls, given } = problem;
    let mut interpreter = Interpreter::new(signature, budget, view, STEPS + STEPS_PER_CLAUSE * bodies.len() as u64);
    let mut applies = false;
    for function in bodies.iter().map(|body| body.function) {
        if interpreter.members.contains_key(&function) {
            continue;
        }
        let layouts = &mut interpreter.layouts;
        let reach = if attempt == Attempt::Nested { Reach::Throughout } else { Reach::Outermost };
        let layout = layouts.function(function, given.get(&function).map_or(&[], Vec::as_slice), reach);
        let record = layout.result.head().filter(|&head| attempt == Attempt::Patient && layouts.is_coinductive(head));
        let waits_past = record.map(|record| layouts.lazy_fields(record));
        applies |= match attempt {
            Attempt::Plain => layout.result != Layout::Whole,
            Attempt::Patient => waits_past.is_some(),
            Attempt::Nested => layout.result != layouts.of_type(&layout.result_type, Reach::Outermost),
        };
        interpreter.members.insert(function, Rc::new(Member { layout, waits_past }));
    }
    interpreter.sites = calls.iter().map(|call| address(call.head)).zip(0..).collect();
    applies.then_some(interpreter)
}

impl Interpreter<'_> {
    /// A depth that the function has as far as this clause goes, in terms of the clause's calls.
    fn clause(&mut self, body: &Body) -> Depth {
        let member = self.members[&body.function].clone();
        let (mut shape, mut needs) = self.scoped(|this| {
            let value = this.eval(&mut vec![Value::Whole; body.size.position()], &body.term);
            this.shape_of(&value)
        });
        if let (Some(lazy), Some(head)) = (&member.waits_past, member.layout.result.head())
            && projections(&body.patterns).all(|field| lazy.contains(&field))
        {
            // The clause applies only under one more observation.
            let parameters = vec![Shape::Whole; self.layouts.parameter_count(head).unwrap_or(0)];
            let observed = Shape::typed(head, std::mem::take(&mut needs).0.plus(1), parameters, false);
            shape = shape.either(&observed, &mut needs);
        }
        let arity = member.layout.arguments.len();
        if body.patterns.len() < arity || projections(&body.patterns[..arity]).next().is_some() {
            needs.add_whole(&shape);
            return needs.0;
        }
        for pattern in body.patterns[arity..].iter().rev() {
            (shape, needs) = match pattern {
                Elim::Apply(..) => (Shape::function(shape), needs),
                Elim::Project(field) => self.with_field(*field, shape, needs),
            };
        }
        let mut fit = Fit { depth: Depth::default(), parameters: Vec::new() };
        member.layout.result.admit(&shape, &mut fit, &mut needs);
        // The needs hold even if no observation is made.
        fit.depth.lower(&needs.0, Offset::By(0));
        fit.depth
    }

    /// The shape of a record with this field, and with whole ones in the other places.
    fn with_field(&mut self, field: Field, shape: Shape, mut needs: Needs) -> (Shape, Needs) {
        let Some(record) = self.record_of(field) else {
            needs.add_whole(&shape);
            return (Shape::Whole, needs);
        };
        let component = Component { position: field.position as usize, shape, needs };
        self.scoped(|this| this.assemble(record.constructor, vec![component]))
    }
}
