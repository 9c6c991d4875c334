//! Finds the code in a literate file.

use super::characters::is_newline;
use crate::base::Span;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Plain,
    Tex,
    /// Typst too, whose fences are the same.
    Markdown,
    ReStructuredText,
    Org,
    Forester,
}

impl Format {
    pub const EXTENSIONS: &[(&str, Format)] = &[
        (".agda", Format::Plain),
        (".lagda", Format::Tex),
        (".lagda.tex", Format::Tex),
        (".lagda.md", Format::Markdown),
        (".lagda.typ", Format::Markdown),
        (".lagda.rst", Format::ReStructuredText),
        (".lagda.org", Format::Org),
        (".lagda.tree", Format::Forester),
    ];

    pub fn of_file_name(name: &str) -> Option<Format> {
        Format::EXTENSIONS.iter().find(|(extension, _)| name.ends_with(extension)).map(|&(_, format)| format)
    }
}

/// The text with a space for each byte of prose, so that code keeps its offsets, lines and columns.
pub(crate) fn code(text: &str, format: Format) -> Cow<'_, str> {
    let read_line = match format {
        Format::Plain => return Cow::Borrowed(text),
        Format::Tex => tex,
        Format::Markdown => markdown,
        Format::ReStructuredText => restructured_text,
        Format::Org => org,
        Format::Forester => forester,
    };
    let mut code = String::with_capacity(text.len());
    let mut region = Region::Prose;
    for whole_line in text.split_inclusive(is_newline) {
        let line = whole_line.trim_end_matches(is_newline);
        let (role, next) = read_line(region, line);
        match role {
            Role::Code => code.push_str(line),
            Role::Prose => code.extend(std::iter::repeat_n(' ', line.len())),
        }
        code.push_str(&whole_line[line.len()..]);
        region = next;
    }
    Cow::Owned(code)
}

/// Whether a span of the [`code`] of `text` reaches over more than one block.
pub(super) fn holds_prose(text: &str, code: &str, span: Span) -> bool {
    let [text, code] = [text, code].map(|whole| &whole[span.range()]);
    text != code && !text.split_whitespace().eq(code.split_whitespace())
}

#[derive(Clone, Copy)]
enum Region<'t> {
    Prose,
    Code,
    /// A fenced block in another language.
    Foreign,
    /// Code that lasts while lines start with this indentation.
    Indented(&'t str),
}

enum Role {
    Prose,
    Code,
}

fn prose_then(opens_code: bool) -> (Role, Region<'static>) {
    (Role::Prose, if opens_code { Region::Code } else { Region::Prose })
}

fn code_until(closes: bool) -> (Role, Region<'static>) {
    if closes { (Role::Prose, Region::Prose) } else { (Role::Code, Region::Code) }
}

fn tex<'t>(region: Region<'t>, line: &'t str) -> (Role, Region<'t>) {
    between_commands(region, line, "begin{code}", "\\end{code}")
}

fn forester<'t>(region: Region<'t>, line: &'t str) -> (Role, Region<'t>) {
    between_commands(region, line, "agda{", "}")
}

/// A backslash and `opening` count anywhere outside a `%` comment, and `closing` at the start of a line.
fn between_commands(region: Region, line: &str, opening: &str, closing: &str) -> (Role, Region<'static>) {
    if let Region::Code = region {
        return code_until(line.trim_start().starts_with(closing));
    }
    let mut rest = line.chars();
    while let Some(c) = rest.next() {
        match c {
            '%' => break,
            '\\' if rest.as_str().starts_with(opening) => return prose_then(true),
            '\\' => _ = rest.next(),
            _ => {}
        }
    }
    prose_then(false)
}

/// A fence with no language is Agda.
fn markdown<'t>(region: Region<'t>, line: &'t str) -> (Role, Region<'t>) {
    let line = line.trim();
    let is_language = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    match region {
        Region::Code => code_until(line == "```"),
        Region::Foreign if line == "```" => prose_then(false),
        Region::Foreign => (Role::Prose, region),
        _ if line.ends_with("```") || line.ends_with("```agda") => prose_then(true),
        _ if line.strip_prefix("```").is_some_and(is_language) => (Role::Prose, Region::Foreign),
        _ => prose_then(false),
    }
}

/// Code is the indented block after a line that ends in `::` and is no directive or comment.
fn restructured_text<'t>(region: Region<'t>, line: &'t str) -> (Role, Region<'t>) {
    let content = line.trim_start();
    let indentation = &line[..line.len() - content.len()];
    match region {
        _ if content.is_empty() => (Role::Prose, region),
        Region::Code if !indentation.is_empty() => (Role::Code, Region::Indented(indentation)),
        Region::Indented(first) if line.starts_with(first) => (Role::Code, region),
        _ => prose_then(content.split_whitespace().next() != Some("..") && content.trim_end().ends_with("::")),
    }
}

fn org<'t>(region: Region<'t>, line: &'t str) -> (Role, Region<'t>) {
    let line = line.to_ascii_lowercase();
    let words: Vec<&str> = line.split_whitespace().collect();
    match region {
        Region::Code => code_until(line.trim_start().starts_with("#+end_src")),
        _ => prose_then(words.windows(2).any(|pair| pair[0].ends_with("#+begin_src") && pair[1] == "agda2")),
    }
}
