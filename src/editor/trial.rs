//! Trying a change at a hole, by checking the changed file. So what an action offers is known to fit.

use super::analysis::Sight;
use super::{Analysis, Cancelled, Draft, Workspace};
use crate::base::Span;
use crate::elab::Hole;
use crate::report::{self, Diagnostic, Kind};
use crate::scope::Survey;
use crate::syntax::{self, tree::ExprKind};

pub(super) struct Trial<'a> {
    pub workspace: &'a Workspace,
    pub sight: &'a Sight<'a>,
    pub hole: &'a Hole,
}

impl Trial<'_> {
    /// The expression in the hole without the comments around it, which could swallow what follows.
    pub fn content(&self) -> &str {
        let written = self.sight.opened.text(self.sight.content(self.hole));
        let parsed = syntax::parse_expression(written, self.sight.opened.limits);
        parsed.ok().and_then(|parsed| written.get(parsed.span.range())).unwrap_or(written)
    }

    /// The text that puts an expression in the place of the hole, or the error that it brings.
    pub fn attempt(&self, expression: &str) -> Result<Result<String, Diagnostic>, Cancelled> {
        if let Err(error) = syntax::parse_expression(expression, self.sight.opened.limits) {
            return Ok(Err(report::syntax::diagnostic(&error)));
        }
        let text = self.placed(expression);
        let after = self.checked(self.hole.span, &text)?;
        Ok(self.new_error(&after, self.hole.span, text.len()).cloned().map_or(Ok(text), Err))
    }

    pub fn checked(&self, replaced: Span, text: &str) -> Result<Analysis, Cancelled> {
        let text = self.sight.opened.text_with(replaced, text).into();
        self.workspace.analyse(&Draft { text, ..self.sight.analysis.draft.clone() })
    }

    /// `after` has `length` bytes in the place of `replaced`. What is unsolved, uncovered or not total does not
    /// count, since a later step may mend it.
    pub fn new_error<'n>(&self, after: &'n Analysis, replaced: Span, length: usize) -> Option<&'n Diagnostic> {
        let place = |error: &Diagnostic| error.primary.as_ref().map(|label| label.span.start);
        let moved = |at: u32| if at >= replaced.end { at - replaced.end + replaced.start + length as u32 } else { at };
        let is_old = |error: &Diagnostic| {
            let mut before = all_diagnostics(self.sight.analysis);
            before.any(|old| old.code == error.code && place(old).map(moved) == place(error))
        };
        let forbids = |kind| matches!(kind, Kind::Parse | Kind::Scope | Kind::Type | Kind::Unsupported | Kind::Limit);
        all_diagnostics(after).find(|error| error.is_error() && forbids(error.kind) && !is_old(error))
    }

    /// Of the file with this text in the place of the hole.
    pub fn surveyed(&self, text: &str) -> Survey {
        self.sight.opened.survey_with(self.hole.span, text)
    }

    /// With parentheses, unless it is read as one expression without them.
    pub fn placed(&self, expression: &str) -> String {
        let (start, bare) = (self.hole.span.start, self.aligned(expression, 0));
        let parsed = syntax::parse_expression(expression, self.sight.opened.limits);
        let is_closed = parsed.is_ok_and(|parsed| matches!(parsed.kind, ExprKind::Paren(_) | ExprKind::Name(_)));
        if is_closed || self.surveyed(&bare).phrases.contains(&Span { start, end: start + bare.len() as u32 }) {
            return bare;
        }
        format!("({})", self.aligned(expression, 1))
    }

    /// The content's further lines keep their place beside its first, which moves to `indent` columns after the
    /// start of the hole. Lines that stand to the left of the first do not depend on it.
    fn aligned(&self, expression: &str, indent: usize) -> String {
        let column = |offset: u32| self.sight.opened.source.position(offset as usize).column - 1;
        let (old, new) = (column(self.sight.content(self.hole).start), column(self.hole.span.start) + indent);
        let margin = |width| format!("\n{}", " ".repeat(width));
        if expression.matches('\n').count() == expression.matches(&margin(old)).count() {
            return expression.replace(&margin(old), &margin(new));
        }
        expression.to_owned()
    }
}

fn all_diagnostics(analysis: &Analysis) -> impl Iterator<Item = &Diagnostic> {
    analysis.checked.diagnostics.iter().chain(&analysis.checked.withheld)
}
