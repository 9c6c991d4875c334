//! `rondeau repl`: reads entries, and hands them to a [`Session`].

mod command;
mod editor;
mod session;

use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::{Entry, Status};
use crate::runtime;
use command::Command;
use editor::{Line, Reader};
use session::Session;
use std::ops::ControlFlow;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file in whose scope to start
    file: Option<PathBuf>,
    /// The most steps that a run may take
    #[arg(long, value_name = "N", default_value_t = runtime::Limits::default().fuel)]
    fuel: u64,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    // The line editor claims Ctrl-C too, so it comes first and the session's claim holds.
    let mut reader = Reader::new();
    let is_empty = args.file.is_none();
    let mut session = Session::start(args.settings.settings(console)?, args.file, args.fuel, console)?;
    if reader.is_interactive() {
        console.remark("Enter an expression, or declarations and then an empty line. `:help` lists the commands.");
        if is_empty {
            console.remark("`open import Rondeau.Prelude` brings numbers, lists and equality.");
        }
    }
    while console.flow().is_continue() {
        reader.complete_with(|| session.names());
        let mut entry = match reader.read("> ") {
            Line::Text(line) => line.trim().to_owned(),
            Line::Cancelled => continue,
            Line::End => break,
        };
        if entry.starts_with(':') {
            let (word, argument) = entry.split_once(char::is_whitespace).unwrap_or((&entry, ""));
            match Command::named(word) {
                Some(command) if obey(command, argument.trim(), &mut session, console).is_break() => break,
                Some(_) => {}
                None => console.remark(&format!("there is no command `{word}`; `:help` lists them")),
            }
            continue;
        }
        match session.classify(&entry) {
            Entry::Blank => {}
            Entry::Expression => session.evaluate(&entry, console),
            Entry::Whole => session.declare(&entry, console),
            Entry::Opening => {
                if reader.read_block(&mut entry) {
                    session.declare(&entry, console);
                }
            }
        }
    }
    Ok(Status::Ok)
}

fn obey(command: Command, argument: &str, session: &mut Session, console: &mut Console) -> ControlFlow<()> {
    match (command, argument) {
        (Command::Quit, _) => return ControlFlow::Break(()),
        (Command::Help, _) => Command::ALL.into_iter().for_each(|command| console.remark(&command.help())),
        (Command::Reload, _) => session.reload(console),
        (Command::Fuel, "") => console.remark(&session.fuel.to_string()),
        (_, "") => console.remark(&command.help()),
        (Command::Fuel, _) => match argument.parse() {
            Ok(fuel) => session.fuel = fuel,
            Err(_) => console.remark("`:fuel` takes a number"),
        },
        (Command::Type, _) => session.show_type(argument, console),
        (Command::Normalise, _) => session.normalise(argument, console),
        (Command::Solve, _) => session.solve(argument, console),
        (Command::Trust, _) => session.trust(argument, console),
        (Command::Load, _) => session.load(editor::path(argument), console),
    }
    ControlFlow::Continue(())
}
