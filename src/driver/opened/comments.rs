//! Comments as documentation.

use crate::base::Span;
use crate::report::Source;

/// The text of comments, without their marks and without ruled lines.
pub(super) fn prose<'t>(comments: impl Iterator<Item = &'t str>) -> String {
    let inside = |comment: &'t str| {
        comment
            .strip_prefix("{-")
            .and_then(|it| it.strip_suffix("-}"))
            .unwrap_or_else(|| comment.trim_start_matches('-'))
    };
    let lines =
        comments.flat_map(|comment| inside(comment).split('\n')).map(|line| line.strip_prefix(' ').unwrap_or(line));
    lines
        .map(|line| line.strip_prefix("| ").unwrap_or(line).trim_end())
        .collect::<Vec<_>>()
        .join("\n")
        .trim()
        .to_owned()
}

/// The comments on the lines just above that of `offset`, or else the one that ends its line. Pragmas and
/// fixities may stand between. `comments` are all of the file, in order.
pub(crate) fn attached(source: &Source, comments: &[Span], offset: usize) -> Option<String> {
    let text = |span: &Span| source.text.get(span.range()).unwrap_or_default();
    let on_line = |line: usize| {
        let range = source.line_range(line);
        let last = comments[..comments.partition_point(|comment| (comment.start as usize) < range.end)].last()?;
        (last.end as usize > range.start).then_some(last)
    };
    let opens_line = |comment: &&Span| {
        let start = comment.start as usize;
        source.text[source.line_range(source.line_index(start)).start..start].trim().is_empty()
    };
    let own_line = source.line_index(offset);
    let (mut above, mut line) = (Vec::new(), own_line);
    while let Some(previous) = line.checked_sub(1) {
        let content = source.text[source.line_range(previous)].trim_start();
        line = match on_line(previous).filter(opens_line) {
            Some(comment) => {
                above.push(comment);
                source.line_index(comment.start as usize)
            }
            None if above.is_empty() && (content.starts_with("{-#") || content.starts_with("infix")) => previous,
            None => break,
        };
    }
    if above.is_empty() {
        above.extend(on_line(own_line).filter(|comment| comment.start as usize > offset));
    }
    Some(prose(above.into_iter().rev().map(text))).filter(|prose| !prose.is_empty())
}
