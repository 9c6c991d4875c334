//! `rondeau completions`.

use super::console::Console;
use crate::driver::Status;
use crate::report::explain;
use clap::CommandFactory;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    // The grammar itself takes any code, so that `explain` can answer a slip in its own words.
    let codes = PossibleValuesParser::new(explain::entries().map(|entry| entry.code));
    let mut grammar = super::args::Args::command()
        .mut_subcommand("explain", |command| command.mut_arg("code", |code| code.value_parser(codes)));
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut grammar, "rondeau", &mut script);
    let script = String::from_utf8_lossy(&script);
    console.answer(script.trim_end(), serde_json::json!({ "type": "completions", "script": script }));
    Ok(Status::Ok)
}
