//! A pragma is a list of words and string literals, and has no comments.

use super::{Extent, quoted};
use crate::base::Span;
use crate::syntax::error::Fault;

/// Reads the pragma that the `{-#` at `start` opens, and gives its words to `emit`.
pub(in crate::syntax) fn scan(text: &str, start: usize, mut emit: impl FnMut(Span)) -> Extent {
    let (mut at, mut depth, mut fault) = (start + 3, 1u32, None);
    let mut keyword = None;
    while let Some(c) = text[at..].chars().next() {
        let from = at;
        if c.is_whitespace() {
            at += c.len_utf8();
            fault = fault.or((c == '\t').then_some((Fault::Tab, Span::between(from, at))));
            continue;
        }
        // Code for a back end has quotes and pragmas of its own.
        let is_foreign = matches!(keyword, Some("FOREIGN" | "COMPILE"));
        let ends_word = |c: char| c.is_whitespace() || (c == '"' && !is_foreign);
        if ends_word(c) {
            let string = quoted::scan(text, from, |_| ());
            (at, fault) = (string.end, fault.or(string.fault));
        } else {
            at = text[from..].find(ends_word).map_or(text.len(), |length| from + length);
        }
        match &text[from..at] {
            "{-#" if is_foreign => depth += 1,
            "#-}" if depth > 1 => depth -= 1,
            "#-}" => return Extent { end: at, fault },
            "{-#" => {
                at = from;
                break;
            }
            word => _ = keyword.get_or_insert(word),
        }
        emit(Span::between(from, at));
    }
    Extent { end: at, fault: fault.or(Some((Fault::UnclosedPragma, Span::between(start, start + 3)))) }
}
