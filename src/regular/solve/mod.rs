//! The `corec` solvers, after Jeannin, Kozen and Silva, "CoCaml: Functional Programming with Regular
//! Coinductive Types".
//!
//! A call from outside opens a *system*. Each recursive call is an *unknown* of the innermost system of
//! its group, found by its frozen arguments. The clauses run on those frozen arguments, so they cannot
//! tell how a cycle was written, and nothing that they memoise outlives the system.

mod constructor;
mod custom;
mod elimination;
mod gaussian;
mod iterator;
mod trace;

pub(super) use trace::Traces;

use super::error::{Cause, Error, Result};
use super::locality::ValueMap;
use super::session::Session;
use super::{Call, Graph, Head, Linear};
use crate::core::{Method, Numbers};
use crate::runtime::{CodeId, Corec, CorecId, Group, Halt, Header, Kind, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::{discriminant, replace};

const UNKNOWN_BYTES: usize = 192;
const SOLVED_BYTES: usize = 40;
/// How many calls or values a message shows.
pub(crate) const SHOWN: usize = 6;

pub(crate) struct Equation {
    pub call: Call,
    pub right: RightSide,
}

pub(crate) enum RightSide {
    /// What the clauses give when the unknowns that they read have their final values.
    Iterated {
        value: Graph,
        reads: Vec<u32>,
    },
    Built(Graph),
    Linear {
        form: Linear,
        solution: Graph,
    },
}

impl RightSide {
    /// For an unknown that the result turned out not to need.
    fn unneeded() -> RightSide {
        RightSide::Built(Graph::leaf(Head::Elided))
    }
}

/// A place in `Solvers::systems`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SystemId(usize);

struct System {
    /// Each unknown as a frozen call; the root is the first.
    calls: Vec<Value>,
    numbers: ValueMap<u32>,
    /// The step at which the latest unknown was found.
    grew_at: u64,
    /// Its place on the stack of its solver.
    state: usize,
}

pub(super) struct Solvers {
    /// The systems that are being solved, outermost first.
    systems: Vec<System>,
    active: FxHashMap<Group, Vec<SystemId>>,
    /// The system whose clauses are running.
    current: Option<SystemId>,
    /// The outermost system whose unknowns have been read since the innermost one was opened.
    outermost_read: SystemId,
    /// The final values of calls, so that a pass that asks about each suffix solves one system.
    solved: ValueMap<Value>,
    iterations: Vec<iterator::Iteration>,
    knots: Vec<constructor::Knot>,
    linear: Vec<gaussian::LinearSystem>,
    /// What each symbol stands for.
    forms: Vec<(Linear, Numbers)>,
    pub recorded: Option<Vec<Vec<Equation>>>,
}

/// What a solver gives back: the frozen values that it has found, by unknown, and the root's first.
type Solution = Vec<(u32, Value)>;

impl Solvers {
    pub fn new(records_equations: bool) -> Solvers {
        Solvers {
            systems: Vec::new(),
            active: FxHashMap::default(),
            current: None,
            outermost_read: SystemId(usize::MAX),
            solved: ValueMap::default(),
            iterations: Vec::new(),
            knots: Vec::new(),
            linear: Vec::new(),
            forms: Vec::new(),
            recorded: records_equations.then(Vec::new),
        }
    }
}

impl Session<'_> {
    pub(super) fn call(&mut self, id: CorecId, is_recursive: bool, arguments: Values) -> Result<Value> {
        let program = self.machine.program.clone();
        let corec = program.corec(id);
        if let Method::Trace { finally, style } = corec.method {
            return self.traced_call(id, finally, style, &arguments);
        }
        if arguments.len() > corec.passed.len() {
            // It is on a cycle through a definition that has a trace to pass on.
            let traced = program
                .corecs
                .iter()
                .filter(|it| it.method.trace_style().is_some())
                .max_by_key(|it| it.group == corec.group);
            return Err(Cause::MixedSolvers(traced.map_or(corec.def, |it| it.def), corec.def).into());
        }
        let arguments = self.map_values(&arguments, |session, position, argument| {
            session.freeze_regular(argument, Some((corec.def, corec.passed[position])))
        })?;
        let call = self.intern(Header::new(Kind::Thunk, id.0, arguments.len()), &arguments)?;
        let active = self.solvers.active.get(&corec.group).and_then(|systems| systems.last());
        let Some(&system) = active.filter(|_| is_recursive) else {
            return self.solvers.solved.get(&call).copied().map_or_else(|| self.solve(corec, call), Ok);
        };
        let root = program.corec(self.callee(system, 0).0);
        if discriminant(&root.method) != discriminant(&corec.method) {
            return Err(Cause::MixedSolvers(root.def, corec.def).into());
        }
        let is_final = !matches!(corec.method, Method::Custom { .. }) && self.solvers.recorded.is_none();
        if let Some(&value) = self.solvers.solved.get(&call).filter(|_| is_final) {
            return Ok(value);
        }
        self.solvers.outermost_read = self.solvers.outermost_read.min(system);
        let unknown = self.unknown(system, call);
        match corec.method {
            Method::Iterator { .. } => self.iterator_read(system, unknown),
            Method::Constructor { .. } => self.constructor_read(system, unknown),
            Method::Gaussian { .. } => self.gaussian_read(system, unknown),
            Method::Trace { .. } => Err(Halt::ILL_TYPED.into()),
            Method::Custom { unknown: code, .. } => {
                Ok(self.with_arguments(system, unknown, code, &[Value::nat(unknown)]))
            }
        }
    }

    fn solve(&mut self, corec: &Corec, call: Value) -> Result<Value> {
        let (system, start) = (SystemId(self.solvers.systems.len()), self.machine.steps);
        self.solvers.systems.push(System { calls: Vec::new(), numbers: ValueMap::default(), grew_at: start, state: 0 });
        self.solvers.active.entry(corec.group).or_default().push(system);
        let outer = (self.solvers.current.replace(system), replace(&mut self.solvers.outermost_read, system));
        self.unknown(system, call);
        let solution = match corec.method {
            Method::Iterator { .. } => self.iterate(system),
            Method::Constructor { .. } => self.construct(system),
            Method::Gaussian { .. } => self.solve_linear(system),
            Method::Trace { .. } => Err(Halt::ILL_TYPED.into()),
            Method::Custom { solve, .. } => self.solve_custom(system, solve),
        };
        let solution = solution.map_err(|error| self.explain(system, start, error));

        let is_final = self.solvers.outermost_read == system && !self.logic.is_in_use();
        (self.solvers.current, self.solvers.outermost_read) = (outer.0, outer.1.min(self.solvers.outermost_read));
        self.solvers.active.entry(corec.group).or_default().pop();
        let calls = self.solvers.systems.pop().map_or_else(Vec::new, |system| system.calls);
        self.machine.borrowed -= UNKNOWN_BYTES * calls.len();
        let solution = solution?;
        if is_final {
            self.machine.borrowed += SOLVED_BYTES * solution.len();
            self.solvers.solved.extend(solution.iter().map(|&(unknown, value)| (calls[unknown as usize], value)));
        }
        Ok(solution[0].1)
    }

    fn system(&self, system: SystemId) -> &System {
        &self.solvers.systems[system.0]
    }

    fn unknown_count(&self, system: SystemId) -> u32 {
        self.system(system).calls.len() as u32
    }

    fn unknown(&mut self, system: SystemId, call: Value) -> u32 {
        let System { calls, numbers, grew_at, .. } = &mut self.solvers.systems[system.0];
        *numbers.entry(call).or_insert_with(|| {
            self.machine.borrowed += UNKNOWN_BYTES;
            *grew_at = self.machine.steps;
            calls.push(call);
            calls.len() as u32 - 1
        })
    }

    fn callee(&self, system: SystemId, unknown: u32) -> (CorecId, &[Value]) {
        let call = self.machine.heap.object(self.system(system).calls[unknown as usize]);
        call.map_or((CorecId(0), &[]), |(header, arguments)| (CorecId(header.label()), arguments))
    }

    fn corec_of(&self, system: SystemId, unknown: u32) -> &Corec {
        self.machine.program.corec(self.callee(system, unknown).0)
    }

    /// A thunk that runs code on the arguments of an unknown, and then on `further`.
    fn with_arguments(&mut self, system: SystemId, unknown: u32, code: CodeId, further: &[Value]) -> Value {
        let arguments: Values = self.callee(system, unknown).1.iter().chain(further).copied().collect();
        self.machine.heap.thunk(code, &arguments)
    }

    /// A thunk for the clauses of an unknown.
    fn body(&mut self, system: SystemId, unknown: u32) -> Value {
        self.with_arguments(system, unknown, self.corec_of(system, unknown).body, &[])
    }

    /// A thunk for the `e` of `iterator e`, `constructor e` or `gaussian e`.
    fn default(&mut self, system: SystemId, unknown: u32) -> Option<Value> {
        let code = match self.corec_of(system, unknown).method {
            Method::Iterator { start } => start,
            Method::Constructor { default } | Method::Gaussian { default, .. } => default?,
            Method::Custom { .. } | Method::Trace { .. } => return None,
        };
        Some(self.with_arguments(system, unknown, code, &[]))
    }

    fn describe(&mut self, system: SystemId, unknown: u32) -> Call {
        let (id, arguments) = self.callee(system, unknown);
        self.describe_call(id, &Values::from_slice(arguments))
    }

    fn describe_call(&mut self, id: CorecId, arguments: &[Value]) -> Call {
        let program = self.machine.program.clone();
        let corec = program.corec(id);
        let is_written = |position: u32| {
            let def = self.signature.def(corec.def).filter(|def| position >= def.context_size);
            def.and_then(|def| def.binders().nth(position as usize)).is_some_and(|binder| binder.info.is_explicit())
        };
        let passed = arguments.iter().zip(&corec.passed);
        let written: Values = passed.filter(|(_, position)| is_written(**position)).map(|(value, _)| *value).collect();
        let arguments = self.map_values(&written, |session, _, argument| Ok(session.sketch(argument)));
        Call { function: corec.def, arguments: arguments.unwrap_or_default().into_vec() }
    }

    fn describe_some(&mut self, system: SystemId, unknowns: impl IntoIterator<Item = u32>) -> Vec<Call> {
        unknowns.into_iter().take(SHOWN + 1).map(|unknown| self.describe(system, unknown)).collect()
    }

    fn record(&mut self, system: SystemId, mut right: impl FnMut(&mut Self, u32) -> Option<RightSide>) {
        if self.solvers.recorded.is_some() {
            let equation =
                |unknown| Some(Equation { right: right(self, unknown)?, call: self.describe(system, unknown) });
            let equations = (0..).map_while(equation).collect();
            self.solvers.recorded.get_or_insert_default().push(equations);
        }
    }

    fn is_still_growing(&self, system: SystemId, start: u64) -> bool {
        let System { calls, grew_at, .. } = self.system(system);
        calls.len() > SHOWN && grew_at.saturating_sub(start) > self.machine.steps.saturating_sub(*grew_at)
    }

    fn explain(&mut self, system: SystemId, start: u64, mut error: Error) -> Error {
        let limit = if let Cause::NotRegular { limit, argument: None, .. } = *error.cause {
            Some(limit)
        } else {
            error.unexplained_limit()
        };
        if let Some(limit) = limit
            && self.took_much_since(start)
            && self.is_still_growing(system, start)
            && let Some(cause) = self.endless_calls(&self.system(system).calls.clone(), limit)
        {
            error = cause.into();
        }
        if error.within.is_none() {
            error.within = Some(Box::new(self.describe(system, 0)));
        }
        error
    }

    /// Blames the argument that takes the most values, among the calls of the function called last.
    fn endless_calls(&mut self, calls: &[Value], limit: Halt) -> Option<Cause> {
        const SAMPLE: usize = 20_000;
        let (header, _) = self.machine.heap.object(*calls.last()?)?;
        let alike = || calls.iter().filter_map(|&call| self.machine.heap.object(call)).filter(|(it, _)| *it == header);
        let distinct = |place: usize| {
            let mut seen = FxHashSet::default();
            alike().take(SAMPLE).map(move |(_, arguments)| arguments[place]).filter(move |&value| seen.insert(value))
        };
        let place = (0..header.size()).max_by_key(|&place| distinct(place).count())?;
        let values: Vec<Value> = distinct(place).take(SHOWN).collect();
        let corec = self.machine.program.corec(CorecId(header.label()));
        let (function, position) = (corec.def, corec.passed[place]);
        let first_values = values.into_iter().map(|value| self.sketch(value)).collect();
        Some(Cause::EndlessCalls { limit, function, position, count: calls.len(), first_values })
    }
}
