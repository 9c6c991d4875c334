//! The search for a certificate of productivity. It runs the kernel's interpreter of depths, and answers that
//! interpreter's questions by reading types and by solving for signatures.

mod explain;
mod layouts;
mod summary;
mod trace;

pub(crate) use explain::depth_signature;
pub(super) use trace::consumers;

use super::Cycle;
use crate::base::{Builtin, DefId};
use crate::core::Signature;
use crate::kernel::depth::{self, GenericCall, Hypothesis, Interpreter, Layout, Member, Oracle, Partial};
use crate::kernel::eval::{Evaluator, Val, View};
use crate::kernel::termination::Gains;
use crate::kernel::{Budget, Certificate, Checked, Elim, Environment, Limits, Term};
use layouts::{Layouts, Reach};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use summary::Summaries;
use trace::Trace;

/// Steps that one attempt may take, and the more for each leaf.
const STEPS: u64 = 1_500_000;
const STEPS_PER_LEAF: u64 = 15_000;
/// Steps for reading types. The block may well loop, so this is far below the checker's limit.
const STEPS_FOR_TYPES: u64 = 2_000_000;

/// The induction hypothesis that is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attempt {
    /// The depth of a result is that of its outermost coinductive types, whose elements are whole.
    Plain,
    /// The same, but a function that gives a coinductive record will unfold only to give an element.
    Waiting,
    /// The elements have the same depth.
    Nested,
}

impl Attempt {
    pub const ALL: [Attempt; 3] = [Attempt::Plain, Attempt::Waiting, Attempt::Nested];

    /// Its failure is not merely for want of a normal form.
    pub fn explains_best(self) -> bool {
        self == Attempt::Waiting
    }
}

pub(super) struct Search<'a> {
    layouts: Layouts<'a>,
    summaries: Summaries,
    trace: Option<Trace<'a>>,
}

impl Oracle for Search<'_> {
    fn layouts(&mut self, constructor: DefId) -> Checked<Rc<[Layout]>> {
        Ok(self.layouts.constructor(constructor)?)
    }

    fn signature(interpreter: &mut Interpreter<Self>, call: GenericCall) -> Checked<depth::Signature> {
        summary::best_signature(interpreter, call)
    }

    fn apply(
        this: &mut Interpreter<Self>,
        env: &mut Vec<Partial>,
        term: &Term,
        spine: Vec<Elim<Partial>>,
    ) -> Checked<Partial> {
        if this.oracle.trace.as_ref().is_some_and(|trace| trace.covers(term)) {
            return trace::traced(this, env, term, &spine);
        }
        this.apply_head(env, term.spine().0, spine)
    }
}

fn layouts<'a>(signature: &Signature, env: &'a Environment, limits: &Limits) -> Layouts<'a> {
    let limits = Limits { steps: limits.steps.min(STEPS_FOR_TYPES), ..limits.clone() };
    Layouts::new(Evaluator::new(env, View::Everything, &limits), signature.builtin(Builtin::SizeLess))
}

fn interpreter<'a>(layouts: Layouts<'a>, view: View<'a>, limits: &Limits, steps: u64) -> Interpreter<'a, Search<'a>> {
    let budget = Budget::new(&Limits { steps, ..limits.clone() });
    Interpreter::new(layouts.ev.env, budget, view, Search { layouts, summaries: Summaries::default(), trace: None })
}

/// An interpreter that has the hypotheses of an attempt. `None` if the attempt does not apply or takes too long.
/// `given` has the arguments that are known, for a use of a fixed-point operator.
pub(super) fn prepare<'a>(
    cycle: &Cycle<'a>,
    view: View<'a>,
    attempt: Attempt,
    given: &FxHashMap<DefId, Vec<Option<Val<'a>>>>,
) -> Option<Interpreter<'a, Search<'a>>> {
    let steps = STEPS + STEPS_PER_LEAF * cycle.graph.bodies.len() as u64;
    let mut interpreter = interpreter(layouts(cycle.signature, cycle.env, cycle.limits), view, cycle.limits, steps);
    let mut applies = false;
    for &function in cycle.functions {
        let layouts = &mut interpreter.oracle.layouts;
        let (arguments, ty) = layouts.telescope(function, given.get(&function).map_or(&[], Vec::as_slice)).ok()?;
        let outermost = layouts.of_type(&ty, Reach::Outermost).ok()?;
        let result =
            if attempt == Attempt::Nested { layouts.of_type(&ty, Reach::Throughout).ok()? } else { outermost.clone() };
        let waits = attempt == Attempt::Waiting && result.head().is_some_and(|head| cycle.env.is_coinductive(head));
        applies |= match attempt {
            Attempt::Plain => result != Layout::Whole,
            Attempt::Waiting => waits,
            Attempt::Nested => result != outermost,
        };
        let hypothesis = Hypothesis { function, arity: arguments.len() as u32, result, waits };
        let member = Member::new(
            &Evaluator::new(cycle.env, View::Everything, cycle.limits),
            hypothesis,
            &mut interpreter.oracle,
        )
        .ok()?;
        interpreter.members.insert(function, Rc::new(member));
    }
    applies.then_some(interpreter)
}

/// The best certificate for one attempt, and the gains that it bears out.
pub(super) fn search(cycle: &Cycle, attempt: Attempt) -> Option<(Certificate, Gains)> {
    let barriers = cycle.env.seen_by(cycle.functions);
    let mut interpreter = prepare(cycle, View::Past(&barriers), attempt, &FxHashMap::default())?;
    let gains = interpreter.gains(cycle.graph, |_, _| Partial::Whole).ok()?;
    let hypotheses = cycle.functions.iter().map(|id| interpreter.members[id].hypothesis.clone()).collect();
    let Search { layouts, summaries, .. } = interpreter.oracle;
    Some((Certificate { hypotheses, layouts: layouts.chosen(), claims: summaries.claims() }, gains))
}

pub(super) fn has_coinductive_result(cycle: &Cycle, function: DefId) -> bool {
    let mut layouts = layouts(cycle.signature, cycle.env, cycle.limits);
    let layout = layouts.telescope(function, &[]).and_then(|(_, ty)| layouts.of_type(&ty, Reach::Outermost));
    layout.is_ok_and(|layout| layout != Layout::Whole)
}
