//! The systems that the solvers have solved.

use super::value::{call, unknown, value};
use crate::core::{Signature, show_float};
use crate::regular::{Equation, Linear, Number, RightSide};

/// One equation, as `unknown = call = right`.
#[derive(serde::Serialize)]
#[serde(tag = "type", rename = "equation")]
pub(crate) struct EquationLine {
    /// Counts from 0, in the order in which the systems were solved.
    pub system: usize,
    unknown: String,
    call: String,
    right: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<String>,
}

impl std::fmt::Display for EquationLine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let indent = " ".repeat(self.unknown.chars().count());
        write!(out, "{} = {}\n{indent} = {}", self.unknown, self.call, self.right)?;
        self.solution
            .iter()
            .filter(|solution| **solution != self.right)
            .try_for_each(|solution| write!(out, "\n{indent} = {solution}"))
    }
}

pub(crate) fn equations(signature: &Signature, systems: &[Vec<Equation>]) -> Vec<EquationLine> {
    let line = |system, (number, equation): (u32, &Equation)| {
        let (right, solution) = match &equation.right {
            RightSide::Built(graph) => (value(signature, graph), None),
            RightSide::Linear { form, solution } => (linear(form), Some(value(signature, solution))),
            RightSide::Iterated { value: graph, reads } if reads.is_empty() => (value(signature, graph), None),
            RightSide::Iterated { value: graph, reads } => {
                let reads: Vec<String> = reads.iter().copied().map(unknown).collect();
                (format!("its clause, which reads {}", reads.join(", ")), Some(value(signature, graph)))
            }
        };
        EquationLine { system, unknown: unknown(number), call: call(signature, &equation.call), right, solution }
    };
    let lines = systems.iter().enumerate().flat_map(|(system, all)| (0..).zip(all).map(move |it| line(system, it)));
    lines.collect()
}

fn number(number: &Number) -> String {
    match number {
        Number::Exact(exact) => exact.to_string(),
        Number::Float(float) => show_float(*float),
    }
}

fn linear(form: &Linear) -> String {
    let mut text =
        if form.constant.is_zero() && !form.terms.is_empty() { String::new() } else { number(&form.constant) };
    for (&variable, coefficient) in &form.terms {
        let subtracts = !text.is_empty() && coefficient.to_float() < 0.0;
        text += if text.is_empty() {
            ""
        } else if subtracts {
            " - "
        } else {
            " + "
        };
        let factor = number(&if subtracts { coefficient.negated() } else { coefficient.clone() });
        text += &if factor == "1" { unknown(variable) } else { format!("{factor} * {}", unknown(variable)) };
    }
    text
}
