//! Lines from a terminal, with history and completion, or from a pipe, with no prompt.

use super::command::Command;
use crate::base::Name;
use crate::driver::cache;
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;

pub(super) enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

pub(super) struct Reader {
    editor: Option<Editor<Names, FileHistory>>,
    history: Option<PathBuf>,
}

impl Reader {
    pub fn new() -> Reader {
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
        let mut editor = std::io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        let history = cache::default_folder().map(|folder| folder.join("history"));
        if let (Some(editor), Some(history)) = (&mut editor, &history) {
            // A history that cannot be kept is no reason to stop.
            let _ = history.parent().map(std::fs::create_dir_all);
            let _ = editor.load_history(history);
        }
        Reader { editor, history }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub fn complete_with(&mut self, names: impl FnOnce() -> Vec<Name>) {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Names(names())));
        }
    }

    pub fn read(&mut self, prompt: &str) -> Line {
        let Some(editor) = &mut self.editor else {
            let mut bytes = Vec::new();
            return match std::io::stdin().lock().read_until(b'\n', &mut bytes) {
                Ok(1..) => Line::Text(String::from_utf8_lossy(&bytes).trim_end().to_owned()),
                _ => Line::End,
            };
        };
        match editor.readline(prompt) {
            Ok(line) => {
                self.history.iter().for_each(|history| drop(editor.append_history(history)));
                Line::Text(line)
            }
            Err(ReadlineError::Interrupted) => Line::Cancelled,
            Err(_) => Line::End,
        }
    }

    /// Adds lines to `entry` up to an empty one. It is false if the user cancels.
    pub fn read_block(&mut self, entry: &mut String) -> bool {
        loop {
            match self.read("| ") {
                Line::Text(line) if !line.trim().is_empty() => entry.extend(["\n", &line]),
                Line::Text(_) | Line::End => return true,
                Line::Cancelled => return false,
            }
        }
    }
}

/// A path as it is typed or completed, with quotes or with backslashes before its spaces.
pub(super) fn path(text: &str) -> PathBuf {
    let escape = cfg!(unix).then_some('\\');
    rustyline::completion::unescape(text.trim_matches('"'), escape).into_owned().into()
}

/// The names in scope, in order.
struct Names(Vec<Name>);

impl Names {
    /// Where the last word of `before` starts, and what it may become.
    fn completions(&self, before: &str) -> (usize, Vec<String>) {
        let word = before.rsplit(|c: char| c.is_whitespace() || "(){};.@".contains(c)).next().unwrap_or(before);
        let commands = if before.starts_with(':') && word == before { &Command::ALL[..] } else { &[] };
        let commands = commands.iter().map(|it| it.name());
        let candidates = commands.chain(self.0.iter().map(Name::as_str)).filter(|name| name.starts_with(word));
        (before.len() - word.len(), candidates.map(String::from).collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<String>)> {
        if line.split_once(' ').is_some_and(|(word, _)| Command::named(word) == Some(Command::Load)) {
            let (start, paths) = FilenameCompleter::new().complete_path(line, cursor)?;
            return Ok((start, paths.into_iter().map(|path| path.replacement).collect()));
        }
        Ok(self.completions(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_word_is_completed() {
        let names = Names(["tail", "take", "𝔹"].map(Name::new).into());
        assert_eq!(names.completions("𝔹 (s .ta"), (9, vec!["tail".into(), "take".into()]));
        assert_eq!(names.completions(":t"), (0, vec![":type".into(), ":trust".into()]));
    }
}
