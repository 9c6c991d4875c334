//! The grammar of the command line.

use super::console::Format;
use super::{agda_habits, cache, check, compare, completions, doc, eval, explain, lsp, repl, solve, trust};
use crate::driver::flags::Flags;
use crate::report::driver::FlagError;
use clap::error::{ContextKind, ContextValue, ErrorKind};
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
    Eval(eval::Args),
    /// Check a file, then print every answer of an expression that makes choices
    Solve(solve::Args),
    /// Run a λ-program through each evaluator and print a table
    Compare(compare::Args),
    /// List the postulates, pragmas, options and `corec` definitions that a name rests on
    Trust(trust::Args),
    /// Write a module and all that it rests on, for `verify`
    Export(super::export::Args),
    /// Check an exported module with the kernel alone
    Verify(super::verify::Args),
    /// Evaluate expressions and try definitions at a prompt
    Repl(repl::Args),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(lsp::Args),
    /// Write linked, searchable HTML pages for a library, from its types and comments
    Doc(doc::Args),
    /// Explain an error code, with an example and its repair
    Explain(explain::Args),
    /// Show the place and size of the cache of checked modules, or clear it
    Cache(cache::Args),
    /// Print a script that makes a shell complete commands and options
    Completions(completions::Args),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum When {
    #[default]
    Auto,
    Always,
    Never,
}

/// Why no command is run.
pub(super) enum Stop {
    /// A mistake, or a request for help.
    Usage(clap::Error),
    Unsupported(FlagError),
    /// To a question about the program itself.
    Answer(String),
}

impl Args {
    /// Also reads a command line that was written for Agda.
    pub fn read(words: Vec<OsString>) -> Result<Args, Stop> {
        let words = agda_habits::translate(words, &Args::command())?;
        let takes_expression = words.first().is_some_and(|command| command == "eval" || command == "solve");
        Args::try_parse_from(std::iter::once("rondeau".into()).chain(words))
            .map_err(|error| Stop::Usage(with_tip(error, takes_expression)))
    }
}

/// Adds what the grammar cannot know about a word that it does not expect.
fn with_tip(mut error: clap::Error, takes_expression: bool) -> clap::Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(word))) =
        (error.kind(), error.get(ContextKind::InvalidArg).cloned())
    else {
        return error;
    };
    if !word.starts_with('-') && takes_expression {
        let tip = "put the whole expression in quotes, as in 'take 5 ones'";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    } else if error.get(ContextKind::SuggestedArg).is_none()
        && let [(_, FlagError::Unknown { nearest: Some(nearest), .. })] = &Flags::default().apply([word.as_str()])[..]
    {
        error.remove(ContextKind::Suggested);
        error.insert(ContextKind::SuggestedArg, ContextValue::String(format!("--{nearest}")));
    }
    error
}
