//! The meaning of the words of a pragma.

use super::{Context, Decls, Result};
use crate::base::{Literal, Span};
use crate::syntax::error::{Malformed, PragmaShape, Warning};
use crate::syntax::lexer::{self, quoted, word};
use crate::syntax::token::TokenKind;
use crate::syntax::tree::*;
use crate::syntax::{layout, parser};
use std::sync::Arc;

impl Context<'_> {
    pub(in crate::syntax) fn pragma(&mut self, span: Span) -> Result<Decls> {
        let mut words = Vec::new();
        lexer::pragma::scan(&self.text[..span.end as usize], span.start as usize, |word| words.push(word));
        let Some((&keyword, words)) = words.split_first() else { return Err(Malformed::UnknownPragma.at(span)) };
        let pragmas = self.pragmas(span, keyword, words)?;
        Ok(pragmas.into_iter().map(|pragma| Decl { span, kind: DeclKind::Pragma(Box::new(pragma)) }).collect())
    }

    fn pragmas(&mut self, span: Span, keyword: Span, words: &[Span]) -> Result<Vec<Pragma>> {
        let takes = |shape| Malformed::PragmaArguments(shape).at(span);
        let marker =
            |marker| if words.is_empty() { Ok(Pragma::Marker(marker)) } else { Err(takes(PragmaShape::Nothing)) };
        let about = |property| match words {
            &[name] => Ok(Pragma::About(property, self.pragma_name(name)?)),
            _ => Err(takes(PragmaShape::Name)),
        };
        let about_each = |property| match words {
            [] => Err(takes(PragmaShape::Names)),
            _ => words.iter().map(|&name| Ok(Pragma::About(property, self.pragma_name(name)?))).collect(),
        };
        let pragma = match (&self.text[keyword.range()], words) {
            ("OPTIONS", _) if words.iter().any(|&word| self.string(word).is_some()) => Err(takes(PragmaShape::Words)),
            ("OPTIONS", _) => Ok(Pragma::Options(words.iter().map(|&word| self.ident(word)).collect())),
            ("BUILTIN", &[role, name]) => Ok(Pragma::Builtin { role: self.ident(role), name: self.pragma_name(name)? }),
            ("COMPILE", &[_, name, ..]) => Ok(Pragma::Compile { name: self.pragma_name(name)? }),
            ("BUILTIN" | "COMPILE", _) => Err(takes(PragmaShape::WordAndName)),
            ("FOREIGN", &[_, ..]) => Ok(Pragma::Foreign),
            ("FOREIGN", _) => Err(takes(PragmaShape::Words)),
            ("REWRITE", _) => {
                words.iter().try_for_each(|&name| self.pragma_name(name).map(drop)).map(|()| Pragma::Rewrite)
            }
            ("IMPOSSIBLE", _) => Ok(Pragma::Impossible),

            ("CATCHALL", _) => marker(Marker::CatchAll),
            ("NON_COVERING", _) => marker(Marker::NonCovering),
            ("NON_TERMINATING", _) => marker(Marker::NonTerminating),
            ("NO_POSITIVITY_CHECK", _) => marker(Marker::NoPositivityCheck),
            ("NO_TERMINATION_CHECK", _) => marker(Marker::NoTerminationCheck),
            ("NO_UNIVERSE_CHECK", _) => marker(Marker::NoUniverseCheck),
            ("TERMINATING", _) => marker(Marker::Terminating),
            ("MEASURE", &[name]) => self.pragma_name(name).map(|_| Pragma::Marker(Marker::Measure)),
            ("MEASURE", _) => Err(takes(PragmaShape::Name)),

            ("DETERMINED", _) => about(Property::Determined),
            ("ETA", _) => about(Property::Eta),
            ("INJECTIVE", _) => about(Property::Injective),
            ("INJECTIVE_FOR_INFERENCE", _) => about(Property::InjectiveForInference),
            ("INLINE", _) => about(Property::Inline),
            ("NOINLINE", _) => about(Property::NoInline),
            ("NOT_PROJECTION_LIKE", _) => about(Property::NotProjectionLike),
            ("STATIC", _) => about(Property::Static),
            ("INCOHERENT", _) => return about_each(Property::Incoherent),
            ("OVERLAPPABLE", _) => return about_each(Property::Overlappable),
            ("OVERLAPPING", _) => return about_each(Property::Overlapping),
            ("OVERLAPS", _) => return about_each(Property::Overlaps),

            ("POLARITY", &[name]) => {
                self.pragma_name(name)?;
                self.warnings.push(Warning::NoPolarities(span));
                return Ok(Vec::new());
            }
            ("POLARITY", _) => self.polarities(words)?.ok_or_else(|| takes(PragmaShape::NameAndPolarities)),
            ("DISPLAY", _) => self.display(words)?.ok_or_else(|| takes(PragmaShape::Equation)),
            ("WARNING_ON_USAGE", &[name, text]) => {
                let text = self.string(text).ok_or_else(|| takes(PragmaShape::NameAndString))?;
                Ok(Pragma::WarningOnUsage(self.pragma_name(name)?, text))
            }
            ("WARNING_ON_USAGE", _) => Err(takes(PragmaShape::NameAndString)),
            ("WARNING_ON_IMPORT", &[text]) => {
                self.string(text).map(Pragma::WarningOnImport).ok_or_else(|| takes(PragmaShape::String))
            }
            ("WARNING_ON_IMPORT", _) => Err(takes(PragmaShape::String)),
            _ => Err(Malformed::UnknownPragma.at(keyword)),
        };
        Ok(vec![pragma?])
    }

    fn pragma_name(&self, span: Span) -> Result<QName> {
        let (start, end) = (span.start as usize, span.end as usize);
        match word::scan(&self.text[..end], start) {
            Some((_, lexer::Extent { fault: Some((fault, span)), .. })) => Err(fault.at(span, self.text)),
            Some((TokenKind::Name | TokenKind::Qualified, extent)) if extent.end == end => Ok(self.qualified(span)),
            _ => Err(Malformed::NotAName.at(span)),
        }
    }

    fn string(&self, word: Span) -> Option<Arc<str>> {
        let text = Some(&self.text[word.range()]).filter(|text| text.starts_with('"'))?;
        if let Literal::String(string) = quoted::value(text) { Some(string) } else { None }
    }

    fn polarities(&mut self, words: &[Span]) -> Result<Option<Pragma>> {
        let Some((&name, words)) = words.split_first() else { return Ok(None) };
        let Some(name) = self.pragma_name(name)?.unqualified() else { return Ok(None) };
        let polarity = |word: &Span| match &self.text[word.range()] {
            "*" => Polarity::Mixed,
            "-" => Polarity::Negative,
            "+" => Polarity::Positive,
            "++" => Polarity::StrictlyPositive,
            "_" => Polarity::Unused,
            _ => {
                self.warnings.push(Warning::UnknownPolarity(*word));
                Polarity::Mixed
            }
        };
        Ok(Some(Pragma::Polarity(name, words.iter().map(polarity).collect())))
    }

    /// The words are lexed again, as a clause. No pragma may stand among them, so this does not recurse.
    fn display(&mut self, words: &[Span]) -> Result<Option<Pragma>> {
        let Some(span) = words.iter().copied().reduce(Span::to) else { return Ok(None) };
        let tokens = layout::fragment(self.text, span.range(), self.limits)?.tokens;
        if tokens.iter().any(|token| token.kind == TokenKind::Pragma) {
            return Ok(None);
        }
        if let Some(decl) = parser::only_declaration(parser::run(self, &tokens)?)
            && let DeclKind::Clause(clause) = decl.into_kind()
            && let Clause { lhs, steps, with, rhs: Some(rhs), where_block: None, .. } = *clause
            && steps.is_empty()
            && with.is_empty()
        {
            let names =
                tokens.iter().filter(|token| token.kind == TokenKind::Name && token.span.start >= rhs.span.start);
            let mentioned = names.map(|token| self.ident(token.span).name).collect();
            return Ok(Some(Pragma::Display { lhs, rhs, mentioned }));
        }
        Ok(None)
    }
}
