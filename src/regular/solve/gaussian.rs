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

impl Session<'_> {
    fn linear_system(&mut self, system: SystemId) -> &mut LinearSystem {
        &mut self.solvers.linear[self.solvers.systems[system.0].state]
    }

    pub(super) fn row(&mut self, system: SystemId, unknown: u32) -> &mut Row {
        let rows = &mut self.linear_system(system).rows;
        rows.resize_with(rows.len().max(unknown as usize + 1), Row::default);
        &mut rows[unknown as usize]
    }

    fn numbers_of(&self, system: SystemId, unknown: u32) -> Numbers {
        if let Method::Gaussian { numbers, .. } = self.corec_of(system, unknown).method {
            numbers
        } else {
            Numbers::Rational
        }
    }

    pub(super) fn solve_linear(&mut self, system: SystemId) -> Result<Solution> {
        self.solvers.systems[system.0].state = self.solvers.linear.len();
        self.solvers.linear.push(LinearSystem::default());
        let outcome = self.value_of(system, &Linear::unknown(0));
        let LinearSystem { rows, size, .. } = self.solvers.linear.pop().unwrap_or_default();
        self.machine.borrowed -= size;
        outcome?;
        let mut solution = Solution::new();
        for (unknown, number) in (0..).zip(&rows).filter_map(|(unknown, row)| Some((unknown, row.solution.as_ref()?))) {
            let value = self.number_value(number, self.numbers_of(system, unknown))?;
            solution.push((unknown, self.freeze(value)?));
        }
        self.record(system, |session, unknown| {
            let value = solution.binary_search_by_key(&unknown, |(unknown, _)| *unknown).map(|place| solution[place].1);
            Some(match (&rows.get(unknown as usize)?.equation, value) {
                (Some(form), Ok(value)) => RightSide::Linear { form: form.clone(), solution: session.sketch(value) },
                _ => RightSide::unneeded(),
            })
        });
        Ok(solution)
    }

    pub(super) fn gaussian_read(&mut self, system: SystemId, unknown: u32) -> Result<Value> {
        let (form, numbers) = (Linear::unknown(unknown), self.numbers_of(system, unknown));
        // Symbols belong to the system whose clauses are running, and never pass into another.
        if self.row(system, unknown).solution.is_none() && self.solvers.current == Some(system) {
            return self.form_value(form, numbers);
        }
        let number = self.needed(system, &form, Nonlinearity::Inspection, None)?;
        self.number_value(&number, numbers)
    }

    fn form_value(&mut self, form: Linear, numbers: Numbers) -> Result<Value> {
        if form.terms.is_empty() {
            return self.number_value(&form.constant, numbers);
        }
        self.machine.borrowed += size_of_form(&form);
        self.solvers.forms.push((form, numbers));
        Ok(Value::symbol(self.solvers.forms.len() as u32 - 1))
    }

    /// `value` is evaluated.
    fn form_of(&mut self, value: Value) -> Result<Linear> {
        let Some(symbol) = value.as_symbol() else { return self.number(value).map(Linear::constant) };
        let form = self.solvers.forms.get(symbol as usize).ok_or(Halt::ILL_TYPED)?.0.clone();
        self.machine.spend(4 * form.terms.len() as u64)?;
        Ok(form)
    }

    /// The system that symbols belong to.
    fn symbolic_system(&self) -> Result<SystemId> {
        let is_linear = |system: &SystemId| matches!(self.corec_of(*system, 0).method, Method::Gaussian { .. });
        Ok(self.solvers.current.filter(is_linear).ok_or(Halt::ILL_TYPED)?)
    }

    pub(in crate::regular) fn inspect(&mut self, symbol: u32) -> Result<Value> {
        self.inspect_at(symbol, None)
    }

    fn inspect_at(&mut self, symbol: u32, site: Option<Site>) -> Result<Value> {
        let (form, numbers) = self.solvers.forms.get(symbol as usize).cloned().ok_or(Halt::ILL_TYPED)?;
        let number = self.needed(self.symbolic_system()?, &form, Nonlinearity::Inspection, site)?;
        self.number_value(&number, numbers)
    }

    pub(in crate::regular) fn arithmetic(
        &mut self,
        operation: Operation,
        site: Option<Site>,
        arguments: Values,
    ) -> Result<Value> {
        use RationalOperation::*;
        let (operation, numbers) = match operation {
            Operation::Rational(operation) => (operation, Numbers::Rational),
            Operation::Primitive(Primitive::FloatPlus) => (Plus, Numbers::Float),
            Operation::Primitive(Primitive::FloatMinus | Primitive::FloatNegate) => (Minus, Numbers::Float),
            Operation::Primitive(Primitive::FloatTimes) => (Times, Numbers::Float),
            Operation::Primitive(Primitive::FloatDiv) => (Divide, Numbers::Float),
            Operation::ActiveResult | Operation::Prune | Operation::Ground => return Err(Halt::ILL_TYPED.into()),
            Operation::Primitive(primitive) => {
                let arguments = self.map_values(&arguments, |session, _, argument| {
                    let number =
                        argument.as_symbol().map_or(Ok(argument), |symbol| session.inspect_at(symbol, site))?;
                    session.freeze(number)
                })?;
                return Ok(self.machine.compute(primitive, &arguments)?);
            }
        };
        let mut forms = self.map_values(&arguments, |session, _, argument| session.form_of(argument))?;
        let (right, left) = (forms.pop().unwrap_or_else(Linear::zero), forms.pop().unwrap_or_else(Linear::zero));
        let (mut sum, factor, form) = match operation {
            Plus => (left, Number::integer(1), right),
            Minus => (left, Number::integer(-1), right),
            Times if left.terms.is_empty() => (Linear::zero(), left.constant, right),
            Times if right.terms.is_empty() => (Linear::zero(), right.constant, left),
            Times => {
                let system = self.symbolic_system()?;
                match (self.value_of(system, &left)?, self.value_of(system, &right)?) {
                    (Some(factor), _) => (Linear::zero(), factor, right),
                    (_, Some(factor)) => (Linear::zero(), factor, left),
                    _ => return Err(self.nonlinear(system, Nonlinearity::Product, site, &[&left, &right])),
                }
            }
            Divide | Fraction if right.terms.is_empty() => (Linear::zero(), right.constant.reciprocal(), left),
            Divide | Fraction => {
                let divisor = self.needed(self.symbolic_system()?, &right, Nonlinearity::Quotient, site)?;
                (Linear::zero(), divisor.reciprocal(), left)
            }
        };
        self.add_multiple(&mut sum, &factor, &form)?;
        self.form_value(sum, numbers)
    }

    fn needed(&mut self, system: SystemId, form: &Linear, need: Nonlinearity, site: Option<Site>) -> Result<Number> {
        self.value_of(system, form)?.ok_or_else(|| self.nonlinear(system, need, site, &[form]))
    }

    fn nonlinear(&mut self, system: SystemId, operation: Nonlinearity, site: Option<Site>, forms: &[&Linear]) -> Error {
        let current = self.linear_system(system).current;
        let unknowns = self.describe_some(system, forms.iter().filter_map(|form| form.terms.keys().next().copied()));
        Cause::Nonlinear { operation, site, equation: self.describe(system, current), unknowns }.into()
    }

    /// Solves all that the form depends on. `None` if that includes an equation that is being evaluated.
    fn value_of(&mut self, system: SystemId, form: &Linear) -> Result<Option<Number>> {
        let mut pending: Vec<u32> = form.terms.keys().copied().collect();
        let (mut graph, mut nodes) = (DiGraph::<u32, ()>::new(), FxHashMap::default());
        while let Some(unknown) = pending.pop() {
            self.machine.spend(4)?;
            let row = self.row(system, unknown);
            if row.is_being_evaluated {
                return Ok(None);
            } else if row.solution.is_some() || nodes.contains_key(&unknown) {
                continue;
            } else if row.equation.is_none() {
                self.evaluate_equation(system, unknown)?;
            }
            nodes.insert(unknown, graph.add_node(unknown));
            pending.extend(self.row(system, unknown).equation.iter().flat_map(|form| form.terms.keys().rev()));
        }
        for node in graph.node_indices() {
            let reads = self.row(system, graph[node]).equation.iter().flat_map(|form| form.terms.keys());
            reads.filter_map(|read| nodes.get(read)).for_each(|&read| _ = graph.add_edge(node, read, ()));
        }
        for component in petgraph::algo::kosaraju_scc(&graph) {
            let mut unknowns: Vec<u32> = component.into_iter().map(|node| graph[node]).collect();
            unknowns.sort_unstable();
            if self.row(system, unknowns[0]).solution.is_none() {
                self.eliminate(system, &unknowns)?;
            }
        }
        Ok(Some(self.substitute(system, form)?.constant))
    }

    fn evaluate_equation(&mut self, system: SystemId, unknown: u32) -> Result<()> {
        let outer_system = self.solvers.current.replace(system);
        let outer_unknown = std::mem::replace(&mut self.linear_system(system).current, unknown);
        let symbols = self.solvers.forms.len();
        self.row(system, unknown).is_being_evaluated = true;
        let body = self.body(system, unknown);
        let equation = self.evaluate(body, None).and_then(|value| self.form_of(value));
        self.row(system, unknown).is_being_evaluated = false;
        self.machine.borrowed -=
            self.solvers.forms.drain(symbols..).map(|(form, _)| size_of_form(&form)).sum::<usize>();
        (self.solvers.current, self.linear_system(system).current) = (outer_system, outer_unknown);

        let equation = equation?;
        self.machine.borrowed += size_of_form(&equation);
        self.linear_system(system).size += size_of_form(&equation);
        self.row(system, unknown).equation = Some(equation);
        Ok(())
    }
}
