//! The check with which most commands begin, and how its verdicts are told.

use super::console::Console;
use crate::driver::{self, Event, Footprint, Hindrance, Input, Opened, Settings, StartError, Status, Verdict, Want};
use crate::report::{self, Diagnostic, Source};
use serde::Serialize;

#[derive(Serialize)]
#[serde(tag = "type", rename = "result")]
pub(super) struct ResultLine<'a> {
    file: &'a str,
    status: &'static str,
    /// The exit status of checking this file alone.
    exit: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocked_by: Option<&'a str>,
    /// It is checked in spite of that.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    rests_on_error: bool,
}

pub(super) fn each_verdict(
    settings: &Settings,
    inputs: &[Input],
    want: Want,
    console: &mut Console,
    mut note_footprint: impl FnMut(Footprint),
    mut take: impl FnMut(Verdict, &mut Console),
) -> Result<(), Status> {
    let outcome = driver::check(settings, inputs, want, &mut |event| {
        match event {
            Event::Loaded(footprint) => note_footprint(footprint),
            Event::Progress { done, total, file } => console.progress(done, total, file),
            Event::Diagnostic { diagnostic, own, others } => console.diagnostic(diagnostic, own, others),
            Event::Verdict(verdict) => take(verdict, console),
        }
        console.flow()
    });
    outcome.map_err(|error| cannot_start(error, console))
}

pub(super) fn cannot_start(error: StartError, console: &mut Console) -> Status {
    console.usage_error(&match error {
        StartError::LibraryNotInstalled(name, unreadable) if !unreadable.is_empty() => {
            report::driver::missing_library(&name, &unreadable)
        }
        StartError::LibraryNotInstalled(name, _) => {
            format!("the library `{name}` is not installed: list its `.agda-lib` file in Agda's `libraries` file")
        }
        StartError::NoThreads(cause) => format!("cannot start a thread: {cause}"),
    })
}

pub(super) fn print_result(&Verdict { file, status, hindrance, .. }: &Verdict, console: &mut Console) {
    match hindrance {
        Some(Hindrance { root, is_checked: true }) => {
            console.remark(&format!("`{file}` rests on an error in `{root}`"))
        }
        Some(Hindrance { root, .. }) => {
            console.remark(&format!("`{file}` is not checked, since it depends on `{root}`"))
        }
        None => {}
    }
    let (blocked_by, rests_on_error) = (hindrance.map(|it| it.root), hindrance.is_some_and(|it| it.is_checked));
    console.object(ResultLine { blocked_by, rests_on_error, ..ResultLine::new(file, status) });
}

impl ResultLine<'_> {
    pub fn new(file: &str, status: Status) -> ResultLine<'_> {
        let word = match status {
            Status::Ok => "ok",
            Status::Unsupported => "unsupported",
            _ => "rejected",
        };
        ResultLine { file, status: word, exit: status.code(), blocked_by: None, rests_on_error: false }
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
    each_verdict(settings, &[input], Want::Contents, console, drop, |verdict, console| {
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
