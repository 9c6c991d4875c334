//! String and character literals, whose escapes are Haskell's.

use super::Extent;
use crate::base::{Literal, Span};
use crate::syntax::characters::is_newline;
use crate::syntax::error::Fault;

/// The names of the characters up to the space.
const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// The value of the literal that `text` is.
pub(in crate::syntax) fn value(text: &str) -> Literal {
    let mut string = String::new();
    scan(text, 0, |c| string.push(c));
    match string.chars().next() {
        Some(c) if text.starts_with('\'') => Literal::Char(c),
        _ => Literal::String(string.into()),
    }
}

/// Reads the literal that the quote at `start` opens, and gives its characters to `emit`.
pub(super) fn scan(text: &str, start: usize, mut emit: impl FnMut(char)) -> Extent {
    let quote = char::from(text.as_bytes()[start]);
    let opening = Span::between(start, start + 1);
    let (mut at, mut count, mut fault) = (start + 1, 0u32, None);
    while let Some(c) = text[at..].chars().next() {
        let from = at;
        at += c.len_utf8();
        let code = match c {
            _ if c == quote => {
                let wrong_count = (quote == '\'' && count != 1).then_some((Fault::NotOneCharacter, opening));
                return Extent { end: at, fault: fault.or(wrong_count) };
            }
            '\\' => {
                let (length, code) = escape(&text[at..]).unwrap_or_else(|| {
                    let next = text[at..].chars().next().map_or(0, char::len_utf8);
                    fault.get_or_insert((Fault::BadEscape, Span::between(from, at + next)));
                    (0, None)
                });
                at += length;
                code
            }
            '\r' if text[at..].starts_with('\n') => None,
            _ if is_newline(c) => Some('\n'.into()),
            _ => Some(c.into()),
        };
        let Some(code) = code else { continue };
        if quote == '\'' && char::from_u32(code).is_none() {
            fault.get_or_insert((Fault::Surrogate, Span::between(from, at)));
        }
        count += 1;
        emit(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    Extent { end: at, fault: Some((Fault::UnclosedLiteral, opening)) }
}

/// The length of the escape after a backslash, and its code point. `\&` and a gap `\  \` stand for nothing.
fn escape(text: &str) -> Option<(usize, Option<u32>)> {
    let first = text.chars().next()?;
    let (length, code) = match first {
        '&' => return Some((1, None)),
        _ if first.is_whitespace() => {
            let rest = text.trim_start().strip_prefix('\\')?;
            return Some((text.len() - rest.len(), None));
        }
        '\\' | '"' | '\'' => (1, first.into()),
        '^' => (2, u32::from(text.as_bytes().get(1).filter(|byte| matches!(byte, b'@'..=b'_'))? - b'@')),
        'x' => numeric(text, 1, 16)?,
        'o' => numeric(text, 1, 8)?,
        '0'..='9' => numeric(text, 0, 10)?,
        'a'..='z' => (1, 7 + "abtnvfr".find(first)? as u32),
        _ if text.starts_with("DEL") => (3, 0x7f),
        // `SOH` comes before its prefix `SO`.
        _ => CONTROL_NAMES
            .iter()
            .zip(0..)
            .find_map(|(name, code)| text.starts_with(name).then_some((name.len(), code)))?,
    };
    Some((length, Some(code)))
}

fn numeric(text: &str, start: usize, radix: u32) -> Option<(usize, u32)> {
    let end = start + text[start..].chars().take_while(|c| c.is_digit(radix)).count();
    let code = u32::from_str_radix(&text[start..end], radix).ok()?;
    (code <= u32::from(char::MAX)).then_some((end, code))
}
