//! `-W`: which warnings are shown, and whether they are errors.

use super::warning_names;
use crate::base::Name;
use crate::report::driver::FlagError;
use crate::report::{Diagnostic, Severity, explain};
use std::collections::BTreeMap;

/// By Agda's name and by its code. `--exact-split` switches it on.
pub(super) const INEXACT_SPLIT: [&str; 2] = ["CoverageNoExactSplit", "inexact-split"];

const OFF_BY_DEFAULT: [&str; 3] = [INEXACT_SPLIT[0], "ShadowingInTelescope", "UnknownFixityInMixfixDecl"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Group {
    Ignore,
    #[default]
    Usual,
    All,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Warnings {
    group: Group,
    /// Those switched on or off by name since the group was chosen.
    named: BTreeMap<Name, bool>,
    are_errors: bool,
}

impl Warnings {
    pub(super) fn set(&mut self, word: &str) -> Result<(), FlagError> {
        let mut choose = |group| (self.group, self.named) = (group, BTreeMap::new());
        match word {
            "ignore" => choose(Group::Ignore),
            "warn" => choose(Group::Usual),
            "all" => choose(Group::All),
            "error" => self.are_errors = true,
            "noerror" => self.are_errors = false,
            _ => {
                // Some codes begin with `no`.
                let silenced = if is_known(word) { None } else { word.strip_prefix("no") };
                let name = silenced.unwrap_or(word);
                if !is_known(name) {
                    let distances = warning_names::all().map(|known| (strsim::damerau_levenshtein(name, known), known));
                    let nearest = distances.min().filter(|&(distance, _)| distance <= name.len() / 4);
                    return Err(FlagError::UnknownWarning { name: name.into(), nearest: nearest.map(|(_, it)| it) });
                }
                if silenced.is_some() && warning_names::is_error(name) {
                    return Err(FlagError::NotAWarning(name.into()));
                }
                self.switch(name, silenced.is_none());
            }
        }
        Ok(())
    }

    pub(super) fn switch(&mut self, name: &str, on: bool) {
        self.named.insert(name.into(), on);
    }

    /// A choice by its code goes before one by Agda's name.
    pub(super) fn is_on(&self, [name, code]: [&str; 2]) -> bool {
        self.named.get(code).or_else(|| self.named.get(name)).copied().unwrap_or(match self.group {
            Group::Ignore => false,
            Group::Usual => !OFF_BY_DEFAULT.contains(&name),
            Group::All => true,
        })
    }

    /// Drops a warning that is switched off. No error can be.
    pub fn filter(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        if diagnostic.is_error() {
            return Some(diagnostic);
        }
        let name = diagnostic.warning_name.as_deref().unwrap_or(&diagnostic.code);
        let is_shown = self.is_on([name, &diagnostic.code]);
        if self.are_errors {
            diagnostic.severity = Severity::Error;
            diagnostic = diagnostic.note("`-W error` makes this warning an error");
        }
        is_shown.then_some(diagnostic)
    }
}

fn is_known(name: &str) -> bool {
    warning_names::all().any(|known| known == name) || explain::find(name).is_some()
}
