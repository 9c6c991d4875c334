//! Unicode input: `\to` for `→`. Alphabets are made by rule. All else is in `abbreviations.txt`, where a line has
//! one or more characters, and then the abbreviations that stand for each of them.

use super::Action;
use crate::base::Span;
use crate::report::Source;
use crate::report::editor::Step;
use std::sync::LazyLock;

const MOST_COMPLETIONS: usize = 100;

/// A prefix, the characters for `A` and `a`, and the letters that Unicode had before the rest of their alphabet.
const ALPHABETS: &[(&str, char, char, &str)] = &[
    ("b", '𝔸', '𝕒', "CℂHℍNℕPℙQℚRℝZℤ"),
    ("B", '𝐀', '𝐚', ""),
    ("Mi", '𝐴', '𝑎', "hℎ"),
    ("MI", '𝑨', '𝒂', ""),
    ("Mc", '𝒜', '𝒶', "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"),
    ("MC", '𝓐', '𝓪', ""),
    ("Mf", '𝔄', '𝔞', "CℭHℌIℑRℜZℨ"),
];

/// A prefix, and pairs of a key and what the two stand for.
const FAMILIES: &[(&str, &str)] = &[
    ("b", "0𝟘1𝟙2𝟚3𝟛4𝟜5𝟝6𝟞7𝟟8𝟠9𝟡"),
    ("B", "0𝟎1𝟏2𝟐3𝟑4𝟒5𝟓6𝟔7𝟕8𝟖9𝟗"),
    ("_", "0₀1₁2₂3₃4₄5₅6₆7₇8₈9₉+₊-₋=₌(₍)₎aₐeₑhₕiᵢjⱼkₖlₗmₘnₙoₒpₚrᵣsₛtₜuᵤvᵥxₓ"),
    ("^", "0⁰1¹2²3³4⁴5⁵6⁶7⁷8⁸9⁹+⁺-⁻=⁼(⁽)⁾aᵃbᵇcᶜdᵈeᵉfᶠgᵍhʰiⁱjʲkᵏlˡmᵐnⁿoᵒpᵖrʳsˢtᵗuᵘvᵛwʷxˣyʸzᶻ"),
    ("^", "AᴬBᴮDᴰEᴱGᴳHᴴIᴵJᴶKᴷLᴸMᴹNᴺOᴼPᴾRᴿTᵀUᵁVⱽWᵂ"),
    ("G", "aαbβgγdδeεzζhηiιkκlλmμnνxξrρsσtτuυfφcχpψoωGΓDΔLΛXΞSΣUΥFΦPΨOΩ"),
];

/// Each abbreviation, without its backslash, and its character. One with several has its usual one first.
static TABLE: LazyLock<Vec<(String, char)>> = LazyLock::new(|| {
    let pairs = |text: &str| text.chars().step_by(2).zip(text.chars().skip(1).step_by(2)).collect::<Vec<_>>();
    let mut table = Vec::new();
    for line in include_str!("abbreviations.txt").lines() {
        let mut words = line.split(' ');
        let characters = words.next().unwrap_or_default();
        table.extend(words.flat_map(|key| characters.chars().map(|character| (key.to_owned(), character))));
    }
    for (prefix, members) in FAMILIES {
        table.extend(pairs(members).into_iter().map(|(key, character)| (format!("{prefix}{key}"), character)));
    }
    for &(prefix, capital, small, older) in ALPHABETS {
        for (letter, character) in ('A'..='Z').zip(capital..).chain(('a'..='z').zip(small..)) {
            let older = pairs(older).into_iter().find(|(key, _)| *key == letter);
            table.push((format!("{prefix}{letter}"), older.map_or(character, |(_, older)| older)));
        }
    }
    table
});

/// The text from the last backslash to `end`, unless it has a space.
fn typed(source: &Source, end: u32) -> Option<(Span, &str)> {
    let (_, key) = source.text[..end as usize].rsplit(char::is_whitespace).next()?.rsplit_once('\\')?;
    Some((Span { start: end - key.len() as u32 - 1, end }, key))
}

/// The start of an abbreviation that stands before the cursor, and those that it may become, the shortest first.
pub(crate) fn completions(source: &Source, cursor: u32) -> Option<(Span, Vec<&'static (String, char)>)> {
    let (span, typed) = typed(source, cursor)?;
    let mut matches: Vec<_> = TABLE.iter().filter(|(key, _)| key.starts_with(typed)).collect();
    matches.sort_by_key(|(key, _)| key.len());
    matches.truncate(MOST_COMPLETIONS);
    (!matches.is_empty()).then_some((span, matches))
}

/// Replacements for the abbreviation at the cursor. Some editors drop a completion that does not begin with what is typed.
pub(super) fn actions(source: &Source, cursor: u32) -> Vec<Action> {
    let rest = source.text[cursor as usize..].chars().take_while(char::is_ascii_graphic);
    let replacements = |end| {
        let (span, typed) = typed(source, end).filter(|(span, _)| span.start <= cursor)?;
        let action = |(key, character): &(String, char)| Action {
            step: Step::Unicode(key.clone(), *character),
            span,
            text: character.to_string(),
        };
        Some(TABLE.iter().filter(|(key, _)| key == typed).map(action).collect::<Vec<_>>()).filter(|it| !it.is_empty())
    };
    (cursor..=cursor + rest.take(MOST_COMPLETIONS).count() as u32).rev().find_map(replacements).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_a_printable_character_with_an_ascii_key() {
        for (key, character) in TABLE.iter() {
            assert!(!key.is_empty() && key.chars().all(|c| c.is_ascii_graphic() && c != '\\'), "{key}");
            let category = unicode_general_category::get_general_category(*character);
            assert!(
                !character.is_ascii() && category != unicode_general_category::GeneralCategory::Unassigned,
                "{key}"
            );
            assert_eq!(TABLE.iter().filter(|entry| **entry == (key.clone(), *character)).count(), 1, "{key}");
        }
    }
}
