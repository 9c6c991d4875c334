//! Why two names that look the same are not: Unicode normalisation, and characters that resemble others.

use super::words::alternatives;
use super::{Diagnostic, Kind};
use rustc_hash::FxHashMap;
use std::fmt::Display;
use unicode_normalization::{UnicodeNormalization, is_nfc, is_nfd};
use unicode_security::skeleton;

/// Only so many messages about one file are looked into.
const MOST_EXPLAINED: usize = 20;
/// A longer difference is not spelt out.
const LONGEST_DIFFERENCE: usize = 8;

/// The characters of names that pass for punctuation, each with that punctuation.
const FALSE_PUNCTUATION: [(&str, char); 5] =
    [("∶꞉：", ':'), ("＝", '='), ("\u{37e}；", ';'), ("“”„", '"'), ("𝜆𝛌", 'λ')];

/// Offers the names that `written` may stand for, and says how it differs from one that looks the same.
pub(super) fn suggest(diagnostic: Diagnostic, written: &str, similar: &[impl AsRef<str> + Display]) -> Diagnostic {
    if similar.is_empty() {
        return diagnostic;
    }
    let difference = similar.iter().find_map(|meant| difference(written, meant.as_ref()));
    diagnostic.help(format!("did you mean {}?", alternatives(similar))).notes(difference)
}

/// `None` if anyone can see it.
pub(super) fn difference(written: &str, meant: &str) -> Option<String> {
    let (written, meant) = (written.trim_matches('_'), meant.trim_matches('_'));
    let cause = match () {
        _ if written == meant || (written.is_ascii() && meant.is_ascii()) => return None,
        _ if written.nfc().eq(meant.nfc()) => "differ only in Unicode normalisation",
        _ if skeleton(written).eq(skeleton(meant)) => "only look alike",
        _ => return None,
    };
    let (ours, theirs): (Vec<char>, Vec<char>) = (written.chars().collect(), meant.chars().collect());
    let start = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let end = ours[start..].iter().rev().zip(theirs[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let [ours, theirs] = [&ours, &theirs].map(|name| code_points(&name[start..name.len() - end]));
    Some(format!("`{written}` and `{meant}` {cause}: the first has {ours} where the second has {theirs}"))
}

fn code_points(characters: &[char]) -> String {
    let shown = characters.iter().take(LONGEST_DIFFERENCE).map(|&c| format!("U+{:04X}", u32::from(c)));
    shown.chain((characters.len() > LONGEST_DIFFERENCE).then(|| "…".into())).collect::<Vec<_>>().join(" ")
}

/// For a module whose file is not where its name says, if the name has a letter that can be encoded in two ways.
pub(super) fn of_path(module: &str) -> Option<String> {
    let note = "if the names look the same, they differ in Unicode normalisation, as those of files from macOS can";
    (!is_nfc(module) || !is_nfd(module)).then(|| note.into())
}

/// Adds a note to each message whose place holds false punctuation, or a word that the file also spells in another way.
pub(crate) fn explain(diagnostics: &mut [Diagnostic], text: &str) {
    if diagnostics.is_empty() {
        return;
    }
    let spellings = spellings(text);
    for diagnostic in diagnostics.iter_mut().take(MOST_EXPLAINED) {
        let place = diagnostic.primary.as_ref().filter(|label| label.module.is_none());
        let Some(quoted) = place.and_then(|label| text.get(label.span.range())) else { continue };
        let twin = words(quoted).find_map(|word| {
            spellings.get(&word.nfc().collect::<String>())?.iter().find_map(|other| difference(word, other))
        });
        let is_misread = matches!(diagnostic.kind, Kind::Parse | Kind::Scope);
        let note = twin.or_else(|| if is_misread { false_punctuation(quoted, text) } else { None });
        diagnostic.notes.extend(note.filter(|note| !diagnostic.notes.contains(note)));
    }
}

/// Names and the parts of operators.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "_.;(){}@\"".contains(c)).filter(|word| !word.is_empty())
}

/// Up to two spellings of each word, by its normal form. There are none if the whole text is in normal form.
fn spellings(text: &str) -> FxHashMap<String, Vec<&str>> {
    let mut spellings: FxHashMap<String, Vec<&str>> = FxHashMap::default();
    for word in words(if is_nfc(text) { "" } else { text }).filter(|word| !word.is_ascii()) {
        let known = spellings.entry(word.nfc().collect()).or_default();
        if known.len() < 2 && !known.contains(&word) {
            known.push(word);
        }
    }
    spellings
}

/// A character that the file uses in an operator is taken to be meant.
fn false_punctuation(quoted: &str, text: &str) -> Option<String> {
    let pairs = FALSE_PUNCTUATION.iter().flat_map(|&(symbols, meant)| symbols.chars().map(move |it| (it, meant)));
    let is_operator = |symbol| text.contains(&format!("_{symbol}")) || text.contains(&format!("{symbol}_"));
    let (symbol, meant) = pairs.into_iter().find(|&(symbol, _)| quoted.contains(symbol) && !is_operator(symbol))?;
    Some(format!("`{symbol}` ({}) only looks like `{meant}`, and is read as part of a name", code_points(&[symbol])))
}
