//! Standard output and standard error, for a person or for a script.

use crate::driver::Status;
use crate::report::render::{self, Colour};
use crate::report::{Diagnostic, Source, Sources};
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use std::borrow::Cow;
use std::io::Write;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// The file that a message names when it is about none.
pub(super) const COMMAND_LINE: &str = "<command line>";
/// A check that is shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Human,
    Json,
}

pub(crate) struct Console<'a> {
    out: &'a mut dyn Write,
    err: &'a mut dyn Write,
    /// Standard error is a terminal that understands escape sequences.
    pub is_terminal: bool,
    pub format: Format,
    pub colour: Colour,
    started: Instant,
    bar: Option<ProgressBar>,
    /// The code of the first error since an explanation was last offered.
    unexplained: Option<Cow<'static, str>>,
    /// A write has failed, so that nobody is listening.
    broken: Option<std::io::Error>,
}

impl<'a> Console<'a> {
    pub fn new(out: &'a mut dyn Write, err: &'a mut dyn Write, is_terminal: bool) -> Console<'a> {
        let (format, colour, started) = (Format::Human, Colour::Plain, Instant::now());
        Console { out, err, is_terminal, format, colour, started, bar: None, unexplained: None, broken: None }
    }

    fn write(bar: &Option<ProgressBar>, stream: &mut dyn Write, text: &str) -> Option<std::io::Error> {
        let mut write = || stream.write_all(text.as_bytes()).and_then(|()| stream.flush()).err();
        match bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    /// Writes to standard output, as it is.
    pub fn out(&mut self, text: &str) {
        self.broken = self.broken.take().or_else(|| Console::write(&self.bar, self.out, text));
    }

    /// Writes to standard error, as it is.
    pub fn err(&mut self, text: &str) {
        self.broken = self.broken.take().or_else(|| Console::write(&self.bar, self.err, text));
    }

    /// What a command was asked for: a line of text, or an object.
    pub fn answer(&mut self, text: &str, object: impl serde::Serialize) {
        match self.format {
            Format::Human => self.out(&format!("{}\n", render::inert(text))),
            Format::Json => self.object(object),
        }
    }

    /// A line that only a script sees.
    pub fn object(&mut self, object: impl serde::Serialize) {
        if self.format == Format::Json {
            self.out(&format!("{}\n", render::json_line(object)));
        }
    }

    /// A line that only a person sees.
    pub fn remark(&mut self, text: &str) {
        if self.format == Format::Human {
            self.err(&format!("{}\n", render::inert_line(text)));
        }
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic, own: &Source, others: &Sources) {
        if diagnostic.is_error() {
            self.unexplained.get_or_insert_with(|| diagnostic.code.clone());
        }
        match self.format {
            Format::Human => self.err(&render::human(diagnostic, own, others, self.colour)),
            Format::Json => self.out(&format!("{}\n", render::json(diagnostic, own, others))),
        }
    }

    pub fn about_command_line(&mut self, diagnostic: &Diagnostic) {
        self.diagnostic(diagnostic, &Source::new(COMMAND_LINE, ""), &Sources::default());
    }

    /// Tells a person at a terminal where to read more about the first error.
    pub fn offer_explanation(&mut self) {
        if let Some(code) = self.unexplained.take()
            && self.is_terminal
        {
            self.remark(&format!("`rondeau explain {code}` says more, with an example"));
        }
    }

    pub fn clear_screen(&mut self) {
        if self.is_terminal && self.format == Format::Human {
            self.err("\x1b[2J\x1b[H");
        }
    }

    pub fn usage_error(&mut self, text: &str) -> Status {
        self.err(&format!("error: {}\n", render::inert(text)));
        Status::Usage
    }

    pub fn progress(&mut self, done: usize, total: usize, file: &str) {
        if done == 1 {
            self.started = Instant::now();
        }
        if done == total {
            self.bar.take().inspect(|bar| bar.finish_and_clear());
        } else if self.is_terminal && self.format == Format::Human && self.started.elapsed() > PATIENCE {
            let style = || ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").ok();
            let bar = self.bar.get_or_insert_with(|| {
                ProgressBar::new(total as u64).with_style(style().unwrap_or_else(ProgressStyle::default_bar))
            });
            bar.set_position(done as u64);
            bar.set_message(render::inert_line(file));
        }
    }

    /// Breaks once there is no use in going on.
    pub fn flow(&self) -> ControlFlow<()> {
        if self.broken.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// A closed pipe ends a run quietly. Any other failure to write is an error.
    pub fn finish(mut self, status: Status) -> Status {
        match self.broken.take() {
            Some(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                status.max(self.usage_error(&format!("cannot write the output: {error}")))
            }
            _ => status,
        }
    }
}
