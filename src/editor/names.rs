//! The name under the cursor: what it stands for, where that is declared, and where else it is used.

use super::analysis::Sight;
use super::{Analysis, Location, symbols};
use crate::base::{ModuleId, Name, SectionId, Span};
use crate::scope::{Referent, Role};
use crate::syntax::{self, Token, TokenKind};

pub(super) fn is_name(token: &Token) -> bool {
    matches!(token.kind, TokenKind::Name | TokenKind::Qualified)
}

/// `A.B.x` as `[A, B]` and `x`.
pub(super) fn parts(dotted: &str) -> (Vec<Name>, Name) {
    let mut parts: Vec<Name> = dotted.split('.').map(Name::from).collect();
    let name = parts.pop().unwrap_or_default();
    (parts, name)
}

impl Analysis {
    /// There are several if the name is overloaded and its type does not decide.
    pub fn definitions(&self, offset: u32) -> Vec<Location> {
        let places = self.sight(offset).and_then(|sight| Some(sight.declarations(&sight.name_at(offset)?.1)));
        places.into_iter().flatten().filter_map(|(module, span)| self.locate(Some(module), span)).collect()
    }

    /// The names in this file that stand for the same as the one at `offset`.
    pub fn occurrences(&self, offset: u32) -> Vec<Span> {
        let Some(sight) = self.sight(offset) else { return Vec::new() };
        let Some((_, wanted)) = sight.name_at(offset) else { return Vec::new() };
        let is_same = |span: &Span| match (sight.referent(*span), &wanted) {
            // A clause that starts with `...` binds the variables of its parent anew.
            (Some(Referent::Local { binder, .. }), Referent::Local { binder: wanted, .. }) => binder == *wanted,
            (found, _) => found.as_ref() == Some(&wanted),
        };
        sight.opened.tokens().into_iter().filter(is_name).map(|token| token.span).filter(is_same).collect()
    }
}

impl Sight<'_> {
    /// Where scoping has not come, as in a declaration with a parse error, the name is looked up in the scope around.
    pub fn name_at(&self, offset: u32) -> Option<(Span, Referent)> {
        let mut names = self.opened.tokens().into_iter().filter(is_name).map(|token| token.span);
        let span = names.rfind(|span| (span.start..=span.end).contains(&offset))?;
        let (qualifier, name) = parts(self.opened.text(span));
        Some((span, self.referent(span).or_else(|| self.scope.meaning(&qualifier, &name))?))
    }

    pub fn referent(&self, name: Span) -> Option<Referent> {
        let Some((first_word, referent)) = self.survey.referent(name) else {
            return self.opened.notes.readings.get(&name).map(|field| Referent::Definitions(Role::Field, vec![*field]));
        };
        Some(match (referent, self.opened.notes.readings.get(&first_word)) {
            (Referent::Definitions(role, all), Some(chosen)) if all.contains(chosen) => {
                Referent::Definitions(*role, vec![*chosen])
            }
            _ => referent.clone(),
        })
    }

    fn declarations(&self, referent: &Referent) -> Vec<(ModuleId, Span)> {
        match referent {
            Referent::Local { binder, .. } => vec![(self.analysis.checked.file.id, *binder)],
            Referent::Definitions(_, all) => {
                all.iter().filter_map(|def| Some((def.module, self.scope.declaration(*def)?.1))).collect()
            }
            Referent::Module(section) => {
                self.header_of(*section).map(|span| (section.module, span)).into_iter().collect()
            }
        }
    }

    pub fn parsed(&self, module: ModuleId) -> Option<syntax::tree::File> {
        let file = self.analysis.checked.files.get(&module)?;
        Some(syntax::parse(&file.source.text, file.format(), self.opened.limits).file)
    }

    /// A section does not know its place, so it is sought by the names of the modules around it.
    pub fn header_of(&self, section: SectionId) -> Option<Span> {
        let (file, signature) = (self.parsed(section.module)?, &self.opened.signature);
        let around = std::iter::successors(signature.section(section), |section| signature.section(section.parent?));
        let mut path: Vec<&Name> = around.filter_map(|section| section.name.as_ref()).collect();
        path.pop();
        path.reverse();
        Some(symbols::find_module(&file, &path).unwrap_or(file.module.name.span))
    }
}
