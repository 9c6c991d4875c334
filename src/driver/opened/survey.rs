//! The text of a checked file, and what scoping makes of it as it stands or with one span replaced.

use super::Opened;
use crate::base::Span;
use crate::scope::{self, Survey, Viewpoint};
use crate::syntax::{self, Token};

impl Opened {
    pub fn survey(&self, file: &syntax::tree::File, cursor: u32) -> (Survey, Viewpoint<'_>) {
        scope::survey(file, self.signature.own.id, &self.name, &self.options, &self.imports, cursor)
    }

    pub fn text_with(&self, replaced: Span, replacement: &str) -> String {
        let mut text = self.source.text.clone();
        text.replace_range(replaced.range(), replacement);
        text
    }

    pub fn survey_with(&self, replaced: Span, replacement: &str) -> Survey {
        self.survey(&syntax::parse(&self.text_with(replaced, replacement), self.format, self.limits).file, 0).0
    }

    pub fn tokens(&self) -> Vec<Token> {
        syntax::tokens(&self.source.text, self.format, self.limits)
    }

    pub fn text(&self, span: Span) -> &str {
        self.source.text.get(span.range()).unwrap_or_default()
    }
}
