//! What the verdicts of a check come to.

use crate::driver::{Status, Verdict};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Each file has one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    /// It has passed, or has errors of its own.
    Own(Status),
    RestsOnError,
    Blocked,
}

#[derive(Default)]
pub(super) struct Summary {
    files: Vec<(String, Status)>,
    counts: BTreeMap<Class, usize>,
    /// For each refused file, how many of the others it keeps from passing.
    roots: BTreeMap<String, usize>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "summary")]
pub(super) struct SummaryLine<'a> {
    passed: usize,
    refused: usize,
    rests_on_error: usize,
    blocked: usize,
    roots: Vec<Root<'a>>,
}

#[derive(Serialize)]
struct Root<'a> {
    file: &'a str,
    holds_up: usize,
}

impl Summary {
    pub fn add(&mut self, verdict: &Verdict) {
        self.files.push((verdict.file.to_owned(), verdict.status));
        let class = match verdict.hindrance {
            Some(hindrance) if !verdict.has_errors => {
                *self.roots.entry(hindrance.root.to_owned()).or_default() += 1;
                if hindrance.is_checked { Class::RestsOnError } else { Class::Blocked }
            }
            _ => Class::Own(verdict.status),
        };
        *self.counts.entry(class).or_default() += 1;
    }

    pub fn status(&self) -> Status {
        self.files.iter().map(|&(_, status)| status).fold(Status::Ok, Status::max)
    }

    /// Those that hold up most come first.
    fn roots(&self) -> Vec<Root<'_>> {
        let mut roots: Vec<_> = self.roots.iter().map(|(file, &holds_up)| Root { file, holds_up }).collect();
        roots.sort_by_key(|root| Reverse(root.holds_up));
        roots
    }

    pub fn lines(&self) -> Vec<String> {
        if let [(file, status)] = &self.files[..] {
            return vec![format!("{file}: {}", word(Class::Own(*status)))];
        }
        let counts: Vec<String> =
            self.counts.iter().map(|(class, count)| format!("{count} {}", word(*class))).collect();
        let roots = self.roots().into_iter().map(|Root { file, holds_up }| format!("  `{file}` holds up {holds_up}"));
        [format!("{} files: {}", self.files.len(), counts.join(", "))].into_iter().chain(roots).collect()
    }

    pub fn object(&self) -> SummaryLine<'_> {
        let count = |class| self.counts.get(&class).copied().unwrap_or(0);
        let [passed, rests_on_error, blocked] =
            [Class::Own(Status::Ok), Class::RestsOnError, Class::Blocked].map(count);
        let refused = self.files.len() - passed - rests_on_error - blocked;
        SummaryLine { passed, refused, rests_on_error, blocked, roots: self.roots() }
    }
}

fn word(class: Class) -> &'static str {
    match class {
        Class::Own(Status::Ok) => "ok",
        Class::Own(Status::Rejected) => "rejected",
        Class::Own(Status::Unsupported) => "unsupported",
        Class::Own(Status::Limit) => "past a limit",
        Class::Own(Status::Usage) => "unreadable",
        Class::Own(Status::Internal) => "not checked",
        Class::RestsOnError => "resting on an error",
        Class::Blocked => "blocked",
    }
}
