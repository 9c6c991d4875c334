//! Turns a command line that was written for Agda into one of ours.

use crate::driver::flags;
use crate::report::driver::FlagError;
use std::ffi::OsString;
use std::path::Path;

/// The options of ours that Agda also has in a pragma.
const OWN: [&str; 3] = ["--safe", "--profile", "--warning"];
/// They change only where Agda keeps its interfaces, or how it reports progress.
const IGNORED: [&str; 3] = ["--local-interfaces", "--trace-imports", "--transliterate"];
/// They ask Agda for another job than checking.
const OTHER_JOBS: [(&[&str], &str); 6] = [
    (&["--compile", "-c", "--ghc", "--js"], "compiling; `rondeau eval` runs programs"),
    (&["--html"], "highlighted HTML; `rondeau doc` writes pages"),
    (&["--interactive", "-I"], "Agda's prompt; use `rondeau repl`"),
    (&["--interaction", "--interaction-json"], "Agda's editor protocol; use `rondeau lsp`"),
    (&["--latex", "--vim", "--dependency-graph"], "Agda's other outputs"),
    (&["--only-scope-checking"], "checking scopes alone"),
];

/// Pragma options become `--option=…`, and the command comes first. It is `check` if a file stands in its place.
pub(super) fn translate(words: Vec<OsString>, grammar: &clap::Command) -> Result<Vec<OsString>, FlagError> {
    let (mut line, mut first_operand) = (Vec::<OsString>::new(), None);
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let flag = text.split_once('=').map_or(&*text, |(flag, _)| flag);
        if let Some(&(_, feature)) = OTHER_JOBS.iter().find(|(flags, _)| flags.contains(&flag)) {
            return Err(FlagError::Unsupported { flag: flag.into(), feature });
        }
        let words_of_flag = if OWN.contains(&&*text) { None } else { flags::words_of_flag(&text) };
        match words_of_flag {
            _ if IGNORED.contains(&flag) => {}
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
    }
    Ok(line)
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
