//! `rondeau export`.

use super::checking;
use super::console::Console;
use super::settings::{SettingsArgs, UnusedFuel};
use crate::driver::{Input, Status};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A source file
    file: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    unused: UnusedFuel,
    #[command(flatten)]
    settings: SettingsArgs,
}

/// The cache does not keep what the kernel was given, so every module is checked afresh.
pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let mut settings = args.settings.settings(console)?;
    (settings.flags.options.recheck, settings.flags.options.exports, settings.cache) = (true, true, None);
    let output = args.output.display();
    if let (Ok(source), Ok(target)) = (args.file.canonicalize(), args.output.canonicalize())
        && source == target
    {
        return Err(console.usage_error(&format!("`{output}` is the source file, so the export would replace it")));
    }
    let opened = checking::open(&settings, Input::Path(args.file), console)?;
    let written = opened.export().map_err(std::io::Error::from).and_then(|text| std::fs::write(&args.output, text));
    written.map(|()| Status::Ok).map_err(|error| console.usage_error(&format!("cannot write `{output}`: {error}")))
}
