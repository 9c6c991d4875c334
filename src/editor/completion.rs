//! The names that may complete the word before the cursor.

use super::analysis::Sight;
use super::names::parts;
use super::{Analysis, Class};
use crate::base::{Name, Span};
use crate::driver;
use crate::report;
use crate::scope::Referent;
use crate::syntax::is_name_character;
use std::collections::BTreeSet;

/// An editor asks again when the word has grown.
const MOST_CANDIDATES: usize = 200;

pub(crate) struct Completions {
    /// The part of the word after its qualifier.
    pub replaced: Span,
    /// The best first.
    pub candidates: Vec<Candidate>,
}

pub(crate) struct Candidate {
    pub name: Name,
    pub class: Class,
    pub ty: Option<String>,
}

/// How well a name answers what has been typed. The best is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Start,
    Inside,
}

impl Match {
    fn of(name: &str, typed: &str) -> Option<Match> {
        if name.starts_with(typed) || name.trim_start_matches('_').starts_with(typed) {
            return Some(Match::Start);
        }
        name.to_lowercase().contains(&typed.to_lowercase()).then_some(Match::Inside)
    }
}

impl Analysis {
    pub fn completions(&self, offset: u32) -> Completions {
        let before = self.source().text.get(..offset as usize).unwrap_or_default();
        let (earlier, word) = before.split_at(before.trim_end_matches(|c| c == '.' || is_name_character(c)).len());
        let (qualifier, typed) = parts(word.trim_start_matches('.'));
        let replaced = Span { start: offset - typed.len() as u32, end: offset };
        let candidates = match earlier.split_whitespace().next_back() {
            Some("import") => self.modules(&qualifier, &typed),
            _ => self.sight(offset).map(|sight| sight.names(&qualifier, &typed, replaced)).unwrap_or_default(),
        };
        Completions { replaced, candidates }
    }

    /// The next part of the name of a module: a source file or a folder, on the search path or embedded.
    fn modules(&self, qualifier: &[Name], typed: &str) -> Vec<Candidate> {
        let ranked = driver::module_parts(&self.checked.folders, &qualifier.join("/")).into_iter().filter_map(|part| {
            let is_name = part.chars().all(is_name_character) && !part.starts_with('_');
            if is_name { Some((Match::of(&part, typed)?, Name::from(part))) } else { None }
        });
        let ranked = ranked.collect::<BTreeSet<_>>().into_iter().take(MOST_CANDIDATES);
        ranked.map(|(_, name)| Candidate { name, class: Class::Module, ty: None }).collect()
    }
}

impl Sight<'_> {
    /// Bound variables come first. A pattern that is being typed binds one too, which is left out.
    fn names(&self, qualifier: &[Name], typed: &str, replaced: Span) -> Vec<Candidate> {
        let rank = |name: Name| {
            let (fit, meaning) = (Match::of(&name, typed)?, self.scope.meaning(qualifier, &name)?);
            let binder = if let Referent::Local { binder, .. } = meaning { Some(binder) } else { None };
            (binder != Some(replaced)).then_some(((fit, binder.is_none()), name, meaning))
        };
        let mut ranked: Vec<_> = self.scope.names(qualifier).into_iter().filter_map(rank).collect();
        ranked.sort_by(|(a, ..), (b, ..)| a.cmp(b));
        let describe = |(_, name, meaning): (_, Name, Referent)| {
            let ty = match &meaning {
                Referent::Local { id, binder } => self.type_of_local(*id, *binder),
                Referent::Definitions(_, all) => report::editor::type_of(&self.opened.signature, all[0]),
                Referent::Module(_) => None,
            };
            Candidate { name, class: self.class_of(&meaning), ty }
        };
        ranked.into_iter().take(MOST_CANDIDATES).map(describe).collect()
    }
}
