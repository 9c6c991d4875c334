//! Names for the text that an action writes: definitions as they are in scope, and variables that hide nothing.

use super::analysis::Sight;
use crate::base::{DefId, Name};
use crate::elab::NameHint;
use crate::report::term::{self, Shown, subscript};
use crate::syntax::TokenKind;

/// Gives out the new variables of one clause or λ.
pub(super) struct Namer<'a> {
    sight: &'a Sight<'a>,
    taken: Vec<String>,
    /// The names of the variables that are split, which are free again.
    released: Vec<Name>,
}

impl<'a> Namer<'a> {
    pub fn new(sight: &'a Sight<'a>) -> Namer<'a> {
        Namer { sight, taken: Vec::new(), released: Vec::new() }
    }

    pub fn release(&mut self, name: Name) {
        self.released.push(name);
    }

    /// `whole` is the name of the variable of which these are the parts: `ys` gives `y ∷ ys`.
    pub fn variables(&mut self, hints: &[NameHint], whole: &str) -> Vec<String> {
        let mut names = vec![String::new(); hints.len()];
        let (recursive, others): (Vec<_>, Vec<_>) =
            hints.iter().zip(&mut names).partition(|(hint, _)| matches!(hint, NameHint::Recursive));
        let mut element = whole.strip_suffix('s').filter(|singular| !singular.is_empty() && !recursive.is_empty());
        for (hint, name) in recursive.into_iter().chain(others) {
            *name = match hint {
                NameHint::Recursive => self.fresh(whole),
                NameHint::Binder(name) => self.fresh(name),
                NameHint::Type(head) => self.fresh(element.take().unwrap_or(&self.initial(*head).to_string())),
            };
        }
        names
    }

    fn initial(&self, ty: Option<DefId>) -> char {
        let first = ty.and_then(|ty| self.sight.opened.signature.def(ty)?.name.chars().next());
        match first {
            Some('ℕ') => 'n',
            Some(letter) if letter.is_ascii_alphabetic() => letter.to_ascii_lowercase(),
            _ => 'x',
        }
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = Some(wanted.trim_end_matches(|c| ('₀'..='₉').contains(&c)))
            .filter(|stem| !stem.is_empty() && !stem.contains(['_', '.']) && TokenKind::reserved(stem).is_none())
            .unwrap_or("x");
        let first = if wanted.starts_with(stem) { wanted } else { stem };
        let is_free = |name: &String| {
            let name = Name::from(name);
            !self.taken.iter().any(|taken| *taken == name)
                && (self.released.contains(&name) || self.sight.scope.meaning(&[], &name).is_none())
        };
        let numbered = (1..).map(|number| format!("{stem}{}", subscript(number)));
        let name = std::iter::once(first.to_owned()).chain(numbered).find(is_free).unwrap_or_default();
        self.taken.push(name.clone());
        name
    }
}

impl Sight<'_> {
    pub fn spelling(&self, def: DefId) -> String {
        self.scope.spelling(def).unwrap_or_else(|| term::qualified_name(&self.opened.signature, def))
    }
}

/// A name with arguments that need no parentheses, in the holes of the name if it has them.
pub(super) fn applied(name: &str, arguments: Vec<String>) -> String {
    let arguments = arguments.into_iter().map(Shown::atom);
    if name.contains('.') {
        return arguments.fold(Shown::atom(name), Shown::applied_to).text;
    }
    term::apply(name, None, arguments.collect()).text
}

/// `record { f = e ; … }`.
pub(super) fn record(fields: &[Name], mut value: impl FnMut(&Name) -> String) -> String {
    let fields: Vec<String> = fields.iter().map(|field| format!("{field} = {}", value(field))).collect();
    if fields.is_empty() { "record {}".into() } else { format!("record {{ {} }}", fields.join(" ; ")) }
}
