//! Names, and the keywords and numbers that are spelt with the same characters.

use super::{Extent, number};
use crate::base::Span;
use crate::syntax::characters::{is_letter, is_name_character};
use crate::syntax::error::Fault;
use crate::syntax::token::TokenKind;

/// The word at `start`, with its qualifiers. `None` if the character there is in no token.
pub(in crate::syntax) fn scan(text: &str, start: usize) -> Option<(TokenKind, Extent)> {
    let Some(length) = name_length(&text[start..]) else {
        let kind = TokenKind::reserved(text.get(start..start + 1)?)?;
        return Some((kind, Extent { end: start + 1, fault: None }));
    };
    let mut end = start + length;
    let mut kind = TokenKind::Name;
    while let Some(length) = text[end..].strip_prefix('.').and_then(name_length) {
        (end, kind) = (end + 1 + length, TokenKind::Qualified);
    }
    let word = &text[start..end];
    if kind == TokenKind::Name && text[end..].starts_with('}') && word.ends_with('-') && word != "_-" {
        return Some((
            kind,
            Extent { end: end + 1, fault: Some((Fault::StrayCommentEnd, Span::between(end - 1, end + 1))) },
        ));
    }
    if let Some(kind) = TokenKind::reserved(word).or_else(|| number::is_number(word).then_some(TokenKind::Literal)) {
        return Some((kind, Extent { end, fault: None }));
    }
    let has_parts = kind == TokenKind::Qualified || word.bytes().any(|byte| byte == b'_');
    // `R.constructor` names the constructor of the record `R`.
    let fault = if has_parts { faulty_part(word.strip_suffix(".constructor").unwrap_or(word)) } else { None };
    Some((
        kind,
        Extent { end, fault: fault.map(|(fault, at, length)| (fault, Span::between(start + at, start + at + length))) },
    ))
}

/// The length of the unqualified word that `text` starts with. `_` alone is none; nor is the `\` of `\x`.
fn name_length(text: &str) -> Option<usize> {
    let mut characters = text.chars();
    let starts_name = match characters.next()? {
        '\'' => false,
        '_' => characters.next().is_some_and(is_name_character),
        '\\' => characters.next().is_some_and(|c| is_name_character(c) && c != '_' && !is_letter(c)),
        _ => true,
    };
    starts_name.then(|| text.find(|c| !is_name_character(c)).unwrap_or(text.len())).filter(|&length| length > 0)
}

/// Each part between dots and underscores must be a name alone. Gives the offset and length of one that is not.
fn faulty_part(word: &str) -> Option<(Fault, usize, usize)> {
    let mut at = 0;
    for part in word.split(['.', '_']) {
        if part.is_empty() {
            if at > 0 && word[at - 1..].starts_with("__") {
                return Some((Fault::DoubleUnderscore, at - 1, 2));
            }
        } else if name_length(part).is_none()
            || part.starts_with("--")
            || TokenKind::reserved(part).is_some()
            || number::is_number(part)
        {
            return Some((Fault::ReservedPart, at, part.len()));
        }
        at += part.len() + 1;
    }
    None
}
