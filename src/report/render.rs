//! Lays a diagnostic out, for a person or as a line of JSON.

use super::{Diagnostic, Kind, Label, Severity, Source, Sources};
use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde::Serialize;
use std::ops::Range;

/// A line with more bytes than this is not quoted.
const LONGEST_QUOTED_LINE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    Plain,
    Ansi,
}

/// A label with its file found and its span inside that file's text.
struct Placed<'a> {
    source: &'a Source,
    range: Range<usize>,
    text: &'a str,
}

fn place<'a>(label: &'a Label, own: &'a Source, others: &'a Sources) -> Option<Placed<'a>> {
    let source = match label.module {
        None => own,
        Some(module) => others.get(&module)?,
    };
    let start = source.boundary(label.span.start as usize);
    let end = source.boundary(label.span.end as usize).max(start);
    Some(Placed { source, range: start..end, text: &label.text })
}

impl Placed<'_> {
    fn is_quotable(&self) -> bool {
        let lines = self.source.line_index(self.range.start)..=self.source.line_index(self.range.end);
        lines.into_iter().all(|line| self.source.line_range(line).len() <= LONGEST_QUOTED_LINE)
    }

    fn address(&self) -> String {
        let start = self.source.position(self.range.start);
        format!("{}:{}:{}", inert_line(&self.source.name), start.line, start.column)
    }

    fn location(&self) -> Location<'_> {
        let (start, end) = (self.source.position(self.range.start), self.source.position(self.range.end));
        let file = &self.source.name;
        Location { file, line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

/// The files that one diagnostic quotes.
struct Quoted<'a>(Vec<&'a Source>);

impl<'a> Quoted<'a> {
    fn add(&mut self, source: &'a Source) -> usize {
        self.0.iter().position(|known| std::ptr::eq(*known, source)).unwrap_or_else(|| {
            self.0.push(source);
            self.0.len() - 1
        })
    }
}

impl<'a> Files<'a> for Quoted<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<String, Error> {
        Ok(inert_line(&self.0[file].name))
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].text)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.0[file].line_index(offset))
    }

    fn line_range(&'a self, file: usize, line: usize) -> Result<Range<usize>, Error> {
        Ok(self.0[file].line_range(line))
    }
}

/// The diagnostic with its source lines quoted. `own` is the file that it is about.
pub(crate) fn human(diagnostic: &Diagnostic, own: &Source, others: &Sources, colour: Colour) -> String {
    let mut shown = match diagnostic.severity {
        Severity::Error => codespan::Diagnostic::error(),
        Severity::Warning => codespan::Diagnostic::warning(),
    };
    shown.code = Some(diagnostic.code.to_string());
    shown.message = inert_line(&diagnostic.message);
    let mut quoted = Quoted(Vec::new());
    let primary = diagnostic.primary.iter().map(|label| (codespan::LabelStyle::Primary, label));
    let secondary = diagnostic.labels.iter().map(|label| (codespan::LabelStyle::Secondary, label));
    for (style, label) in primary.chain(secondary) {
        let Some(placed) = place(label, own, others) else { continue };
        if placed.is_quotable() {
            let file = quoted.add(placed.source);
            shown.labels.push(codespan::Label::new(style, file, placed.range).with_message(placed.text));
        } else {
            let separator = if placed.text.is_empty() { "" } else { ": " };
            shown.notes.push(format!("at {}{separator}{}", placed.address(), placed.text));
        }
    }
    shown.notes.extend(diagnostic.notes.iter().cloned());

    let mut out = Inert(if colour == Colour::Ansi { Buffer::ansi() } else { Buffer::no_color() });
    if term::emit(&mut out, &term::Config::default(), &quoted, &shown).is_err() {
        return inert(&format!("error[{}]: {}\n\n", diagnostic.code, diagnostic.message));
    }
    let text = String::from_utf8_lossy(out.0.as_slice());
    text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).chain(["\n"]).collect()
}

/// Controls, separators of lines and marks of direction: a terminal or a browser would act on them, and not show them.
fn steers(c: char) -> bool {
    let sets_direction =
        matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || sets_direction || matches!(c, '\u{2028}' | '\u{2029}')
}

fn visible(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if steers(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// The text with every character that would steer a terminal replaced by a visible one.
pub(crate) fn inert(text: &str) -> String {
    text.chars().map(|c| if c == '\n' || c == '\t' { c } else { visible(c) }).collect()
}

/// As [`inert`], for a text such as the name of a file, which must not start a line of its own.
pub(crate) fn inert_line(text: &str) -> String {
    text.chars().map(visible).collect()
}

/// One line, with no line break, and with an escape for every character that would steer a terminal.
pub(crate) fn json_line(object: impl Serialize) -> String {
    let mut line = String::new();
    for c in serde_json::to_string(&object).expect("objects have strings for keys").chars() {
        if steers(c) {
            line += &format!("\\u{:04x}", u32::from(c));
        } else {
            line.push(c);
        }
    }
    line
}

/// Passes colours on as they are, and text through [`inert`].
struct Inert(Buffer);

impl std::io::Write for Inert {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write_all(inert(&String::from_utf8_lossy(bytes)).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl term::termcolor::WriteColor for Inert {
    fn supports_color(&self) -> bool {
        self.0.supports_color()
    }

    fn set_color(&mut self, colour: &term::termcolor::ColorSpec) -> std::io::Result<()> {
        self.0.set_color(colour)
    }

    fn reset(&mut self) -> std::io::Result<()> {
        self.0.reset()
    }
}

#[derive(Serialize)]
struct Location<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct JsonLabel<'a> {
    message: &'a str,
    #[serde(flatten)]
    location: Location<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "diagnostic")]
struct JsonDiagnostic<'a> {
    severity: Severity,
    kind: Kind,
    code: &'a str,
    message: &'a str,
    #[serde(flatten)]
    location: Location<'a>,
    labels: Vec<JsonLabel<'a>>,
    notes: &'a [String],
}

/// One line, with no line break. A diagnostic about a whole file stands at its start.
pub(crate) fn json(diagnostic: &Diagnostic, own: &Source, others: &Sources) -> String {
    let primary = diagnostic.primary.as_ref().and_then(|label| place(label, own, others));
    let primary = primary.unwrap_or(Placed { source: own, range: 0..0, text: "" });
    let secondary: Vec<Placed> = diagnostic.labels.iter().filter_map(|label| place(label, own, others)).collect();
    let labelled = std::iter::once(&primary).chain(&secondary).filter(|placed| !placed.text.is_empty());
    let line = JsonDiagnostic {
        severity: diagnostic.severity,
        kind: diagnostic.kind,
        code: &diagnostic.code,
        message: &diagnostic.message,
        location: primary.location(),
        labels: labelled.map(|placed| JsonLabel { message: placed.text, location: placed.location() }).collect(),
        notes: &diagnostic.notes,
    };
    json_line(line)
}

/// Diagnostics about one text, as a unit test shows them.
#[cfg(test)]
pub(crate) fn for_test(text: &str, diagnostics: impl IntoIterator<Item = Diagnostic>) -> String {
    let source = Source::new("Test.agda", text);
    let shown = diagnostics.into_iter().map(|diagnostic| {
        assert!(super::explain::find(&diagnostic.code).is_some(), "no page explains `{}`", diagnostic.code);
        human(&diagnostic, &source, &Sources::default(), Colour::Plain)
    });
    shown.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Span;
    use expect_test::expect;

    fn sample() -> Diagnostic {
        Diagnostic::unsupported(Span { start: 10, end: 15 }, "Prop")
            .here("a sort")
            .label(Span { start: 3, end: 7 }, "its name")
            .help("use `Set`")
    }

    #[test]
    fn quotes_the_source_without_its_control_characters() {
        expect![[r#"
            error[unsupported]: not supported: Prop
              ┌─ Test.agda:2:5
              │
            2 │ 𝔹 : Prop\ -- ␛[2J
              │ -   ^^^^^ a sort
              │ │
              │ its name
              │
              = help: use `Set`

        "#]]
        .assert_eq(&for_test("--\n𝔹 : Prop\\ -- \x1b[2J", [sample()]));
    }

    #[test]
    fn json_columns_count_characters() {
        let line = json(&sample(), &Source::new("A.agda", "--\n𝔹 : Prop₁"), &Sources::default());
        let value: serde_json::Value = serde_json::from_str(&line).unwrap();
        assert_eq!(value["type"], "diagnostic");
        assert_eq!(value["kind"], "unsupported");
        assert_eq!([&value["line"], &value["column"], &value["end_column"]], [2, 5, 9]);
    }

    #[test]
    fn a_very_long_line_is_named_and_not_quoted() {
        expect![[r#"
            error[unsupported]: not supported: Prop
             = at Test.agda:1:11: a sort
             = at Test.agda:1:4: its name
             = help: use `Set`

        "#]]
        .assert_eq(&for_test(&"x".repeat(5000), [sample()]));
    }
}
