//! `corec[gaussian]`: a recursive call gives a symbol, and arithmetic on symbols gives linear forms.
//!
//! When a program needs more than that of a symbol, the unknowns in it are solved on the spot. That
//! is possible unless they depend on an equation that is still being evaluated.

use super::{RightSide, Solution, SystemId};
use crate::core::{Method, Numbers, Primitive};
use crate::regular::error::{Cause, Error, Result};
use crate::regular::session::Session;
use crate::regular::{Linear, Nonlinearity, Number};
use crate::runtime::{Halt, Operation, RationalOperation, Site, Value, Values};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

const FORM_BYTES: usize = 256;

#[derive(Default)]
pub(super) struct Row {
    is_being_evaluated: bool,
    pub equation: Option<Linear>,
    pub solution: Option<Number>,
}

#[derive(Default)]
pub(super) struct LinearSystem {
    rows: Vec<Row>,
    /// The unknown whose clauses are running.
    current: u32,
    /// The bytes that its equations are counted as.
    size: usize,
}

fn size_of_form(form: &Linear) -> usize {
    FORM_BYTES * (1 + form.terms.len())
}

/// Finds and solves the equations of one system, which are in its `LinearSystem`.
pub(super) struct LinearSolver<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub system: SystemId,
}

impl LinearSolver<'_, '_> {
    fn linear_system(&mut self) -> &mut LinearSystem {
        let state = self.session.solvers[self.system].state;
        &mut self.session.solvers.linear[state]
    }

    pub(super) fn row(&mut self, unknown: u32) -> &mut Row {
        let rows = &mut self.linear_system().rows;
        rows.resize_with(rows.len().max(unknown as usize + 1), Row::default);
        &mut rows[unknown as usize]
    }

    pub(super) fn numbers_of(&self, unknown: u32) -> Numbers {
        if let Method::Gaussian { numbers, .. } =
            self.session.solvers[self.system].corec_of(&self.session.machine, unknown).method
        {
            numbers
        } else {
            Numbers::Float
        }
    }

    pub(super) fn solve(&mut self) -> Result<Solution> {
        self.session.solvers[self.system].state = self.session.solvers.linear.len();
        self.session.solvers.linear.push(LinearSystem::default());
        let outcome = self.value_of(&Linear::unknown(0));
        let LinearSystem { rows, size, .. } = self.session.solvers.linear.pop().unwrap_or_default();
        self.session.machine.borrowed -= size;
        outcome?;
        let mut solution = Solution::new();
        for (unknown, number) in (0..).zip(&rows).filter_map(|(unknown, row)| Some((unknown, row.solution.as_ref()?))) {
            let numbers = self.numbers_of(unknown);
            let value = number.to_value(&mut self.session.machine, numbers)?;
            solution.push((unknown, self.session.freeze(value)?));
        }
        self.session.record(self.system, |session, unknown| {
            let value = solution.binary_search_by_key(&unknown, |(unknown, _)| *unknown).map(|place| solution[place].1);
            Some(match (&rows.get(unknown as usize)?.equation, value) {
                (Some(form), Ok(value)) => RightSide::Linear { form: form.clone(), solution: session.sketch(value) },
                _ => RightSide::unneeded(),
            })
        });
        Ok(solution)
    }

    pub(super) fn read(&mut self, unknown: u32) -> Result<Value> {
        let (form, numbers) = (Linear::unknown(unknown), self.numbers_of(unknown));
        // Symbols belong to the system whose clauses are running, and never pass into another.
        if self.row(unknown).solution.is_none() && self.session.solvers.current == Some(self.system) {
            return form_value(self.session, form, numbers);
        }
        let number = self.needed(&form, Nonlinearity::Inspection, None)?;
        number.to_value(&mut self.session.machine, numbers)
    }

    fn needed(&mut self, form: &Linear, need: Nonlinearity, site: Option<Site>) -> Result<Number> {
        self.value_of(form)?.ok_or_else(|| self.nonlinear(need, site, &[form]))
    }

    fn nonlinear(&mut self, operation: Nonlinearity, site: Option<Site>, forms: &[&Linear]) -> Error {
        let current = self.linear_system().current;
        let unknowns =
            self.session.describe_some(self.system, forms.iter().filter_map(|form| form.terms.keys().next().copied()));
        Cause::Nonlinear { operation, site, equation: self.session.describe(self.system, current), unknowns }.into()
    }

    /// Solves all that the form depends on. `None` if that includes an equation that is being evaluated.
    fn value_of(&mut self, form: &Linear) -> Result<Option<Number>> {
        let mut pending: Vec<u32> = form.terms.keys().copied().collect();
        let (mut graph, mut nodes) = (DiGraph::<u32, ()>::new(), FxHashMap::default());
        while let Some(unknown) = pending.pop() {
            self.session.machine.spend(4)?;
            let row = self.row(unknown);
            if row.is_being_evaluated {
                return Ok(None);
            } else if row.solution.is_some() || nodes.contains_key(&unknown) {
                continue;
            } else if row.equation.is_none() {
                self.evaluate_equation(unknown)?;
            }
            nodes.insert(unknown, graph.add_node(unknown));
            pending.extend(self.row(unknown).equation.iter().flat_map(|form| form.terms.keys().rev()));
        }
        for node in graph.node_indices() {
            let reads = self.row(graph[node]).equation.iter().flat_map(|form| form.terms.keys());
            reads.filter_map(|read| nodes.get(read)).for_each(|&read| _ = graph.add_edge(node, read, ()));
        }
        for component in petgraph::algo::kosaraju_scc(&graph) {
            let mut unknowns: Vec<u32> = component.into_iter().map(|node| graph[node]).collect();
            unknowns.sort_unstable();
            if self.row(unknowns[0]).solution.is_none() {
                self.eliminate(&unknowns)?;
            }
        }
        Ok(Some(self.substitute(form)?.constant))
    }

    fn evaluate_equation(&mut self, unknown: u32) -> Result<()> {
        let outer_system = self.session.solvers.current.replace(self.system);
        let outer_unknown = std::mem::replace(&mut self.linear_system().current, unknown);
        let symbols = self.session.solvers.forms.len();
        self.row(unknown).is_being_evaluated = true;
        let body = self.session.solvers[self.system].body(&mut self.session.machine, unknown);
        let equation = self.session.evaluate(body, None).and_then(|value| form_of(self.session, value));
        self.row(unknown).is_being_evaluated = false;
        self.session.machine.borrowed -=
            self.session.solvers.forms.drain(symbols..).map(|(form, _)| size_of_form(&form)).sum::<usize>();
        (self.session.solvers.current, self.linear_system().current) = (outer_system, outer_unknown);

        let equation = equation?;
        self.session.machine.borrowed += size_of_form(&equation);
        self.linear_system().size += size_of_form(&equation);
        self.row(unknown).equation = Some(equation);
        Ok(())
    }
}

fn form_value(session: &mut Session, form: Linear, numbers: Numbers) -> Result<Value> {
    if form.terms.is_empty() {
        return form.constant.to_value(&mut session.machine, numbers);
    }
    session.machine.borrowed += size_of_form(&form);
    session.solvers.forms.push((form, numbers));
    Ok(Value::symbol(session.solvers.forms.len() as u32 - 1))
}

/// `value` is evaluated.
fn form_of(session: &mut Session, value: Value) -> Result<Linear> {
    let Some(symbol) = value.as_symbol() else { return session.number(value).map(Linear::constant) };
    let form = session.solvers.forms.get(symbol as usize).ok_or(Halt::ILL_TYPED)?.0.clone();
    session.machine.spend(4 * form.terms.len() as u64)?;
    Ok(form)
}

/// The solver of the system that symbols belong to.
fn symbolic_solver<'s, 'a>(session: &'s mut Session<'a>) -> Result<LinearSolver<'s, 'a>> {
    let is_linear = |&system: &SystemId| {
        matches!(session.solvers[system].corec_of(&session.machine, 0).method, Method::Gaussian { .. })
    };
    let system = session.solvers.current.filter(is_linear).ok_or(Halt::ILL_TYPED)?;
    Ok(LinearSolver { session, system })
}

pub fn inspect(session: &mut Session, symbol: u32, site: Option<Site>) -> Result<Value> {
    let (form, numbers) = session.solvers.forms.get(symbol as usize).cloned().ok_or(Halt::ILL_TYPED)?;
    let number = symbolic_solver(session)?.needed(&form, Nonlinearity::Inspection, site)?;
    number.to_value(&mut session.machine, numbers)
}

pub fn arithmetic(
    session: &mut Session,
    operation: Operation,
    site: Option<Site>,
    mut arguments: Values,
) -> Result<Value> {
    use RationalOperation::*;
    let (operation, numbers) = match operation {
        Operation::Rational(operation, library) => {
            // A third argument is a proof.
            arguments.truncate(2);
            (operation, Numbers::Rational(library))
        }
        Operation::Primitive(Primitive::FloatPlus) => (Plus, Numbers::Float),
        Operation::Primitive(Primitive::FloatMinus | Primitive::FloatNegate) => (Minus, Numbers::Float),
        Operation::Primitive(Primitive::FloatTimes) => (Times, Numbers::Float),
        Operation::Primitive(Primitive::FloatDiv) => (Divide, Numbers::Float),
        Operation::ActiveResult | Operation::Prune | Operation::Ground => return Err(Halt::ILL_TYPED.into()),
        Operation::Primitive(primitive) => {
            let arguments = session.map_values(&arguments, |session, _, argument| {
                let number = argument.as_symbol().map_or(Ok(argument), |symbol| inspect(session, symbol, site))?;
                session.freeze(number)
            })?;
            return Ok(session.machine.compute(primitive, &arguments)?);
        }
    };
    let mut forms = session.map_values(&arguments, |session, _, argument| form_of(session, argument))?;
    let (right, left) = (forms.pop().unwrap_or_else(Linear::zero), forms.pop().unwrap_or_else(Linear::zero));
    let (mut sum, factor, form) = match operation {
        Plus => (left, Number::integer(1), right),
        Minus | Negate => (left, Number::integer(-1), right),
        Times if left.terms.is_empty() => (Linear::zero(), left.constant, right),
        Times if right.terms.is_empty() => (Linear::zero(), right.constant, left),
        Times => {
            let mut solver = symbolic_solver(session)?;
            match (solver.value_of(&left)?, solver.value_of(&right)?) {
                (Some(factor), _) => (Linear::zero(), factor, right),
                (_, Some(factor)) => (Linear::zero(), factor, left),
                _ => return Err(solver.nonlinear(Nonlinearity::Product, site, &[&left, &right])),
            }
        }
        Divide | Fraction if right.terms.is_empty() => (Linear::zero(), right.constant.reciprocal(), left),
        Divide | Fraction => {
            let divisor = symbolic_solver(session)?.needed(&right, Nonlinearity::Quotient, site)?;
            (Linear::zero(), divisor.reciprocal(), left)
        }
    };
    sum.add_multiple(&mut session.machine, &factor, &form)?;
    form_value(session, sum, numbers)
}
