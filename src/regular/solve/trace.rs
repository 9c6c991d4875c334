//! `corec[trace]` (Ancona and Zucca, "Safe Corecursion in coFJ"), and the coinductive hypotheses of
//! `corec[search]` (Ancona, "Regular corecursion in Prolog").
//!
//! The calls that stem from one outside call form a tree. Code carries the number of the call that it
//! belongs to, so the active calls are that one and its ancestors, however late the code runs. Each
//! tree indexes one path by its calls, and moves it to where it is asked, which is seldom far.

use super::SHOWN;
use crate::core::{Induction, TraceStyle};
use crate::regular::error::{Cause, Error, Result};
use crate::regular::locality::ValueMap;
use crate::regular::search::Logic;
use crate::regular::session::Session;
use crate::runtime::{CodeId, CorecId, Halt, Header, Kind, Machine, Roots, Value, Values, View};
use rustc_hash::FxHashSet;
use std::iter::successors;

const CALL_STEPS: u64 = 4;
const CALL_BYTES: usize = 160;

struct Active {
    corec: CorecId,
    /// The call, frozen, with its ignored arguments erased.
    key: Value,
    parent: Option<u32>,
    depth: u32,
    tree: u32,
    /// Where its result is in `Traces::values`. Its arguments follow.
    values: u32,
    /// The nearest call above it that has a variable in it.
    open_ancestor: Option<u32>,
    /// What `res` stands for in a search while the result is being computed.
    stand_in: Option<Value>,
}

#[derive(Default)]
struct Path {
    /// From the root down, each with whether it is the first with its key.
    calls: Vec<(u32, bool)>,
    by_key: ValueMap<u32>,
}

pub(in crate::regular) struct Traces {
    calls: Vec<Active>,
    paths: Vec<Path>,
    values: Roots,
    /// Each is a call, and the place in `values` of a guess that its result must unify with.
    guesses: Vec<(u32, u32)>,
    /// The calls before this one belong to a search around the one at hand.
    pub first_visible: u32,
}

/// How far `Traces` had got, so that a search can go back there.
#[derive(Clone, Copy)]
pub(in crate::regular) struct TraceMark {
    pub calls: u32,
    pub guesses: usize,
    paths: usize,
    values: usize,
}

impl Traces {
    pub fn new(values: Roots) -> Traces {
        Traces { calls: Vec::new(), paths: Vec::new(), values, guesses: Vec::new(), first_visible: 0 }
    }

    fn visible(&self, trace: Value) -> Option<u32> {
        u32::try_from(trace.as_nat()?).ok().filter(|call| (self.first_visible..self.calls.len() as u32).contains(call))
    }

    fn call(&self, number: u32) -> &Active {
        &self.calls[number as usize]
    }

    fn ancestors(&self, first: Option<u32>) -> impl Iterator<Item = u32> {
        successors(first, |&number| self.call(number).parent)
    }

    /// The call with this key among `last` and its ancestors, and how far the path had to move.
    fn find(&mut self, last: u32, key: Value) -> (Option<u32>, u64) {
        let tree = self.call(last).tree as usize;
        let is_on_path =
            |number: u32| self.paths[tree].calls.get(self.call(number).depth as usize).is_some_and(|it| it.0 == number);
        let new: smallvec::SmallVec<[u32; 4]> = self.ancestors(Some(last)).take_while(|&it| !is_on_path(it)).collect();
        let kept = self.call(last).depth as usize + 1 - new.len();
        let Path { calls, by_key } = &mut self.paths[tree];
        let distance = calls.len() - kept + new.len();
        for (number, _) in calls.drain(kept..).filter(|(_, is_first)| *is_first) {
            by_key.remove(&self.calls[number as usize].key);
        }
        for number in new.into_iter().rev() {
            calls.push((number, *by_key.entry(self.calls[number as usize].key).or_insert(number) == number));
        }
        (by_key.get(&key).copied(), distance as u64)
    }

    fn activate(&mut self, logic: &Logic, corec: CorecId, key: Value, parent: Option<u32>, values: u32) -> u32 {
        let (depth, tree) =
            parent.map(|it| self.call(it)).map_or((0, self.paths.len() as u32), |it| (it.depth + 1, it.tree));
        self.paths.extend(parent.is_none().then(Path::default));
        let open_ancestor = self.nearest_open(logic, parent);
        self.calls.push(Active { corec, key, parent, depth, tree, values, open_ancestor, stand_in: None });
        self.calls.len() as u32 - 1
    }

    fn nearest_open(&self, logic: &Logic, number: Option<u32>) -> Option<u32> {
        let call = self.call(number?);
        if logic.is_open(call.key) { number } else { call.open_ancestor }
    }

    fn arguments_of(&self, machine: &mut Machine, number: u32) -> Values {
        let Active { corec, values, .. } = *self.call(number);
        let count = machine.program.corec(corec).passed.len();
        Values::from_slice(&machine.roots(self.values)[values as usize + 1..][..count])
    }

    fn result_of(&self, machine: &mut Machine, number: u32) -> Value {
        let place = self.call(number).values as usize;
        machine.roots(self.values)[place]
    }

    fn same_call(&mut self, machine: &mut Machine, last: Option<u32>, key: Value) -> Result<Option<u32>> {
        let (found, distance) = last.map_or((None, 0), |last| self.find(last, key));
        machine.spend(CALL_STEPS + distance)?;
        Ok(found)
    }

    pub fn mark(&self, machine: &mut Machine) -> TraceMark {
        let Traces { calls, paths, guesses, .. } = self;
        TraceMark {
            calls: calls.len() as u32,
            guesses: guesses.len(),
            paths: paths.len(),
            values: machine.roots(self.values).len(),
        }
    }

    pub fn forget(&mut self, machine: &mut Machine, mark: TraceMark) {
        machine.roots(self.values).truncate(mark.values);
        machine.borrowed -= CALL_BYTES * (self.calls.len() - mark.calls as usize);
        self.calls.truncate(mark.calls as usize);
        self.paths.truncate(mark.paths);
        self.guesses.truncate(mark.guesses);
    }
}

impl Session<'_> {
    /// The last argument is the caller's trace.
    pub(super) fn traced_call(
        &mut self,
        id: CorecId,
        finally: Option<CodeId>,
        style: TraceStyle,
        arguments: &[Value],
    ) -> Result<Value> {
        let program = self.machine.program.clone();
        let corec = program.corec(id);
        let (&trace, arguments) = arguments.split_last().ok_or(Halt::ILL_TYPED)?;
        let (parent, first) = (self.traces.visible(trace), self.machine.roots(self.traces.values).len());
        self.machine.roots(self.traces.values).extend([&[Value::ERASED], arguments].into_iter().flatten());
        let mut compared = Values::from_elem(Value::ERASED, arguments.len());
        for (place, &position) in corec.passed.iter().enumerate().filter(|(_, it)| !corec.ignored.contains(it)) {
            let argument = self.machine.roots(self.traces.values)[first + 1 + place];
            compared[place] = self.freeze_regular(argument, Some((corec.def, position)))?;
            self.machine.roots(self.traces.values)[first + 1 + place] = compared[place];
        }
        let key = self.intern(Header::new(Kind::Thunk, id.0, compared.len()), &compared)?;
        let repeated = if style == TraceStyle::Plain {
            self.traces.same_call(&mut self.machine, parent, key)?
        } else {
            self.hypothesis(parent, key, style)?
        };

        let mut arguments = Values::from_slice(&self.machine.roots(self.traces.values)[first + 1..][..arguments.len()]);

        let Some(active) = repeated else {
            self.machine.borrowed += CALL_BYTES;
            arguments.push(Value::nat(self.traces.activate(&self.logic, id, key, parent, first as u32)));
            let result = self.machine.heap.thunk(corec.body, &arguments);
            self.machine.roots(self.traces.values)[first] = result;
            return Ok(result);
        };
        let res = self.machine.heap.thunk(program.active_result, &[Value::nat(active)]);
        let Some(finally) = finally else { return Ok(res) };
        let earlier = self.traces.arguments_of(&mut self.machine, active);
        arguments.extend([trace, res].into_iter().chain(earlier));
        let guess = self.machine.heap.thunk(finally, &arguments);
        if style != TraceStyle::Plain {
            self.machine.roots(self.traces.values)[first] = guess;
            self.traces.guesses.push((active, first as u32));
        }
        Ok(guess)
    }

    /// The calls among `last` and its ancestors that unify with `key`, nearest first. Those with no
    /// variable in them need not be tried against a call that has none.
    fn unifiable(&mut self, last: Option<u32>, key: Value) -> Result<Vec<u32>> {
        let candidates: Vec<u32> = if self.logic.is_open(key) {
            self.traces.ancestors(last).collect()
        } else {
            let same = self.traces.same_call(&mut self.machine, last, key)?;
            successors(self.traces.nearest_open(&self.logic, last), |&it| self.traces.call(it).open_ancestor)
                .chain(same)
                .collect()
        };
        let mut found = Vec::new();
        for candidate in candidates {
            found.extend(self.would_unify(key, self.traces.call(candidate).key)?.then_some(candidate));
        }
        Ok(found)
    }

    /// Chooses an active call to unify this one with, or to enter the clauses.
    fn hypothesis(&mut self, last: Option<u32>, key: Value, style: TraceStyle) -> Result<Option<u32>> {
        let found = self.unifiable(last, key)?;
        let is_pruned = style == TraceStyle::PrunedSearch && found.iter().any(|&it| self.traces.call(it).key == key);
        let chosen = found.get(self.choose(found.len() as u32 + u32::from(!is_pruned))? as usize).copied();
        chosen.map_or(Ok(()), |active| self.unify(key, self.traces.call(active).key))?;
        Ok(chosen)
    }

    pub(in crate::regular) fn prune(&mut self, trace: Value) -> Result<()> {
        let Some(&Active { parent, key, .. }) = self.traces.visible(trace).map(|it| self.traces.call(it)) else {
            return Ok(());
        };
        // With no variable on either side, matching has changed nothing since the call was made.
        let may_unify = self.traces.nearest_open(&self.logic, self.traces.visible(trace)).is_some();
        if may_unify && !self.unifiable(parent, key)?.is_empty() { Err(Cause::NoAnswer.into()) } else { Ok(()) }
    }

    /// `res`, now that its value is needed.
    pub(in crate::regular) fn active_result(&mut self, trace: Value) -> Result<Value> {
        let number = self.traces.visible(trace).ok_or(Halt::BlackHole)?;
        let result = self.traces.result_of(&mut self.machine, number);
        if !self.machine.heap.is_being_evaluated(result) {
            refuse_inductive_knot(&mut self.machine, result)?;
            return Ok(result);
        }
        let Active { corec, stand_in, .. } = *self.traces.call(number);
        if self.machine.program.corec(corec).method.trace_style() == Some(TraceStyle::Plain) {
            return Err(self.undetermined(number));
        } else if let Some(variable) = stand_in {
            return Ok(variable);
        }
        let (variable, place) = (self.logic.fresh_variable(), self.machine.roots(self.traces.values).len() as u32);
        self.traces.calls[number as usize].stand_in = Some(variable);
        self.machine.roots(self.traces.values).push(variable);
        self.traces.guesses.push((number, place));
        Ok(variable)
    }

    fn undetermined(&mut self, number: u32) -> Error {
        let tree = self.traces.call(number).tree;
        let mut cycle = Vec::new();
        for later in number..self.traces.calls.len() as u32 {
            let result = self.traces.result_of(&mut self.machine, later);
            if self.traces.call(later).tree == tree
                && cycle.len() <= SHOWN
                && self.machine.heap.is_being_evaluated(result)
            {
                cycle.push(later);
            }
        }
        let describe = |number| {
            let arguments = self.traces.arguments_of(&mut self.machine, number);
            self.describe_call(self.traces.call(number).corec, &arguments)
        };
        Cause::Undetermined(cycle.into_iter().map(describe).collect()).into()
    }

    /// Unifies each guess from this one on with the result of its call, which may lead to further guesses.
    pub(in crate::regular) fn confirm_guesses(&mut self, mut next: usize) -> Result<()> {
        while let Some(&(call, place)) = self.traces.guesses.get(next) {
            let (result, guess) = (
                self.traces.result_of(&mut self.machine, call),
                self.machine.roots(self.traces.values)[place as usize],
            );
            self.unify(result, guess)?;
            next += 1;
        }
        Ok(())
    }

    /// Blames a limit on the calls of a trace, if they have gone deep and taken a fair part of the run.
    pub(in crate::regular) fn explain_traces(&mut self, error: Error) -> Error {
        const STEPS_OF_A_CALL: u64 = 1000;
        let Some(limit) = error.unexplained_limit() else { return error };
        let last = self.traces.calls.len().checked_sub(1).map(|it| it as u32);
        let mut calls: Vec<Value> = self.traces.ancestors(last).map(|it| self.traces.call(it).key).collect();
        calls.reverse();
        let is_endless = calls.len() > SHOWN && calls.len() as u64 > self.machine.steps / STEPS_OF_A_CALL;
        let is_new = calls.split_last().is_some_and(|(last, earlier)| !earlier.contains(last));
        (is_endless && is_new).then(|| self.endless_calls(&calls, limit)).flatten().map_or(error, Error::from)
    }
}

/// `result` is about to become a part of it On the way there must be something coinductive.
fn refuse_inductive_knot(machine: &mut Machine, result: Value) -> Result<()> {
    let (mut pending, mut seen) = (vec![result], FxHashSet::default());
    while let Some(value) = pending.pop().map(|value| machine.heap.resolve(value)) {
        machine.spend(1)?;
        let View::Data(constructor, parts) = machine.heap.view(value) else { continue };
        let constructor = machine.program.constructor(constructor);
        if value.is_moving() && constructor.record != Some(Induction::Coinductive) && seen.insert(value) {
            if parts.iter().any(|&part| machine.is_computing(part)) {
                return Err(Cause::InductiveCycle(constructor.def).into());
            }
            pending.extend(parts);
        }
    }
    Ok(())
}
