//! `rondeau repl`: reads entries, and hands them to a [`Session`].

mod editor;
mod session;

use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::{Entry, Status};
use crate::runtime;
use editor::{Line, Reader};
use session::Session;
use std::path::PathBuf;

/// Each may be cut short. The first that begins so is meant.
const COMMANDS: [(&str, &str, &str); 9] = [
    (":type", "EXPR", "show the type of an expression"),
    (":normalise", "EXPR", "show its normal form, also under λ"),
    (":solve", "EXPR", "print every answer of an expression that makes choices"),
    (":trust", "NAME", "list what a name rests on"),
    (":fuel", "[N]", "show or set the steps that a run may take"),
    (":load", "FILE", "start afresh in the scope of a file"),
    (":reload", "", "read that file again, and keep the definitions that still check"),
    (":help", "", "show this list"),
    (":quit", "", "leave, as Ctrl-D does"),
];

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
    let mut session = Session::start(args.settings.settings(console)?, args.file, args.fuel, console)?;
    if reader.is_interactive() {
        console.remark("Enter an expression, or declarations and then an empty line. `:help` lists the commands.");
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
            match COMMANDS.iter().map(|command| command.0).find(|command| word != ":" && command.starts_with(word)) {
                Some(":quit") => break,
                Some(command) => obey(command, argument.trim(), &mut session, console),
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

fn obey(command: &str, argument: &str, session: &mut Session, console: &mut Console) {
    match (command, argument) {
        (":fuel", "") => console.remark(&session.fuel.to_string()),
        (":fuel", _) => match argument.parse() {
            Ok(fuel) => session.fuel = fuel,
            Err(_) => console.remark("`:fuel` takes a number"),
        },
        (":reload", _) => session.reload(console),
        (":type", _) if !argument.is_empty() => session.show_type(argument, console),
        (":normalise", _) if !argument.is_empty() => session.normalise(argument, console),
        (":solve", _) if !argument.is_empty() => session.solve(argument, console),
        (":trust", _) if !argument.is_empty() => session.trust(argument, console),
        (":load", _) if !argument.is_empty() => session.load(argument.into(), console),
        _ => {
            for (name, argument, meaning) in COMMANDS.into_iter().filter(|it| command == ":help" || command == it.0) {
                console.remark(&format!("{:17} {meaning}", format!("{name} {argument}")));
            }
        }
    }
}
