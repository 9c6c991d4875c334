//! `-W`: which warnings are shown, and whether they are errors.

use crate::base::Name;
use crate::report::{Diagnostic, Severity};
use std::collections::BTreeMap;

const OFF_BY_DEFAULT: [&str; 2] = ["ShadowingInTelescope", "UnknownFixityInMixfixDecl"];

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
    pub(super) fn set(&mut self, word: &str) {
        let mut choose = |group| (self.group, self.named) = (group, BTreeMap::new());
        match word {
            "ignore" => choose(Group::Ignore),
            "warn" => choose(Group::Usual),
            "all" => choose(Group::All),
            "error" => self.are_errors = true,
            "noerror" => self.are_errors = false,
            _ => {
                let silenced = word.strip_prefix("no");
                self.named.insert(silenced.unwrap_or(word).into(), silenced.is_none());
            }
        }
    }

    /// Drops a warning that is switched off. No error can be.
    pub fn filter(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        if diagnostic.is_error() {
            return Some(diagnostic);
        }
        let name = diagnostic.warning_name.as_deref().unwrap_or(&diagnostic.code);
        let by_name = self.named.get(name).or_else(|| self.named.get(&*diagnostic.code));
        let is_shown = by_name.copied().unwrap_or(match self.group {
            Group::Ignore => false,
            Group::Usual => !OFF_BY_DEFAULT.contains(&name),
            Group::All => true,
        });
        if self.are_errors {
            diagnostic.severity = Severity::Error;
            diagnostic = diagnostic.note("`-W error` makes this warning an error");
        }
        is_shown.then_some(diagnostic)
    }
}
