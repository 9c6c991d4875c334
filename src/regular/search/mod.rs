//! Functional logic programming over cyclic terms.
//!
//! Each branch of a search is one ordinary lazy run, from the start, that is told which way to go at each
//! choice. A choice that is shared is made once, which is call-time choice. Branches wait in a queue, and
//! one that takes long or chooses often goes to its back, so every answer is reached.

mod choices;
mod logic;
pub(super) mod successor;
mod unify;

pub(super) use logic::Logic;

use super::error::{Cause, Error, Result};
use super::session::Session;
use super::{Caveats, Graph};
use crate::core::{Signature, Term};
use crate::runtime::{Fault, Halt, Limits, Machine, Value, Values, View, Watch};
use choices::Choices;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

const BRANCH_STEPS: u64 = 10;
const ANSWER_NODE_BYTES: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Answer {
    pub value: Graph,
    pub bindings: Vec<Graph>,
}

/// Gives `visit` each distinct answer of `term` applied to `variables` fresh variables, with the steps so far.
pub(crate) fn answers(
    signature: &Signature,
    term: &Term,
    variables: u32,
    limits: Limits,
    mut visit: impl FnMut(&Answer, u64) -> ControlFlow<()>,
) -> Result<Caveats> {
    let (machine, main) = Machine::load(signature, term, variables, limits, &Watch::default())?;
    let mut session = Session::new(signature, machine, false);
    let mut seen = FxHashSet::default();
    session.explore_branches(true, |session| {
        let variables: Values = (0..variables).map(|_| session.logic.fresh_variable()).collect();
        let value = session.machine.heap.thunk(main, &variables);
        let value = session.finished(value, 0)?;
        session.logic.renumber();
        let mut graph = |value| session.freeze(value).and_then(|frozen| session.whole(frozen));
        let answer =
            Answer { value: graph(value)?, bindings: variables.into_iter().map(graph).collect::<Result<_>>()? };
        if seen.contains(&answer) {
            return Ok(ControlFlow::Continue(()));
        }
        let nodes: usize = answer.bindings.iter().chain([&answer.value]).map(|graph| graph.nodes().len()).sum();
        session.machine.borrowed += ANSWER_NODE_BYTES * nodes;
        let flow = visit(&answer, session.machine.steps);
        seen.insert(answer);
        Ok(flow)
    })?;
    Ok(session.comparisons.caveats)
}

/// Narrowing also tries the cases that types rule out or that no clause covers.
fn is_failure(error: &Error) -> bool {
    matches!(*error.cause, Cause::NoAnswer)
        || matches!(error.fault(), Some(Fault::Impossible(Some(_)) | Fault::MissingCase(_)))
}

impl Session<'_> {
    /// The frozen value of a branch whose guesses, from this one on, all hold.
    fn finished(&mut self, value: Value, first_guess: usize) -> Result<Value> {
        let frozen = self.freeze_regular(value, None)?;
        self.confirm_guesses(first_guess)?;
        self.freeze(frozen)
    }

    /// Runs `branch` once for each way of making the choices in it.
    fn explore_branches(
        &mut self,
        takes_turns: bool,
        mut branch: impl FnMut(&mut Self) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let limits = takes_turns.then_some(self.machine.limits);
        let outer = self.logic.choices.replace(Choices::new(limits));
        let (traces, bindings) = (self.traces.mark(&mut self.machine), self.logic.mark());
        let outer_visible = std::mem::replace(&mut self.traces.first_visible, traces.calls);

        let mut outcome = Ok(ControlFlow::Continue(()));
        while matches!(outcome, Ok(ControlFlow::Continue(())))
            && self.logic.choices.as_mut().is_some_and(|choices| choices.next_branch(self.machine.steps))
        {
            outcome =
                self.machine.spend(BRANCH_STEPS).map_err(Error::from).and_then(|()| branch(self)).or_else(|error| {
                    let turn = self.machine.limits.fuel;
                    let is_out_of_turn = self.machine.steps >= turn && limits.is_some_and(|limits| turn < limits.fuel);
                    if is_out_of_turn && let Some(choices) = &mut self.logic.choices {
                        choices.postpone();
                        self.machine.forget_shared();
                    } else if !is_failure(&error) {
                        return Err(self.explain_traces(error));
                    }
                    Ok(ControlFlow::Continue(()))
                });
            limits.into_iter().for_each(|limits| self.machine.set_limits(limits));
            self.traces.forget(&mut self.machine, traces);
            self.logic.undo(bindings);
            if takes_turns {
                self.logic.forget_variables();
            }
        }
        self.traces.first_visible = outer_visible;
        let choices = std::mem::replace(&mut self.logic.choices, outer);
        self.machine.borrowed -= choices.map_or(0, |choices| choices.bytes());
        outcome.map(drop)
    }

    /// One of this many alternatives.
    pub(super) fn choose(&mut self, count: u32) -> Result<u32> {
        if count == 1 {
            return Ok(0);
        } else if count == 0 || self.is_explaining {
            return Err(Cause::NoAnswer.into());
        }
        let choices = self.logic.choices.as_mut().ok_or(Cause::NeedsSearch)?;
        choices.choose(&mut self.machine, count)
    }

    /// The distinct values of what this closure holds. Each branch evaluates its own copy.
    pub(super) fn all_values(&mut self, holder: Value) -> Result<Value> {
        let View::Closure(_, &[value]) = self.machine.heap.view(holder) else { return Err(Halt::ILL_TYPED.into()) };
        let (roots, first_guess) = (self.machine.open_roots(), self.traces.mark(&mut self.machine).guesses);
        self.machine.roots(roots).push(value);
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        let outcome = self.explore_branches(false, |session| {
            let original = session.machine.roots(roots)[0];
            let (copy, words) = session.machine.heap.duplicate(original);
            session.machine.spend(words as u64)?;
            let frozen = session.finished(copy, first_guess)?;
            session.refuse_faults(&[frozen])?;
            values.extend(seen.insert(frozen).then_some(frozen));
            Ok(ControlFlow::Continue(()))
        });
        self.machine.close_roots(roots);
        outcome?;
        Ok(self.machine.list(&values).ok_or(Halt::ILL_TYPED)?)
    }
}
