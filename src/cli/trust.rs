//! `rondeau trust`.

use super::checking;
use super::console::Console;
use super::settings::{SettingsArgs, UnusedFuel};
use crate::driver::{Input, Opened, Status};
use crate::report::trust::{Line, RecursionLine};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A source file
    file: PathBuf,
    /// A name in scope at the end of the file [default: all that the file defines]
    name: Option<String>,
    #[command(flatten)]
    unused: UnusedFuel,
    #[command(flatten)]
    settings: SettingsArgs,
}

/// A file with holes or other errors is still listed, as far as it was checked.
pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let mut settings = args.settings.settings(console)?;
    // A module application leaves no definition behind, so only the kernel can vouch for its arguments.
    settings.flags.options.recheck = true;
    let (status, opened) = checking::open_despite_errors(&settings, Input::Path(args.file.clone()), console)?;
    let count = list(&opened, args.name.as_deref(), console)?;
    conclude(&args.name.unwrap_or_else(|| args.file.display().to_string()), count, status, console);
    Ok(status)
}

/// Prints what a name, or the whole file, rests on, and tells how many things that is.
pub(super) fn list(opened: &Opened, name: Option<&str>, console: &mut Console) -> Result<usize, Status> {
    let roots = match name {
        Some(name) => opened.definitions(name).map_err(|errors| checking::refuse(name, &errors, opened, console))?,
        None => opened.own_definitions(),
    };
    let trust = opened.trust(&roots);
    let recursion = |&(id, rule)| RecursionLine::new(id, rule, &opened.signature, &opened.sources);
    for line in trust.recursions.iter().filter_map(recursion) {
        console.remark(&line.to_string());
        console.object(line);
    }
    for line in trust.reliances.iter().filter_map(|reliance| Line::new(reliance, &opened.signature, &opened.sources)) {
        console.answer(&line.to_string(), &line);
    }
    Ok(trust.reliances.len())
}

/// Says what the list, of `count` things, does not.
pub(super) fn conclude(subject: &str, count: usize, status: Status, console: &mut Console) {
    if status != Status::Ok {
        console.remark("the file has errors, so nothing in it can be trusted");
    } else if count == 0 {
        console.remark(&format!("`{subject}` rests on no postulate, pragma, option or `corec` definition"));
    }
}
