//! Small phrases that many messages share.

use std::fmt::Display;

/// Each item in backquotes, with commas between them.
pub(super) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| format!("`{item}`")).collect::<Vec<_>>().join(", ")
}

/// As [`listed`], with "or" before the last.
pub(super) fn alternatives(items: &[impl Display]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} or `{last}`", listed(most)),
        _ => listed(items),
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// At most `width` characters, and `…` for the rest.
pub(super) fn cut(text: &str, width: usize) -> String {
    text.char_indices().nth(width).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}
