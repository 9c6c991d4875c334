//! The state of the prompt. Declarations are checked as if they stood at the end of the loaded file.

use crate::base::{Cancellation, ModuleId, Name, Span};
use crate::cli::console::Console;
use crate::cli::{checking, eval, solve, trust};
use crate::driver::{self, Entry, Event, Input, Opened, Settings, Status, Want};
use crate::regular;
use crate::report::term::Printer;
use crate::report::{self, Diagnostic, Source};
use crate::runtime::Limits;
use serde_json::json;
use std::path::PathBuf;

/// Where a session with no file stands, so that it can import from the working folder.
const NO_FILE: &str = "Prompt.agda";

/// A pragma cannot be entered at the head of that file, and corecursion needs this one.
const NO_FILE_TEXT: &str = "{-# OPTIONS --guardedness #-}";

pub(super) struct Session {
    settings: Settings,
    file: Option<PathBuf>,
    /// The declarations that were entered and accepted.
    entries: Vec<String>,
    opened: Box<Opened>,
    /// That of the loaded file.
    status: Status,
    /// Set by Ctrl-C.
    stop: &'static Cancellation,
    pub fuel: u64,
}

fn open(settings: &Settings, file: Option<&PathBuf>, console: &mut Console) -> Result<(Status, Box<Opened>), Status> {
    let input =
        file.map_or_else(|| Input::Unsaved(NO_FILE.into(), NO_FILE_TEXT.into()), |file| Input::Path(file.clone()));
    checking::open_despite_errors(settings, input, console)
}

impl Session {
    pub fn start(
        settings: Settings,
        file: Option<PathBuf>,
        fuel: u64,
        console: &mut Console,
    ) -> Result<Session, Status> {
        let stop: &Cancellation = Box::leak(Box::default());
        // Where the signal cannot be caught, it ends the session.
        let _ = ctrlc::set_handler(|| stop.cancel());
        let (status, opened) = open(&settings, file.as_ref(), console)?;
        Ok(Session { settings, file, entries: Vec::new(), opened, status, stop, fuel })
    }

    pub fn names(&self) -> Vec<Name> {
        self.opened.names()
    }

    pub fn classify(&self, line: &str) -> Entry {
        self.opened.classify(line)
    }

    /// A file that cannot be checked at all leaves the session as it is.
    pub fn load(&mut self, file: PathBuf, console: &mut Console) {
        if let Ok((status, opened)) = open(&self.settings, Some(&file), console) {
            (self.status, self.opened, self.file, self.entries) = (status, opened, Some(file), Vec::new());
        }
    }

    pub fn reload(&mut self, console: &mut Console) {
        if let Ok((status, opened)) = open(&self.settings, self.file.as_ref(), console) {
            (self.status, self.opened) = (status, opened);
            std::mem::take(&mut self.entries).iter().for_each(|entry| self.declare(entry, console));
        }
    }

    /// Keeps the declarations unless they bring an error. What is wrong with the file itself is not said again.
    pub fn declare(&mut self, entry: &str, console: &mut Console) {
        let (text, start) = self.opened.extended_by(entry);
        let (own_id, entered) = (self.opened.signature.own.id, Source::new("<input>", &text[start..]));
        let input = Input::Unsaved(self.file.clone().unwrap_or_else(|| NO_FILE.into()), text);
        let (mut is_refused, mut opened) = (false, None);
        let started = driver::check(&self.settings, &[input], Want::Contents, &mut |event| {
            match event {
                Event::Loaded(_) => {}
                Event::Progress { done, total, file } => console.progress(done, total, file),
                Event::Diagnostic { diagnostic, own, others } if own.name != self.opened.source.name => {
                    console.diagnostic(diagnostic, own, others);
                }
                Event::Diagnostic { diagnostic, others, .. } => {
                    if let Some(diagnostic) = within_entry(diagnostic, own_id, start as u32) {
                        is_refused |= diagnostic.is_error();
                        console.diagnostic(&diagnostic, &entered, others);
                    }
                }
                Event::Verdict(verdict) => opened = verdict.opened,
            }
            console.flow()
        });
        match opened {
            _ if is_refused => {}
            Some(opened) if started.is_ok() => {
                self.opened = opened;
                self.entries.push(entry.to_owned());
            }
            _ => console.remark("the declaration is dropped, since it could not be checked"),
        }
    }

    /// Forgets any Ctrl-C from before the run.
    fn fresh_limits(&self) -> Limits {
        self.stop.reset();
        Limits { fuel: self.fuel, stop: Some(self.stop), ..Limits::default() }
    }

    pub fn solve(&self, text: &str, console: &mut Console) {
        let _ = solve::print_answers(&self.opened, text, &[], None, self.fresh_limits(), console);
    }

    pub fn evaluate(&self, text: &str, console: &mut Console) {
        let Some(closed) = self.reported(text, self.opened.expression(text), console) else { return };
        let limits = self.fresh_limits();
        let run =
            regular::evaluate(&closed.signature, &closed.term, regular::Settings { limits, ..Default::default() });
        if self.stop.is_cancelled() {
            return console.remark("interrupted");
        }
        let result = run.result.map_err(|error| vec![report::run::diagnostic(&error, &closed.signature)]);
        if let Some(graph) = self.reported(text, result, console)
            && eval::warn(run.caveats, &self.opened, console).is_ok()
        {
            eval::print_value(&report::run::value(&closed.signature, &graph), run.steps, console);
        }
    }

    fn reported<T>(&self, text: &str, result: Result<T, Vec<Diagnostic>>, console: &mut Console) -> Option<T> {
        result.map_err(|errors| checking::refuse(text, &errors, &self.opened, console)).ok()
    }

    /// A name that is overloaded, or whose hidden arguments nothing determines, shows the types that it is declared with.
    pub fn show_type(&self, text: &str, console: &mut Console) {
        let show = |signature, ty| Printer::new(signature, []).at_length().show(ty);
        let (closed, own) = (self.opened.expression(text), &self.opened.signature);
        let types = match (&closed, self.opened.definitions(text)) {
            (Ok(closed), _) => vec![show(&closed.signature, &closed.ty)],
            (Err(_), Ok(defs)) => defs.into_iter().filter_map(|id| Some(show(own, &own.def(id)?.ty))).collect(),
            (Err(errors), Err(_)) => {
                checking::refuse(text, errors, &self.opened, console);
                return;
            }
        };
        for ty in types {
            console.answer(&ty, json!({ "type": "type", "text": ty }));
        }
    }

    pub fn normalise(&self, text: &str, console: &mut Console) {
        self.stop.reset();
        let normal = self.opened.normal_form(text, self.stop);
        if self.stop.is_cancelled() {
            console.remark("interrupted");
        } else if let Some(closed) = self.reported(text, normal, console) {
            let term = Printer::new(&closed.signature, []).at_length().show(&closed.term);
            console.answer(&term, json!({ "type": "term", "text": term }));
        }
    }

    pub fn trust(&self, name: &str, console: &mut Console) {
        if let Ok(count) = trust::list(&self.opened, Some(name), console) {
            trust::conclude(name, count, self.status, console);
        }
    }
}

/// The diagnostic with its spans counted from `start`, unless it is about the text before that.
fn within_entry(diagnostic: &Diagnostic, own: ModuleId, start: u32) -> Option<Diagnostic> {
    let mut diagnostic = diagnostic.clone();
    for label in diagnostic.primary.iter_mut().chain(&mut diagnostic.labels) {
        if label.module.is_none_or(|module| module == own) && label.span.start >= start {
            label.span = Span { start: label.span.start - start, end: label.span.end.saturating_sub(start) };
            label.module = None;
        } else {
            label.module = label.module.or(Some(own));
        }
    }
    diagnostic.primary.as_ref().is_none_or(|label| label.module != Some(own)).then_some(diagnostic)
}
