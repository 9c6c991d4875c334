//! The grammar of the command line.

use super::console::Format;
use super::{cache, check, compare, doc, explain, repl, run, trust};
use crate::driver::flags;
use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;

#[derive(Parser)]
#[command(name = "rondeau", version, about, args_override_self = true)]
#[command(after_help = "`rondeau FILE.agda` means `rondeau check FILE.agda`.")]
pub(super) struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// `json` writes one object a line to standard output
    #[arg(long, global = true, value_enum, default_value_t, help_heading = "Output")]
    pub format: Format,
    /// When to colour messages; `auto` follows the terminal and `NO_COLOR`
    #[arg(long, alias = "colour", global = true, value_enum, default_value_t, value_name = "WHEN")]
    #[arg(help_heading = "Output")]
    pub color: When,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Check files and their imports
    Check(check::Args),
    /// Check a file, then run an expression in its scope and print the value
    Eval(run::EvalArgs),
    /// Run a λ-program through each evaluator and print a table
    Compare(compare::Args),
    /// Check a file, then print every answer of an expression that makes choices
    Solve(super::solve::Args),
    /// List the postulates, pragmas, options and `corec` definitions that a name rests on
    Trust(trust::Args),
    /// Evaluate expressions and try definitions at a prompt
    Repl(repl::Args),
    /// Write linked, searchable HTML pages for a library, from its types and comments
    Doc(doc::Args),
    /// Explain an error code, with an example and its repair
    Explain(explain::Args),
    /// Show the place and size of the cache of checked modules, or clear it
    Cache(cache::Args),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum When {
    #[default]
    Auto,
    Always,
    Never,
}

/// The words of ours that Agda also has as options of a pragma.
const OWN_FLAGS: [&str; 3] = ["--safe", "--profile", "--warning"];

impl Args {
    /// Also reads a command line that was written for Agda: one with no command, or with its pragma options.
    pub fn read(words: Vec<OsString>) -> Result<Args, clap::Error> {
        let grammar = Args::command();
        let is_command = |word: &OsString| word == "help" || grammar.find_subcommand(word).is_some();
        let is_file =
            |word: &OsString| word.to_str().is_some_and(|word| word.contains(".agda") || word.contains(".lagda"));
        let implies_check = words.iter().find(|word| is_command(word) || is_file(word)).is_some_and(is_file);

        let mut line: Vec<OsString> = vec!["rondeau".into()];
        line.extend(implies_check.then(|| "check".into()));
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let foreign = word.to_str().filter(|word| !OWN_FLAGS.contains(word));
            match foreign.and_then(|word| Some((word, flags::words_of_flag(word)?))) {
                Some((flag, count)) => {
                    let value = words.by_ref().take(count - 1).map(|value| format!("={}", value.to_string_lossy()));
                    line.push(format!("--option={flag}{}", value.collect::<String>()).into());
                }
                None if word == "--" => line.extend(std::iter::once(word).chain(words.by_ref())),
                None => line.push(word),
            }
        }
        Args::try_parse_from(line)
    }
}
