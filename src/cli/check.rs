//! `rondeau check`, and the check with which other commands begin.

use super::console::Console;
use super::settings::SettingsArgs;
use crate::driver::{self, Event, Input, Opened, Settings, StartError, Status, Verdict, Want};
use crate::report::{self, Diagnostic, Source};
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
    /// List the definitions of these files that take longest
    #[arg(long)]
    profile: bool,
    /// Print the depth signatures that the productivity analysis infers
    #[arg(long)]
    explain_productivity: bool,
    /// Print no summary
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    settings: SettingsArgs,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "result")]
struct ResultLine<'a> {
    file: &'a str,
    status: &'static str,
    /// The exit status of checking this file alone.
    exit: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocked_by: Option<&'a str>,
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
    let want = if args.profile || args.explain_productivity { Want::Contents } else { Want::Verdict };
    let inputs: Vec<Input> = args.files.into_iter().map(Input::Path).collect();
    let (mut results, mut timings) = (Vec::new(), Vec::new());
    each_verdict(&settings, &inputs, want, console, |verdict, console| {
        if let Some(opened) = &verdict.opened {
            if args.explain_productivity {
                explain_productivity(opened, console);
            }
            timings.extend(opened.timings.iter().map(|&(def, time)| timing(opened, def, time)));
        }
        print_result(&verdict, console);
        results.push((verdict.file.to_owned(), verdict.status));
    })?;
    if args.profile {
        timings.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        for timing @ Timing { name, file, line, seconds } in timings.iter().take(SLOWEST) {
            console.answer(&format!("{:9.1} ms  {name}  {file}:{line}", seconds * 1e3), timing);
        }
    }
    if !args.quiet {
        console.remark(&summary(&results));
    }
    // A run that is cut short vouches for nothing.
    let floor = if console.flow().is_break() { Status::Usage } else { Status::Ok };
    Ok(results.iter().map(|&(_, status)| status).fold(floor, Status::max))
}

pub(super) fn each_verdict(
    settings: &Settings,
    inputs: &[Input],
    want: Want,
    console: &mut Console,
    mut take: impl FnMut(Verdict, &mut Console),
) -> Result<(), Status> {
    let outcome = driver::check(settings, inputs, want, &mut |event| {
        match event {
            Event::Progress { done, total, file } => console.progress(done, total, file),
            Event::Diagnostic { diagnostic, own, others } => console.diagnostic(diagnostic, own, others),
            Event::Verdict(verdict) => take(verdict, console),
        }
        console.flow()
    });
    outcome.map_err(|error| {
        console.usage_error(&match error {
            StartError::LibraryNotInstalled(name) => {
                format!("the library `{name}` is not installed: list its `.agda-lib` file in Agda's `libraries` file")
            }
            StartError::NoThreads(cause) => format!("cannot start a thread: {cause}"),
        })
    })
}

pub(super) fn print_result(&Verdict { file, status, blocked_by, .. }: &Verdict, console: &mut Console) {
    if let Some(import) = blocked_by {
        console.remark(&format!("`{file}` is not checked, since it depends on `{import}`"));
    }
    let word = match status {
        Status::Ok => "ok",
        Status::Unsupported => "unsupported",
        _ => "rejected",
    };
    console.object(ResultLine { file, status: word, exit: status.code(), blocked_by });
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

/// Checks one file for a command that goes on to use it.
pub(super) fn open(settings: &Settings, input: Input, console: &mut Console) -> Result<Box<Opened>, Status> {
    match open_despite_errors(settings, input, console)? {
        (Status::Ok, opened) => Ok(opened),
        (status, _) => Err(status),
    }
}

/// Fails only if the file never reaches the type checker.
pub(super) fn open_despite_errors(
    settings: &Settings,
    input: Input,
    console: &mut Console,
) -> Result<(Status, Box<Opened>), Status> {
    if let Input::Path(path) = &input
        && path.is_dir()
    {
        return Err(console.usage_error(&format!("`{}` is a folder, and this command takes a file", path.display())));
    }
    let mut result = Err(Status::Usage);
    each_verdict(settings, &[input], Want::Contents, console, |verdict, console| {
        if verdict.status != Status::Ok {
            print_result(&verdict, console);
        }
        result = verdict.opened.map(|opened| (verdict.status, opened)).ok_or(verdict.status);
    })?;
    result
}

/// Reports errors in an expression from the command line.
pub(super) fn refuse(text: &str, errors: &[Diagnostic], opened: &Opened, console: &mut Console) -> Status {
    let source = Source::new("<expression>", text);
    errors.iter().for_each(|error| console.diagnostic(error, &source, &opened.sources));
    Status::of_file(errors)
}
