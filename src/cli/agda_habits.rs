//! Turns a command line that was written for Agda into one of ours.

use super::args::Stop;
use crate::driver::{self, flags};
use crate::report::driver::FlagError;
use std::ffi::OsString;
use std::path::Path;

/// The options of ours that Agda also has in a pragma.
const OWN: [&str; 3] = ["--safe", "--profile", "--warning"];
/// They change only where Agda keeps its interfaces, or how it reports progress.
const IGNORED: [&str; 3] = ["--local-interfaces", "--trace-imports", "--transliterate"];
/// They take a value, and bear only on jobs that are not done here.
const IGNORED_WITH_VALUE: [&str; 4] = ["--compile-dir", "--css", "--html-dir", "--latex-dir"];
/// They ask Agda for another job than checking.
const OTHER_JOBS: [(&[&str], &str); 7] = [
    (&["--compile", "-c", "--ghc", "--js"], "compiling; `rondeau eval` runs programs"),
    (&["--html"], "highlighted HTML; `rondeau doc` writes pages"),
    (&["--interactive", "-I"], "Agda's prompt; use `rondeau repl`"),
    (&["--interaction", "--interaction-json"], "Agda's editor protocol; use `rondeau lsp`"),
    (&["--latex", "--vim", "--dependency-graph"], "Agda's other outputs"),
    (&["--only-scope-checking"], "checking scopes alone"),
    (&["--print-agda-dir", "--print-agda-data-dir", "--setup", "--emacs-mode"], "Agda's data files"),
];

/// Pragma options become `--option=…`, and the command comes first. It is `check` if a file stands in its place.
pub(super) fn translate(words: Vec<OsString>, grammar: &clap::Command) -> Result<Vec<OsString>, Stop> {
    let (mut line, mut first_operand, mut builds_library) = (Vec::<OsString>::new(), None, false);
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let flag = text.split_once('=').map_or(&*text, |(flag, _)| flag);
        if let Some(&(_, feature)) = OTHER_JOBS.iter().find(|(flags, _)| flags.contains(&flag)) {
            return Err(Stop::Unsupported(FlagError::Unsupported { flag: flag.into(), feature }));
        }
        let words_of_flag = if OWN.contains(&&*text) { None } else { flags::words_of_flag(&text) };
        match words_of_flag {
            _ if IGNORED.contains(&flag) => {}
            _ if IGNORED_WITH_VALUE.contains(&flag) => words.by_ref().take(usize::from(flag == text)).for_each(drop),
            _ if text == "--build-library" => builds_library = true,
            _ if text == "--numeric-version" => return Err(Stop::Answer(env!("CARGO_PKG_VERSION").into())),
            _ if text == "--print-agda-app-dir" => {
                return Err(Stop::Answer(driver::agda_folder().unwrap_or_default().display().to_string()));
            }
            _ if text == "--profile" && words.next_if(is_agdas_profile).is_some() => {}
            Some(count) => {
                let value = words.by_ref().take(count - 1).map(|value| format!("={}", value.to_string_lossy()));
                line.push(format!("--option={text}{}", value.collect::<String>()).into());
            }
            // What follows, up to `-RTS`, is for the Haskell runtime.
            None if text == "+RTS" => words.by_ref().take_while(|word| word != "-RTS").for_each(drop),
            None if text == "--" => {
                line.push(word);
                first_operand = first_operand.or(Some(line.len()));
                line.extend(words.by_ref());
            }
            None if takes_value(grammar, &text) => line.extend(std::iter::once(word).chain(words.next())),
            None => {
                first_operand = first_operand.or((!text.starts_with('-')).then_some(line.len()));
                line.push(word);
            }
        }
    }
    if let Some((place, word)) = first_operand.and_then(|place| Some((place, line.get(place)?))) {
        if word == "help" || grammar.find_subcommand(word).is_some() {
            line[..=place].rotate_right(1);
        } else if Path::new(word).extension().is_some() || Path::new(word).exists() {
            line.insert(0, "check".into());
        }
    } else if builds_library {
        line.insert(0, "check".into());
    }
    Ok(line)
}

/// Our own `--profile` takes no value, so a file or folder may follow it.
fn is_agdas_profile(word: &OsString) -> bool {
    word.to_str().is_some_and(flags::is_profile) && !Path::new(word).exists()
}

/// Whether, in some command, the next word is the value of this one.
fn takes_value(command: &clap::Command, word: &str) -> bool {
    let is_it = |option: &clap::Arg| {
        let mut longs = option.get_long().into_iter().chain(option.get_all_aliases().unwrap_or_default());
        longs.any(|long| word.strip_prefix("--") == Some(long))
            || option.get_short().is_some_and(|short| word == format!("-{short}"))
    };
    let has_value = |option: &&clap::Arg| option.get_action().takes_values() && !option.is_require_equals_set();
    command.get_arguments().filter(has_value).any(is_it) || command.get_subcommands().any(|it| takes_value(it, word))
}
