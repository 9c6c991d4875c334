//! The options of every command that checks files.

use super::console::Console;
use crate::base::{Dialect, Options};
use crate::driver::flags::Flags;
use crate::driver::{Settings, Status, cache};
use crate::report::driver::FlagError;
use crate::syntax::Limits;
use clap::builder::RangedU64ValueParser;
use std::path::PathBuf;

/// More threads than this seldom find work in an import graph.
const USUAL_JOBS: usize = 16;

#[derive(clap::Args)]
#[command(after_help = "Agda's pragma options, such as --without-K and --guardedness, may be given too.")]
pub(super) struct SettingsArgs {
    /// Refuse postulates, unsafe pragmas and options, and `corec`, in imports too
    #[arg(long)]
    safe: bool,
    /// Accept only what Agda accepts
    #[arg(long)]
    agda: bool,
    /// Pass every finished definition through the kernel
    #[arg(long)]
    recheck: bool,
    /// `error`, `ignore`, `all`, or a warning's code or Agda name, which `no` in front switches off
    #[arg(short = 'W', long, value_name = "WARNING")]
    warning: Vec<String>,
    /// One of Agda's pragma options
    #[arg(long, hide = true, allow_hyphen_values = true)]
    option: Vec<String>,
    /// Agda's level of debugging output, which changes nothing here
    #[arg(short = 'v', hide = true)]
    verbose: Vec<String>,
    /// How many modules to check at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=256))]
    jobs: Option<usize>,
    /// Neither read nor write cached modules
    #[arg(long, aliases = ["ignore-interfaces", "ignore-all-interfaces"])]
    no_cache: bool,

    /// One more folder to look for modules in
    #[arg(short, long = "include-path", alias = "include", value_name = "DIR", help_heading = "Libraries")]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    include: Vec<PathBuf>,
    /// Use an installed library, instead of the project's
    #[arg(short, long, value_name = "NAME", help_heading = "Libraries")]
    library: Vec<String>,
    /// Read the list of installed libraries from this file
    #[arg(long, value_name = "FILE", help_heading = "Libraries")]
    library_file: Option<PathBuf>,
    /// Read no `.agda-lib` file
    #[arg(long, help_heading = "Libraries")]
    no_libraries: bool,
    /// Leave out the libraries of Agda's `defaults` file
    #[arg(long, help_heading = "Libraries")]
    no_default_libraries: bool,

    /// The largest source file
    #[arg(long, value_name = "BYTES", default_value_t = 32 << 20, help_heading = "Limits")]
    max_file_size: u64,
    /// The most tokens in one file
    #[arg(long, value_name = "N", default_value_t = Limits::default().tokens, help_heading = "Limits")]
    max_tokens: u32,
    /// The deepest nesting of brackets, binders and blocks
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting, help_heading = "Limits")]
    max_nesting: u32,
    /// The most evaluation steps in checking one declaration [default: 200000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,
    /// The most memory in checking one declaration [default: 1024]
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    max_memory: Option<u32>,
}

/// Lets a script pass the same options to a command that runs no program.
#[derive(clap::Args)]
pub(super) struct UnusedFuel {
    #[arg(long, hide = true, value_name = "N")]
    fuel: Option<u64>,
}

fn usual_jobs() -> usize {
    let jobs = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(USUAL_JOBS));
    #[cfg(unix)]
    let jobs = super::memory_cap::most_jobs().map_or(jobs, |most| jobs.min(most));
    jobs
}

impl SettingsArgs {
    pub fn settings(self, console: &mut Console) -> Result<Settings, Status> {
        let dialect = if self.agda { Dialect::Agda } else { Dialect::Rondeau };
        let options = Options {
            dialect,
            recheck: self.recheck,
            step_limit: self.max_steps,
            memory_limit: self.max_memory,
            ..Options::default()
        };
        let mut flags = Flags::new(options);
        let safe = self.safe.then_some("--safe");
        let warnings = self.warning.iter().flat_map(|word| ["-W", word]);
        let levels = self.verbose.iter().flat_map(|level| ["-v", level]);
        let words = safe.into_iter().chain(self.option.iter().map(String::as_str)).chain(warnings).chain(levels);
        for (_, error) in flags.apply(words) {
            let Some(diagnostic) = flags.warnings.filter(error.in_dialect(dialect)) else { continue };
            console.about_command_line(&diagnostic);
            if diagnostic.is_error() {
                let is_unsupported = matches!(error, FlagError::Unsupported { .. });
                return Err(if is_unsupported { Status::Unsupported } else { Status::Usage });
            }
        }
        if let Some(file) = self.library_file.as_ref().filter(|file| !file.exists()) {
            return Err(console.usage_error(&format!("there is no list of libraries at `{}`", file.display())));
        }
        Ok(Settings {
            include: self.include,
            libraries: self.library,
            library_file: self.library_file,
            no_libraries: self.no_libraries,
            no_default_libraries: self.no_default_libraries,
            flags,
            file_size_limit: self.max_file_size,
            syntax_limits: Limits { nesting: self.max_nesting, tokens: self.max_tokens },
            cache: if self.no_cache { None } else { cache::default_folder() },
            jobs: self.jobs.unwrap_or_else(usual_jobs),
        })
    }
}
