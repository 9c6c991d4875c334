//! `rondeau verify`. It uses the reader of exports and the kernel, and no other phase.

use super::checking::ResultLine;
use super::console::Console;
use crate::base::Options;
use crate::driver::Status;
use crate::export;
use crate::kernel::Limits;
use crate::report::export::{self as words, Admitted};
use crate::report::{Source, Sources};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A file that `export` has written
    file: PathBuf,
    /// Refuse it if it rests on any assumption
    #[arg(long)]
    safe: bool,
    /// The most evaluation steps in checking one declaration [default: 200000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,
    /// The most memory in checking one declaration [default: 1024]
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    max_memory: Option<u32>,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let file = args.file.display().to_string();
    let text =
        std::fs::read(&args.file).map_err(|error| console.usage_error(&format!("cannot read `{file}`: {error}")))?;
    let limits =
        Limits::of(&Options { step_limit: args.max_steps, memory_limit: args.max_memory, ..Options::default() });
    let refusal = match export::verify(&text, &limits) {
        Ok(verified) => {
            let lines = words::admitted(&verified);
            lines.iter().for_each(|line| console.answer(&line.to_string(), line));
            let count = lines.iter().filter(|line| matches!(line, Admitted::Assumption { .. })).count();
            console.remark(&words::conclusion(&verified, count));
            (args.safe && count > 0).then(|| (words::not_safe(count), String::new()))
        }
        Err(refusal) => Some(words::refusal(&refusal, &text)),
    };
    let status = refusal.map_or(Status::Ok, |(diagnostic, shown)| {
        console.diagnostic(&diagnostic, &Source::new(&file, shown), &Sources::default());
        Status::of(&diagnostic)
    });
    console.object(ResultLine::new(&file, status));
    Ok(status)
}
