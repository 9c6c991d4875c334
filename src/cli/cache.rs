//! `rondeau cache`.

use super::console::Console;
use crate::driver::{Status, cache};
use serde_json::json;

#[derive(clap::Args)]
#[command(after_help = "`RONDEAU_CACHE_DIR` moves the cache.")]
pub(super) struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Remove every cached module
    #[command(long_flag = "clear")]
    Clear,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let homeless = "there is no home folder to keep a cache in; set RONDEAU_CACHE_DIR";
    let folder = cache::default_folder().ok_or_else(|| console.usage_error(homeless))?;
    let place = folder.display().to_string();
    if let Some(Action::Clear) = args.action {
        cache::clear(&folder).map_err(|error| console.usage_error(&format!("cannot clear `{place}`: {error}")))?;
    }
    let cache::Usage { entries, bytes } = cache::usage(&folder);
    let text = format!("{place}\n{entries} modules, {}", indicatif::HumanBytes(bytes));
    console.answer(&text, json!({ "type": "cache", "folder": place, "modules": entries, "bytes": bytes }));
    Ok(Status::Ok)
}
