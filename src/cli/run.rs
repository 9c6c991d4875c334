//! `rondeau eval`.

use super::check;
use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::{Input, Status};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct EvalArgs {
    file: PathBuf,
    /// An expression, in the scope at the end of the file
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    expression: String,
    /// The most steps that the run may take
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    fuel: u64,
    #[command(flatten)]
    settings: SettingsArgs,
}

#[derive(serde::Serialize)]
#[serde(tag = "type", rename = "value")]
struct ValueLine<'a> {
    value: &'a str,
    steps: u64,
}

pub(super) fn eval(args: EvalArgs, console: &mut Console) -> Result<Status, Status> {
    let opened = check::open(&args.settings.settings(console)?, Input::Path(args.file), console)?;
    let text = &args.expression;
    opened.expression(text).map_err(|errors| check::refuse(text, &errors, &opened, console))?;
    let missing = crate::report::Diagnostic::unsupported(crate::base::Span::default(), "running programs");
    Err(check::refuse(text, &[missing], &opened, console))
}
