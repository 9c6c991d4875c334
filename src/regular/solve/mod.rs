//! The `corec` solvers, after Jeannin, Kozen and Silva, "CoCaml: Functional Programming with Regular
//! Coinductive Types".
//!
//! A call from outside opens a *system*. Each recursive call is an *unknown* of the innermost system of
//! its group, found by its frozen arguments. The clauses run on those frozen arguments, so they cannot
//! tell how a cycle was written, and nothing that they memoise outlives the system.

pub(super) mod constructor;
mod custom;
mod elimination;
mod explain;
pub(super) mod gaussian;
mod iterator;
mod sparse;
mod system;
mod trace;

pub(super) use trace::Traces;

use super::error::{Cause, Result};
use super::locality::ValueMap;
use super::session::Session;
use super::{Call, Graph, Label, Linear};
use crate::core::{Method, Numbers};
use crate::runtime::{Corec, CorecId, Group, Halt, Header, Kind, Value, Values, View};
use constructor::ConstructorSolver;
use gaussian::LinearSolver;
use iterator::IteratorSolver;
use rustc_hash::FxHashMap;
use std::mem::{discriminant, replace};
use std::ops::{Index, IndexMut};
use system::System;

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
        RightSide::Built(Graph::leaf(Label::Elided))
    }
}

/// A place in `Solvers::systems`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SystemId(usize);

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

impl Index<SystemId> for Solvers {
    type Output = System;

    fn index(&self, system: SystemId) -> &System {
        &self.systems[system.0]
    }
}

impl IndexMut<SystemId> for Solvers {
    fn index_mut(&mut self, system: SystemId) -> &mut System {
        &mut self.systems[system.0]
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
        let active = if is_recursive { self.solvers.active.get(&corec.group) } else { None };
        let Some(&system) = active.and_then(|systems| systems.last()) else {
            return self.solvers.solved.get(&call).copied().map_or_else(|| self.solve(corec, call), Ok);
        };
        let root = program.corec(self.solvers[system].callee(&self.machine, 0).0);
        if discriminant(&root.method) != discriminant(&corec.method) {
            return Err(Cause::MixedSolvers(root.def, corec.def).into());
        }
        if root.def != corec.def && !self.solvers[system].compared.contains(&id) {
            self.solvers[system].compared.push(id);
            self.refuse_other_seed(system, corec, &arguments)?;
        }
        let is_final = !matches!(corec.method, Method::Custom { .. }) && self.solvers.recorded.is_none();
        if is_final && let Some(&value) = self.solvers.solved.get(&call) {
            return Ok(value);
        }
        self.solvers.outermost_read = self.solvers.outermost_read.min(system);
        let unknown = self.solvers[system].unknown(&mut self.machine, call);
        match corec.method {
            Method::Iterator { .. } => IteratorSolver { session: self, system }.read(unknown),
            Method::Constructor { .. } => ConstructorSolver { session: self, system }.read(unknown),
            Method::Gaussian { .. } => LinearSolver { session: self, system }.read(unknown),
            Method::Trace { .. } => Err(Halt::ILL_TYPED.into()),
            Method::Custom { unknown: code, .. } => {
                Ok(self.solvers[system].with_arguments(&mut self.machine, unknown, code, &[Value::nat(unknown)]))
            }
        }
    }

    /// The definitions of one system that have one result type have one seed.
    fn refuse_other_seed(&mut self, system: SystemId, corec: &Corec, arguments: &[Value]) -> Result<()> {
        let Some((code, seed)) = corec.seed().zip(self.solvers[system].default(&mut self.machine, 0)) else {
            return Ok(());
        };
        let seeds = [seed, self.machine.heap.thunk(code, arguments)];
        let seeds = self.map_values(&seeds, |session, _, seed| session.freeze_regular(seed, None))?;
        let owner = |it| Some(self.signature.def(self.machine.program.constructor(it).def)?.as_constructor()?.owner);
        let is_one_type = match [seeds[0], seeds[1]].map(|seed| self.machine.heap.view(seed)) {
            [View::Data(a, _), View::Data(b, _)] => owner(a) == owner(b),
            [View::Literal(a), View::Literal(b)] => discriminant(&a) == discriminant(&b),
            _ => false,
        };
        if seeds[0] == seeds[1] || !is_one_type {
            return Ok(());
        }
        let root = self.solvers[system].corec_of(&self.machine, 0).def;
        Err(Cause::MixedSeeds([(root, self.sketch(seeds[0])), (corec.def, self.sketch(seeds[1]))]).into())
    }

    fn solve(&mut self, corec: &Corec, call: Value) -> Result<Value> {
        let (system, start) = (SystemId(self.solvers.systems.len()), self.machine.steps);
        self.solvers.systems.push(System::new(start));
        self.solvers.active.entry(corec.group).or_default().push(system);
        let outer = (self.solvers.current.replace(system), replace(&mut self.solvers.outermost_read, system));
        self.solvers[system].unknown(&mut self.machine, call);
        let solution = match corec.method {
            Method::Iterator { .. } => IteratorSolver { session: self, system }.solve(),
            Method::Constructor { .. } => ConstructorSolver { session: self, system }.solve(),
            Method::Gaussian { .. } => LinearSolver { session: self, system }.solve(),
            Method::Trace { .. } => Err(Halt::ILL_TYPED.into()),
            Method::Custom { solve, .. } => custom::solve(self, system, solve),
        };
        let solution = solution.map_err(|error| self.explain(system, start, error));

        let is_final =
            self.solvers.outermost_read == system && !self.logic.is_in_use() && !self.solvers[system].depends_on_root;
        (self.solvers.current, self.solvers.outermost_read) = (outer.0, outer.1.min(self.solvers.outermost_read));
        self.solvers.active.entry(corec.group).or_default().pop();
        let calls = self.solvers.systems.pop().map_or_else(Vec::new, |system| system.close(&mut self.machine));
        let solution = solution?;
        if is_final {
            self.machine.borrowed += SOLVED_BYTES * solution.len();
            self.solvers.solved.extend(solution.iter().map(|&(unknown, value)| (calls[unknown as usize], value)));
        }
        Ok(solution[0].1)
    }
}
