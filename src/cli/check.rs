//! `rondeau check`, and the check with which other commands begin.

use super::console::Console;
use super::settings::{SettingsArgs, UnusedFuel};
use super::{checking, watch};
use crate::driver::{Footprint, Input, Opened, Settings, Status, Want};
use crate::report;
use serde::Serialize;
use std::path::PathBuf;
use std::time::Duration;

/// How many definitions `--profile` lists.
const SLOWEST: usize = 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Source files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check again whenever one of the files or their imports changes
    #[arg(short, long)]
    watch: bool,
    #[command(flatten)]
    extras: Extras,
    #[command(flatten)]
    unused: UnusedFuel,
    #[command(flatten)]
    settings: SettingsArgs,
}

/// What to print besides the messages.
#[derive(Clone, Copy, clap::Args)]
struct Extras {
    /// List the definitions of these files that take longest
    #[arg(long)]
    profile: bool,
    /// Print the depth signatures that the productivity analysis infers
    #[arg(long)]
    explain_productivity: bool,
    /// Print no summary
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "timing")]
struct Timing {
    name: String,
    file: String,
    line: usize,
    seconds: f64,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let settings = args.settings.settings(console)?;
    let inputs: Vec<Input> = args.files.into_iter().map(Input::Path).collect();
    if args.watch {
        watch::run(console, |console, note_footprint| once(&settings, &inputs, args.extras, console, note_footprint))
    } else {
        once(&settings, &inputs, args.extras, console, drop)
    }
}

fn once(
    settings: &Settings,
    inputs: &[Input],
    extras: Extras,
    console: &mut Console,
    note_footprint: impl FnMut(Footprint),
) -> Result<Status, Status> {
    let want = if extras.profile || extras.explain_productivity { Want::Contents } else { Want::Verdict };
    let (mut results, mut timings) = (Vec::new(), Vec::new());
    checking::each_verdict(settings, inputs, want, console, note_footprint, |verdict, console| {
        if let Some(opened) = &verdict.opened {
            if extras.explain_productivity {
                explain_productivity(opened, console);
            }
            timings.extend(opened.timings.iter().map(|&(def, time)| timing(opened, def, time)));
        }
        checking::print_result(&verdict, console);
        results.push((verdict.file.to_owned(), verdict.status));
    })?;
    if extras.profile {
        timings.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        for timing @ Timing { name, file, line, seconds } in timings.iter().take(SLOWEST) {
            console.answer(&format!("{:9.1} ms  {name}  {file}:{line}", seconds * 1e3), timing);
        }
    }
    if !extras.quiet {
        console.remark(&summary(&results));
        console.offer_explanation();
    }
    // A run that is cut short vouches for nothing.
    let floor = if console.flow().is_break() { Status::Usage } else { Status::Ok };
    Ok(results.iter().map(|&(_, status)| status).fold(floor, Status::max))
}

fn summary(results: &[(String, Status)]) -> String {
    let word = |status| match status {
        Status::Ok => "ok",
        Status::Rejected => "rejected",
        Status::Unsupported => "unsupported",
        Status::Limit => "past a limit",
        Status::Usage => "unreadable",
        Status::Internal => "not checked",
    };
    if let [(file, status)] = results {
        return format!("{file}: {}", word(*status));
    }
    let mut counts = std::collections::BTreeMap::new();
    results.iter().for_each(|&(_, status)| *counts.entry(status).or_insert(0) += 1);
    let counts: Vec<String> = counts.into_iter().map(|(status, count)| format!("{count} {}", word(status))).collect();
    format!("{} files: {}", results.len(), counts.join(", "))
}

fn timing(opened: &Opened, def: crate::base::DefId, time: Duration) -> Timing {
    let start = opened.signature.def(def).map_or(0, |def| def.span.start as usize);
    Timing {
        name: report::term::name(&opened.signature, def),
        file: opened.source.name.clone(),
        line: opened.source.position(start).line,
        seconds: time.as_secs_f64(),
    }
}

fn explain_productivity(opened: &Opened, console: &mut Console) {
    for def in opened.own_definitions() {
        if let Some(text) = report::totality::depth_signature(&opened.signature, def) {
            let name = report::term::name(&opened.signature, def);
            console.answer(&text, serde_json::json!({ "type": "depth", "name": name, "text": text }));
        }
    }
}
