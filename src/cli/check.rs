//! `rondeau check`, and the check with which other commands begin.

use super::console::Console;
use super::settings::{SettingsArgs, UnusedFuel};
use super::summary::Summary;
use super::{checking, watch};
use crate::driver::{self, Footprint, Input, Opened, Settings, Status, Want};
use crate::report;
use serde::Serialize;
use std::path::PathBuf;
use std::time::Duration;

/// How many definitions `--profile` lists.
const SLOWEST: usize = 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Source files, or folders of them [default: the library of the nearest `.agda-lib` file]
    #[arg(value_name = "FILE")]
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
    let is_project = args.files.is_empty();
    let inputs =
        if is_project { project(&settings, console)? } else { args.files.into_iter().map(Input::Path).collect() };
    let check = |console: &mut Console, note_footprint: &mut dyn FnMut(Footprint)| {
        let summary = once(&settings, &inputs, args.extras, console, note_footprint)?;
        if is_project && !args.extras.quiet {
            console.object(summary.object());
        }
        // A run that is cut short vouches for nothing.
        Ok(summary.status().max(if console.flow().is_break() { Status::Usage } else { Status::Ok }))
    };
    if args.watch { watch::run(console, check) } else { check(console, &mut drop) }
}

fn project(settings: &Settings, console: &mut Console) -> Result<Vec<Input>, Status> {
    driver::project_inputs(settings).map_err(|error| {
        console.about_command_line(&report::driver::diagnostic(&error));
        Status::Usage
    })
}

fn once(
    settings: &Settings,
    inputs: &[Input],
    extras: Extras,
    console: &mut Console,
    note_footprint: impl FnMut(Footprint),
) -> Result<Summary, Status> {
    let want = if extras.profile || extras.explain_productivity { Want::Contents } else { Want::Verdict };
    let (mut summary, mut timings) = (Summary::default(), Vec::new());
    checking::each_verdict(settings, inputs, want, console, note_footprint, |verdict, console| {
        if let Some(opened) = &verdict.opened {
            if extras.explain_productivity {
                explain_productivity(opened, console);
            }
            timings.extend(opened.timings.iter().map(|&(def, time)| timing(opened, def, time)));
        }
        checking::print_result(&verdict, console);
        summary.add(&verdict);
    })?;
    if extras.profile {
        timings.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        for timing @ Timing { name, file, line, seconds } in timings.iter().take(SLOWEST) {
            console.answer(&format!("{:9.1} ms  {name}  {file}:{line}", seconds * 1e3), timing);
        }
    }
    if !extras.quiet {
        summary.lines().iter().for_each(|line| console.remark(line));
        console.offer_explanation();
    }
    Ok(summary)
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
