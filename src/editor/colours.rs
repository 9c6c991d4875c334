//! What each token of a file is.

use super::Analysis;
use super::analysis::Sight;
use crate::base::Span;
use crate::core::DefKind;
use crate::scope::{Referent, Role};
use crate::syntax::{Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    /// `→`, `=`, `:` and their like.
    Symbol,
    Comment,
    Pragma,
    Number,
    Text,
    Hole,
    Module,
    /// Or a sort.
    Data,
    Record,
    Constructor,
    Field,
    /// Or a postulate.
    Function,
    Bound,
    /// From a `variable` block.
    Generalized,
}

impl Analysis {
    /// In order of the text. Brackets have no class, nor has a name that is not in scope.
    pub fn colours(&self) -> Vec<(Span, Class)> {
        let Some(sight) = self.sight(0) else { return Vec::new() };
        let tokens = sight.opened.tokens().into_iter().filter(|token| !token.span.range().is_empty());
        let comments = sight.opened.concrete.comments.iter().map(|span| (*span, Class::Comment));
        let mut colours: Vec<_> =
            tokens.filter_map(|token| Some((token.span, sight.class_of_token(token)?))).chain(comments).collect();
        colours.sort_by_key(|(span, _)| *span);
        colours
    }
}

impl Sight<'_> {
    fn class_of_token(&self, Token { kind, span }: Token) -> Option<Class> {
        use TokenKind::*;
        let text = self.opened.text(span);
        Some(match kind {
            Name | Qualified => match self.referent(span) {
                Some(referent) => self.class_of(&referent),
                None if span == self.opened.concrete.module.name.span => Class::Module,
                // They are keywords only in an import.
                None if matches!(text, "as" | "to") => Class::Keyword,
                None => return None,
            },
            Literal if text.starts_with(['"', '\'']) => Class::Text,
            Literal => Class::Number,
            Pragma | CatchAll => Class::Pragma,
            Hole => Class::Hole,
            OpenSolver | CloseSolver | Lambda | Forall => Class::Keyword,
            Arrow | Bar | Colon | Ellipsis | Equals => Class::Symbol,
            Invalid(_) => return None,
            _ if text.starts_with(char::is_alphabetic) => Class::Keyword,
            _ => return None,
        })
    }

    pub fn class_of(&self, referent: &Referent) -> Class {
        match referent {
            Referent::Local { .. } => Class::Bound,
            Referent::Module(_) => Class::Module,
            Referent::Definitions(Role::Sort, _) => Class::Data,
            Referent::Definitions(Role::Constructor, _) => Class::Constructor,
            Referent::Definitions(Role::Field, _) => Class::Field,
            Referent::Definitions(Role::Variable, _) => Class::Generalized,
            Referent::Definitions(Role::Plain, all) => {
                match all.first().and_then(|def| self.opened.signature.def(*def)).map(|def| &def.kind) {
                    Some(DefKind::Data(_)) => Class::Data,
                    Some(DefKind::Record(_)) => Class::Record,
                    _ => Class::Function,
                }
            }
        }
    }
}
