//! `rondeau eval`.

use super::checking;
use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::{Input, Opened, Status};
use crate::regular::{self, Reading};
use crate::runtime::Limits;
use crate::{report, syntax};
use std::path::PathBuf;

/// What to run, and within which limits.
#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// A source file
    pub file: PathBuf,
    /// An expression in quotes, in the scope at the end of the file
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    pub expression: String,
    /// The most steps that the run may take
    #[arg(long, value_name = "N", default_value_t = Limits::default().fuel)]
    fuel: u64,
    /// The most memory that the run may take, in megabytes
    #[arg(long, value_name = "MB", default_value_t = Limits::default().memory >> 20)]
    memory: usize,
}

impl RunArgs {
    pub fn limits(&self) -> Limits {
        Limits { fuel: self.fuel, memory: self.memory.saturating_mul(1 << 20), stop: None }
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// Draw the value as a graph, in the language of Graphviz
    #[arg(long, conflicts_with = "emit")]
    dot: bool,
    /// Print a regular value as guarded definitions with this name, which pass `check --safe --agda`
    #[arg(long, value_name = "NAME", value_parser = plain_name)]
    emit: Option<String>,
    /// Before the value, print each system of equations that a `corec` solver has solved
    #[arg(long)]
    equations: bool,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn plain_name(text: &str) -> Result<String, &'static str> {
    let is_word = !text.contains(|c: char| c.is_whitespace() || "_.;(){}\"'@?".contains(c))
        && !text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    let is_name = is_word && syntax::parse_expression(text, syntax::Limits::default()).is_ok();
    if is_name { Ok(text.into()) } else { Err("it must be a plain name, such as `answer`") }
}

#[derive(serde::Serialize)]
#[serde(tag = "type", rename = "value")]
struct ValueLine<'a> {
    value: &'a str,
    steps: u64,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let limits = args.run.limits();
    let opened = checking::open(&args.settings.settings(console)?, Input::Path(args.run.file), console)?;
    let text = &args.run.expression;
    let closed = opened.expression(text).map_err(|errors| checking::refuse(text, &errors, &opened, console))?;
    let signature = &closed.signature;
    let reading = if args.emit.is_some() { Reading::Exact } else { Reading::Display };
    let settings = regular::Settings { limits, reading, records_equations: args.equations, ..Default::default() };
    let run = regular::evaluate(signature, &closed.term, settings);

    let equations = report::run::equations(signature, &run.systems);
    for (position, equation) in equations.iter().enumerate() {
        let is_last = equations.get(position + 1).is_none_or(|next| next.system != equation.system);
        console.answer(&format!("{equation}{}", if is_last { "\n" } else { "" }), equation);
    }
    let value = match (run.result, &args.emit) {
        (Err(error), _) => Err(report::run::diagnostic(&error, signature).into()),
        (Ok(graph), Some(name)) => {
            report::run::emit(signature, &graph, &closed.ty, name, &|id| opened.name_in_scope(id))
        }
        (Ok(graph), None) if args.dot => Ok(report::run::dot(signature, &graph)),
        (Ok(graph), None) => Ok(report::run::value(signature, &graph)),
    };
    let value = value.map_err(|error| checking::refuse(text, &[*error], &opened, console))?;
    warn(run.caveats, &opened, console)?;
    print_value(&value, run.steps, console);
    Ok(Status::Ok)
}

/// Fails if `-W error` makes the warning an error.
pub(super) fn warn(caveats: regular::Caveats, opened: &Opened, console: &mut Console) -> Result<(), Status> {
    let Some(warning) = report::run::warning(caveats).and_then(|it| opened.filter(it)) else { return Ok(()) };
    let status = checking::refuse("", std::slice::from_ref(&warning), opened, console);
    if warning.is_error() { Err(status) } else { Ok(()) }
}

pub(super) fn print_value(value: &str, steps: u64, console: &mut Console) {
    console.answer(value, ValueLine { value, steps });
}
