mod declarations;
mod expressions;
mod fuzz;
mod layout;
mod lexing;
mod limits;
mod literate;
mod outline;

use super::{Error, ErrorKind, Format, Limits, parse, parse_expression};
use expect_test::Expect;

fn describe(text: &str, error: &Error) -> String {
    let line = text[..error.span.start as usize].matches('\n').count() + 1;
    let kind = match &error.kind {
        ErrorKind::Lexical(fault, _) => format!("{fault:?}"),
        ErrorKind::Unexpected(it) => if it.found.is_some() { "Unexpected" } else { "Incomplete" }.to_owned(),
        ErrorKind::Malformed(what) => format!("{what:?}"),
        ErrorKind::Limit(limit) => format!("{limit:?}"),
    };
    format!("! {kind} at {:?} in line {line}", &text[error.span.range()])
}

fn read(text: &str, format: Format) -> String {
    let parsed = parse(text, format, Limits::default());
    let errors = parsed.errors.iter().map(|error| describe(text, error));
    let warnings = parsed.warnings.iter().map(|warning| format!("! {warning:?}"));
    errors.chain(warnings).fold(outline::file(&parsed.file), |all, line| all + &line + "\n")
}

/// A file, less the line break that starts its literal.
fn check(text: &str, expected: Expect) {
    expected.assert_eq(&read(text.strip_prefix('\n').unwrap_or(text), Format::Plain));
}

fn check_expressions(texts: &[&str], expected: Expect) {
    let line = |text: &&str| match parse_expression(text, Limits::default()) {
        Ok(expr) => outline::expr(&expr) + "\n",
        Err(error) => describe(text, &error) + "\n",
    };
    expected.assert_eq(&texts.iter().map(line).collect::<String>());
}
