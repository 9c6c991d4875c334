//! `rondeau lsp`.

use super::checking::cannot_start;
use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::Status;
use crate::editor::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Some editors pass this, which is the only way to connect
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let settings = args.settings.settings(console)?;
    Workspace::new(settings).and_then(crate::lsp::serve).map_err(|error| cannot_start(error, console))
}
