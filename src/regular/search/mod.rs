//! Functional logic programming over cyclic terms.
//!
//! Each branch of a search is one ordinary lazy run, from the start, that is told which way to go at each
//! choice. A choice that is shared is made once, which is call-time choice. Branches wait in a queue, and
//! one that takes long or chooses often goes to its back, so every answer is reached.

mod logic;
mod unify;

pub(super) use logic::Logic;

use super::Graph;
use super::error::{Cause, Error, Result};
use super::session::Session;
use crate::core::{Signature, Term};
use crate::runtime::{Fault, Halt, Limits, Machine, Value, Values, View, Watch};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::ops::ControlFlow;

/// What a branch may take before others get their turn, beyond what it took to get back to where it was.
const TURN_STEPS: u64 = 20_000;
const TURN_CHOICES: usize = 8;
const BRANCH_STEPS: u64 = 10;
const CHOICE_BYTES: usize = 48;
const ANSWER_NODE_BYTES: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Answer {
    pub value: Graph,
    pub bindings: Vec<Graph>,
}

/// The choices that lead to a branch: a place in `Choices::tree`, or none at the start.
type Branch = Option<u32>;

struct Choices {
    /// Each choice that has been made or put off, after the one before it.
    tree: Vec<(Branch, u32)>,
    waiting: VecDeque<Branch>,
    at: Branch,
    /// The choices that lead back to the branch at hand, the next one last.
    script: Vec<u32>,
    choices_left: usize,
    /// The limits of the whole search, if branches take turns.
    limits: Option<Limits>,
    /// The step at which the branch at hand began.
    began: u64,
    /// Doubles each time that a branch runs out of steps.
    patience: u64,
}

/// Gives `visit` each distinct answer of `term` applied to `variables` fresh variables, with the steps so far.
pub(crate) fn answers(
    signature: &Signature,
    term: &Term,
    variables: u32,
    limits: Limits,
    mut visit: impl FnMut(&Answer, u64) -> ControlFlow<()>,
) -> Result<()> {
    let (machine, main) = Machine::load(signature, term, variables, limits, &Watch::default())?;
    let mut session = Session::new(signature, machine, false);
    let mut seen = FxHashSet::default();
    session.explore_branches(true, |session| {
        let variables: Values = (0..variables).map(|_| session.fresh_variable()).collect();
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
    })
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
        let (tree, waiting, script) = (Vec::new(), VecDeque::from([None]), Vec::new());
        let choices =
            Choices { tree, waiting, at: None, script, choices_left: 0, limits, began: 0, patience: TURN_STEPS };
        let outer = self.logic.choices.replace(choices);
        let (traces, bindings) = (self.trace_mark(), self.logic.mark());
        let outer_visible = std::mem::replace(&mut self.traces.first_visible, traces.calls);

        let mut outcome = Ok(ControlFlow::Continue(()));
        while matches!(outcome, Ok(ControlFlow::Continue(()))) && self.next_branch() {
            outcome =
                self.machine.spend(BRANCH_STEPS).map_err(Error::from).and_then(|()| branch(self)).or_else(|error| {
                    let turn = self.machine.limits.fuel;
                    let is_out_of_turn = self.machine.steps >= turn && limits.is_some_and(|limits| turn < limits.fuel);
                    if is_out_of_turn && let Some(choices) = &mut self.logic.choices {
                        choices.waiting.push_back(choices.at);
                        choices.patience = choices.patience.saturating_mul(2);
                        self.machine.forget_shared();
                    } else if !is_failure(&error) {
                        return Err(self.explain_traces(error));
                    }
                    Ok(ControlFlow::Continue(()))
                });
            limits.into_iter().for_each(|limits| self.machine.set_limits(limits));
            self.forget_traces(traces);
            self.logic.undo(bindings);
            if takes_turns {
                self.logic.forget_variables();
            }
        }
        self.traces.first_visible = outer_visible;
        let choices = std::mem::replace(&mut self.logic.choices, outer);
        self.machine.borrowed -= CHOICE_BYTES * choices.map_or(0, |choices| choices.tree.len());
        outcome.map(drop)
    }

    fn next_branch(&mut self) -> bool {
        let Some(choices) = &mut self.logic.choices else { return false };
        let Some(at) = choices.waiting.pop_front() else { return false };
        let steps = std::iter::successors(at, |&place| choices.tree[place as usize].0);
        choices.script = steps.map(|place| choices.tree[place as usize].1).collect();
        choices.choices_left = if choices.limits.is_some() { TURN_CHOICES + choices.script.len() } else { usize::MAX };
        (choices.at, choices.began) = (at, self.machine.steps);
        true
    }

    /// One of this many alternatives.
    pub(super) fn choose(&mut self, count: u32) -> Result<u32> {
        if count == 1 {
            return Ok(0);
        } else if count == 0 || self.is_explaining {
            return Err(Cause::NoAnswer.into());
        }
        let choices = self.logic.choices.as_mut().ok_or(Cause::NeedsSearch)?;
        let chosen = match choices.script.pop() {
            Some(chosen) => chosen.min(count - 1),
            None if choices.choices_left == 0 => {
                choices.waiting.push_back(choices.at);
                return Err(Cause::NoAnswer.into());
            }
            None => {
                let first = choices.tree.len() as u32;
                choices.tree.extend((0..count).map(|alternative| (choices.at, alternative)));
                let others = (first + 1..first + count).map(Some);
                // With no turns to take, going depth first gives the answers in the order of the text.
                match choices.limits {
                    Some(_) => choices.waiting.extend(others),
                    None => others.rev().for_each(|other| choices.waiting.push_front(other)),
                }
                (choices.at, choices.choices_left) = (Some(first), choices.choices_left - 1);
                self.machine.borrowed += CHOICE_BYTES * count as usize;
                0
            }
        };
        if let Some(limits) = choices.limits.filter(|_| choices.script.is_empty() && !choices.waiting.is_empty()) {
            let steps = self.machine.steps;
            let turn = steps.saturating_add(steps - choices.began).saturating_add(choices.patience);
            self.machine.set_limits(Limits { fuel: turn.min(limits.fuel), ..limits });
        }
        self.machine.spend(count.into())?;
        Ok(chosen)
    }

    /// The distinct values of what this closure holds. Each branch evaluates its own copy.
    pub(super) fn all_values(&mut self, holder: Value) -> Result<Value> {
        let View::Closure(_, &[value]) = self.machine.heap.view(holder) else { return Err(Halt::ILL_TYPED.into()) };
        let (roots, first_guess) = (self.machine.open_roots(), self.trace_mark().guesses);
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
