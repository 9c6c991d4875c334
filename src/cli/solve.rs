//! `rondeau solve`.

use super::checking;
use super::console::Console;
use super::eval::{RunArgs, plain_name};
use super::settings::SettingsArgs;
use crate::base::Cancellation;
use crate::driver::{Input, Opened, Status};
use crate::runtime::Limits;
use crate::{regular, report};
use std::ops::ControlFlow;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// A variable that the expression may mention, and whose binding each answer shows
    #[arg(long, value_name = "x : T", value_parser = declaration)]
    free: Vec<Declaration>,
    /// Stop after this many answers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,
    #[command(flatten)]
    settings: SettingsArgs,
}

#[derive(Clone)]
pub(super) struct Declaration {
    names: Vec<String>,
    text: String,
}

fn declaration(text: &str) -> Result<Declaration, &'static str> {
    const FORM: &str = "it must be names and a type, such as `x y : Nat`";
    let (names, ty) = text.split_once(':').ok_or(FORM)?;
    let names = names.split_whitespace().map(plain_name).collect::<Result<Vec<_>, _>>()?;
    if names.is_empty() {
        Err(FORM)
    } else {
        Ok(Declaration { text: format!("{} : {}", names.join(" "), ty.trim()), names })
    }
}

#[derive(serde::Serialize)]
#[serde(tag = "type", rename = "value")]
struct AnswerLine {
    value: String,
    steps: u64,
    bindings: serde_json::Map<String, serde_json::Value>,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let limits = args.run.limits();
    let opened = checking::open(&args.settings.settings(console)?, Input::Path(args.run.file), console)?;
    print_answers(&opened, &args.run.expression, &args.free, args.limit, limits, console)
}

pub(super) fn print_answers(
    opened: &Opened,
    expression: &str,
    free: &[Declaration],
    most: Option<u64>,
    limits: Limits,
    console: &mut Console,
) -> Result<Status, Status> {
    let names: Vec<String> = free.iter().flat_map(|declaration| declaration.names.clone()).collect();
    let binders: String = free.iter().map(|declaration| format!("λ ({}) → ", declaration.text)).collect();
    let text = &(binders + expression);
    let closed = opened.expression(text).map_err(|errors| checking::refuse(text, &errors, opened, console))?;
    let signature = &closed.signature;

    let mut count = 0;
    let outcome = regular::answers(signature, &closed.term, names.len() as u32, limits, |answer, steps| {
        let binding = |(name, graph): (&String, _)| (name.clone(), report::run::value(signature, graph).into());
        let bindings = names.iter().zip(&answer.bindings).map(binding).collect();
        let line = AnswerLine { value: report::run::value(signature, &answer.value), steps, bindings };
        console.answer(&report::run::answer(signature, answer, &names), line);
        count += 1;
        if Some(count) == most { ControlFlow::Break(()) } else { console.flow() }
    });
    if limits.stop.is_some_and(Cancellation::is_cancelled) {
        console.remark("interrupted");
        return Ok(Status::Limit);
    }
    let caveats = outcome
        .map_err(|error| checking::refuse(text, &[report::run::diagnostic(&error, signature)], opened, console))?;
    super::eval::warn(caveats, opened, console)?;
    if count == 0 {
        console.answer("no answer", serde_json::json!({ "type": "no-answer" }));
        return Ok(Status::Rejected);
    }
    Ok(Status::Ok)
}
