//! The rules of elaboration. A test gives definitions that are accepted, and then additions to them that are not.

mod arguments;
mod builtins;
mod coinduction;
mod coverage;
mod eta;
mod indices;
mod instances;
mod irrelevance;
mod local;
mod long;
mod modules;
mod records;
mod recovery;
mod sorts;
mod soundness;
mod unification;
mod with;

use crate::support::{Project, unindent};
use expect_test::Expect;

const HEADER: &str = "module Test where\nopen import Prelude\n";

/// A file that elaboration accepts with no warning, and that the core's own checker accepts too.
struct Accepted {
    flags: &'static [&'static str],
    text: String,
}

fn project(text: &str) -> Project {
    Project::of(text).file("Prelude.agda", include_str!("Prelude.agda"))
}

/// The source sees `Prelude.agda`.
#[track_caller]
fn accepted(source: &str) -> Accepted {
    accepted_with(&[], source)
}

#[track_caller]
fn accepted_with(flags: &'static [&'static str], source: &str) -> Accepted {
    Accepted::new(flags, format!("{HEADER}{}", unindent(source)))
}

/// With an `OPTIONS` pragma, which unlike a flag does not reach `Prelude.agda`.
#[track_caller]
fn accepted_under(option: &str, source: &str) -> Accepted {
    Accepted::new(&[], format!("{{-# OPTIONS {option} #-}}\n{HEADER}{}", unindent(source)))
}

/// The source imports nothing, so it may bind the built-ins itself.
#[track_caller]
fn accepted_alone(source: &str) -> Accepted {
    Accepted::new(&[], unindent(source))
}

/// Compares all the messages about a source that sees `Prelude.agda`.
#[track_caller]
fn reports(flags: &[&str], source: &str, expected: Expect) {
    expected.assert_eq(&project(&format!("{HEADER}{}", unindent(source))).check(flags).text());
}

impl Accepted {
    #[track_caller]
    fn new(flags: &'static [&'static str], text: String) -> Accepted {
        let run = project(&text).check(&[flags, &["--recheck"]].concat());
        assert_eq!((run.status, run.text().as_str()), (0, ""));
        Accepted { flags, text }
    }

    /// With `addition` at its end, the file's first error lies there and has this code, without `--recheck`.
    #[track_caller]
    fn refuses(&self, code: &str, addition: &str) -> &Accepted {
        let project = project(&format!("{}{}", self.text, unindent(addition)));
        let run = project.run(&[&["check", "--format", "json", "Test.agda"], self.flags].concat());
        let first = run.objects("diagnostic").into_iter().find(|object| object["severity"] == "error");
        let is_due = first.is_some_and(|error| {
            error["code"] == code && error["line"].as_u64() > Some(self.text.lines().count() as u64)
        });
        assert!(run.status != 0 && is_due, "no `{code}` for{addition}\n{}", project.check(self.flags).text());
        self
    }
}
