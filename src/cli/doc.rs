//! `rondeau doc`.

use super::checking;
use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::{Input, Status, Want};
use crate::report::doc::{self, Page};
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Source files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    files: Vec<PathBuf>,
    /// The folder to write the pages to
    #[arg(short, long, value_name = "DIR", default_value = "html")]
    output: PathBuf,
    #[command(flatten)]
    settings: SettingsArgs,
}

/// A file that is refused gets no page.
pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let settings = args.settings.settings(console)?;
    let inputs: Vec<Input> = args.files.into_iter().map(Input::Path).collect();
    let (mut status, mut pages) = (Status::Ok, BTreeMap::new());
    checking::each_verdict(&settings, &inputs, Want::Contents, console, drop, |verdict, console| {
        checking::print_result(&verdict, console);
        status = status.max(verdict.status);
        if let (Status::Ok, Some(opened)) = (verdict.status, &verdict.opened)
            && pages.insert(opened.name.clone(), opened.outline()).is_some()
        {
            console.remark(&format!(
                "several modules are called `{}`; the page is that of `{}`",
                opened.name, verdict.file
            ));
        }
    })?;
    if console.flow().is_break() {
        return Err(status.max(Status::Usage));
    }
    if pages.is_empty() {
        return Err(if status == Status::Ok { Status::Usage } else { status });
    }
    let pages: Vec<Page> = pages.into_values().collect();
    let write = |(name, text)| fs::write(args.output.join(name), text);
    fs::create_dir_all(&args.output)
        .and_then(|()| doc::site(&pages).into_iter().try_for_each(write))
        .map_err(|error| console.usage_error(&format!("cannot write to `{}`: {error}", args.output.display())))?;
    console.remark(&format!("{} modules: open {}", pages.len(), args.output.join("index.html").display()));
    Ok(status)
}
