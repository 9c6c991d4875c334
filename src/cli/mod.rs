//! Arguments and the terminal. Each command has a file.
//!
//! May use `driver` and `report`.

mod args;
mod cache;
mod check;
mod compare;
mod console;
mod doc;
mod explain;
mod repl;
mod run;
mod settings;
mod solve;
mod trust;

use crate::base::stack;
use crate::driver::{self, Status};
use crate::report::render::Colour;
use crate::report::{self, Source, Sources};
use args::{Args, Command, When};
use console::Console;
use std::ffi::OsString;
use std::io::IsTerminal;

/// Runs a command line, given without the program's name, on the streams of this process.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Status {
    let (mut out, mut err) = (std::io::stdout(), std::io::stderr());
    let is_terminal = err.is_terminal();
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
            match driver::guarded("<command line>", work) {
                Ok(Ok(status) | Err(status)) => status,
                Err(error) => {
                    let source = Source::new("<command line>", "");
                    console.diagnostic(&report::driver::diagnostic(&error), &source, &Sources::default());
                    Status::Internal
                }
            }
        }
        Err(error) if error.use_stderr() => {
            console.err(&error.render().to_string());
            Status::Usage
        }
        Err(help) => {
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
        Command::Eval(args) => run::eval(args, console),
        Command::Compare(args) => compare::run(args, console),
        Command::Solve(args) => solve::solve(args, console),
        Command::Trust(args) => trust::run(args, console),
        Command::Repl(args) => repl::run(args, console),
        Command::Doc(args) => doc::run(args, console),
        Command::Explain(args) => explain::run(args, console),
        Command::Cache(args) => cache::run(args, console),
    }
}
