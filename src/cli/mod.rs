//! Arguments and the terminal. Each command has a file.
//!
//! May use `driver`, `report`, and the phases that run a checked program.

mod agda_habits;
mod args;
mod cache;
mod check;
mod checking;
mod compare;
mod completions;
mod console;
mod doc;
mod eval;
mod explain;
mod export;
mod lsp;
#[cfg(unix)]
mod memory_cap;
mod repl;
mod settings;
mod solve;
mod summary;
mod trust;
mod verify;
mod watch;

use crate::base::stack;
use crate::driver::{self, Status};
use crate::report;
use crate::report::render::Colour;
use args::{Args, Command, Stop, When};
use console::{COMMAND_LINE, Console};
use std::ffi::OsString;
use std::io::IsTerminal;

/// Runs a command line, given without the program's name, on the streams of this process.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Status {
    #[cfg(unix)]
    memory_cap::heed();
    let (mut out, mut err) = (std::io::stdout(), std::io::stderr());
    let is_terminal = err.is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
    run_on(arguments.into_iter().map(Into::into).collect(), Console::new(&mut out, &mut err, is_terminal))
}

/// What a command wrote, and how it ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// How it ended.
    pub status: Status,
    /// Values, and everything under `--format json`.
    pub stdout: String,
    /// Messages.
    pub stderr: String,
}

/// Runs a command line as [`run`] does, and keeps what it writes.
///
/// ```
/// let output = rondeau::capture(["check", "--format", "json", "Missing.agda"]);
/// assert_eq!(output.status, rondeau::Status::Usage);
/// assert!(output.stdout.contains("unreadable-file"));
/// ```
pub fn capture(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Output {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = run_on(arguments.into_iter().map(Into::into).collect(), Console::new(&mut out, &mut err, false));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Output { status, stdout: text(&out), stderr: text(&err) }
}

fn run_on(arguments: Vec<OsString>, mut console: Console) -> Status {
    let status = match Args::read(arguments) {
        Ok(args) => {
            let is_wanted = || console.is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            if args.color == When::Always || (args.color == When::Auto && is_wanted()) {
                console.colour = Colour::Ansi;
            }
            console.format = args.format;
            let work = || stack::on_new_segment(|| dispatch(args.command, &mut console));
            match driver::guarded(COMMAND_LINE, work) {
                Ok(Ok(status) | Err(status)) => status,
                Err(error) => {
                    console.about_command_line(&report::driver::diagnostic(&error));
                    Status::Internal
                }
            }
        }
        Err(Stop::Unsupported(error)) => {
            console.about_command_line(&report::driver::flag(&error));
            Status::Unsupported
        }
        Err(Stop::Answer(text)) => {
            console.out(&format!("{text}\n"));
            Status::Ok
        }
        Err(Stop::Usage(error)) if error.use_stderr() => {
            console.err(&report::render::inert(&error.render().to_string()));
            Status::Usage
        }
        Err(Stop::Usage(help)) => {
            console.out(&help.render().to_string());
            Status::Ok
        }
    };
    console.finish(status)
}

/// An `Err` is a command that stopped early, and has said why.
fn dispatch(command: Command, console: &mut Console) -> Result<Status, Status> {
    match command {
        Command::Check(args) => check::run(args, console),
        Command::Eval(args) => eval::run(args, console),
        Command::Compare(args) => compare::run(args, console),
        Command::Solve(args) => solve::run(args, console),
        Command::Trust(args) => trust::run(args, console),
        Command::Export(args) => export::run(args, console),
        Command::Verify(args) => verify::run(args, console),
        Command::Repl(args) => repl::run(args, console),
        Command::Lsp(args) => lsp::run(args, console),
        Command::Doc(args) => doc::run(args, console),
        Command::Explain(args) => explain::run(args, console),
        Command::Cache(args) => cache::run(args, console),
        Command::Completions(args) => completions::run(args, console),
    }
}
