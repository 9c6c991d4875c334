//! The outcome of each evaluator, as a row of a table or as a JSON object.

use super::show;
use crate::base::{DefId, Span};
use crate::core::Signature;
use crate::lambda::{Disagreement, Excuse, Measurement, Outcome, Step, Strategy};
use crate::report::term::{name, qualified_name};
use crate::report::trust::Reliance;
use crate::report::words::cut;
use crate::report::{Diagnostic, Kind};
use serde::Serialize;

/// A value of more characters than this is written once, and a term in a trace or a message is cut there.
const WIDE: usize = 72;

#[derive(Serialize)]
#[serde(tag = "type", rename = "evaluator")]
pub(crate) struct Row {
    name: String,
    outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    steps: u64,
    seconds: f64,
    strategy: &'static str,
    safe: bool,
    /// Pragmas, options, `postulate` and `corec`, with no repeats.
    rests_on: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<TracedCall>>,
}

#[derive(Serialize)]
struct TracedCall {
    function: String,
    term: String,
}

impl Row {
    pub fn new(name: &str, measurement: &Measurement, reliances: &[Reliance], excuse: Option<Excuse>) -> Row {
        let (outcome, value) = match &measurement.outcome {
            Outcome::Number(number) => ("value", Some(number.to_string())),
            Outcome::Function(term) => ("value", Some(show(term))),
            Outcome::Stuck => ("stuck", None),
            Outcome::OutOf(_) => ("out-of-fuel", None),
            Outcome::Diverges => ("diverges", None),
        };
        let strategy = match measurement.strategy {
            Strategy::Name => "by-name",
            Strategy::Value => "by-value",
            Strategy::Need => "by-need",
        };
        let mut rests_on: Vec<String> = reliances.iter().map(|reliance| reliance.ground.text()).collect();
        rests_on.sort();
        rests_on.dedup();
        let (steps, seconds, safe) = (measurement.steps, measurement.time.as_secs_f64(), rests_on.is_empty());
        let note = excuse.map(explain);
        Row { name: name.into(), outcome, value, steps, seconds, strategy, safe, rests_on, note, trace: None }
    }

    pub fn with_trace(self, steps: Option<&[Step]>, signature: &Signature) -> Row {
        let call = |step: &Step| TracedCall { function: name(signature, step.function), term: show(&step.term) };
        Row { trace: steps.map(|steps| steps.iter().map(call).collect()), ..self }
    }
}

fn explain(excuse: Excuse) -> &'static str {
    match excuse {
        Excuse::EagerArguments => {
            "call by value evaluates every argument, even one that is never used, so this is no disagreement"
        }
        Excuse::RepeatedArguments => {
            "call by name evaluates an argument again at each use; `--fuel N` gives more steps"
        }
        Excuse::MoreSteps => "this program takes more steps here than elsewhere; `--fuel N` gives more",
        Excuse::Memory => "the run was stopped for the memory that it needs, with fuel left",
        Excuse::Unexplained => "another evaluator has a value, so one of the two is wrong",
    }
}

/// The traces, the table, and then its notes.
pub(crate) fn table(rows: &[Row]) -> String {
    let mut lines: Vec<String> = rows.iter().flat_map(trace).collect();
    let heading = ["evaluator", "outcome", "steps", "time", "rests on", "value"].map(String::from);
    let cells: Vec<[String; 6]> = [heading].into_iter().chain(rows.iter().map(|row| cells(row, rows))).collect();
    let [a, b, c, d, e] = std::array::from_fn(|n| cells.iter().map(|row| row[n].chars().count()).max().unwrap_or(0));
    for [name, outcome, steps, time, rests_on, value] in &cells {
        lines.push(
            format!("{name:a$}  {outcome:b$}  {steps:>c$}  {time:>d$}  {rests_on:e$}  {value}").trim_end().into(),
        );
    }
    let mut notes: Vec<&str> = Vec::new();
    for note in rows.iter().filter_map(|row| row.note) {
        if !notes.contains(&note) {
            lines.extend(notes.is_empty().then(String::new));
            notes.push(note);
            let names: Vec<&str> = rows.iter().filter(|row| row.note == Some(note)).map(|row| &*row.name).collect();
            lines.push(format!("{}: {note}", names.join(", ")));
        }
    }
    lines.join("\n")
}

fn cells(row: &Row, rows: &[Row]) -> [String; 6] {
    let first = rows.iter().find(|other| other.value == row.value).unwrap_or(row);
    let value = match &row.value {
        Some(value) if value.chars().count() > WIDE && !std::ptr::eq(first, row) => format!("as for {}", first.name),
        value => value.clone().unwrap_or_default(),
    };
    let rests_on = if row.safe { "safe".into() } else { row.rests_on.join(", ") };
    let time = format!("{:.2} ms", row.seconds * 1e3);
    [row.name.clone(), row.outcome.into(), row.steps.to_string(), time, rests_on, value]
}

fn trace(row: &Row) -> Vec<String> {
    let Some(calls) = &row.trace else { return Vec::new() };
    let line =
        |(number, call): (usize, &TracedCall)| format!("{number:5}  {}  {}", call.function, cut(&call.term, WIDE));
    let none = calls.is_empty().then(|| "  no recursive function of its module is called on a term".into());
    [format!("{}:", row.name)]
        .into_iter()
        .chain((1..).zip(calls).map(line))
        .chain(none)
        .chain([String::new()])
        .collect()
}

pub(crate) fn disagreement(found: &Disagreement, rows: &[Row]) -> Diagnostic {
    let (first, second) = (&rows[found.first], &rows[found.second]);
    let gives = |row: &Row| format!("`{}` gives {}", row.name, cut(row.value.as_deref().unwrap_or_default(), WIDE));
    let message = format!("`{}` and `{}` disagree", first.name, second.name);
    let diagnostic =
        Diagnostic::unplaced(Kind::Solver, "evaluators-disagree", message).note(gives(first)).note(gives(second));
    match found.arguments {
        [] => diagnostic,
        arguments => diagnostic.note(format!("they differ when applied to `{}`", arguments.join(" "))),
    }
}

/// The error lies in the file that defines `def`.
pub(crate) fn not_an_evaluator(def: DefId, signature: &Signature) -> Diagnostic {
    let span = signature.def(def).map_or(Span::default(), |def| def.span);
    let message = format!("`{}` is not an evaluator", qualified_name(signature, def));
    Diagnostic::error(Kind::Type, "not-an-evaluator", span, message)
        .located_in(def.module)
        .here("this must be a record of type `Evaluator`, from `Rondeau.Lambda.Evaluator`")
        .help("write `record { strategy = by-name ; run = λ fuel term → … }`")
}
