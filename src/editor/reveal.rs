//! Binding a hidden argument that the left side leaves out, so that it can be used and split.

use super::trial::Trial;
use super::{Action, Analysis, Cancelled};
use crate::base::{Hiding, Name, Span};
use crate::elab::Hole;
use crate::report::editor::Step;
use crate::report::term::Shown;
use crate::scope::{Referent, WrittenClause};

/// No more places in the left side are tried.
const MOST_PLACES: usize = 12;

impl Trial<'_> {
    /// For the name that is written in the hole. Each place among the patterns is tried in turn.
    pub fn revelation(&self) -> Result<Option<Action>, Cancelled> {
        let (Trial { sight, hole, .. }, name) = (self, Name::from(self.content()));
        let mut binders = hole.context.iter().map(|(binder, _)| binder);
        let binder = binders.rfind(|binder| binder.name == name && binder.info.hiding != Hiding::Explicit);
        let is_unbound = sight.scope.meaning(&[], &name).is_none_or(|it| !matches!(it, Referent::Local { .. }));
        let (Some(binder), Some(clause), true) = (binder, sight.clause_of(hole), is_unbound) else { return Ok(None) };
        let pattern = Shown::atom(name.as_str()).passed(binder.info.hiding, Some(&name)).text;
        for text in self.heads_with(clause, &pattern).into_iter().take(MOST_PLACES) {
            let after = self.checked(clause.head, &text)?;
            let moved = hole.span.start - clause.head.end + clause.head.start + text.len() as u32;
            if self.new_error(&after, clause.head, text.len()).is_none() && self.binds_one_more(&after, moved) {
                return Ok(Some(Action { step: Step::Reveal(name), span: clause.head, text }));
            }
        }
        Ok(None)
    }

    /// The head of the clause with one more pattern, in each place. An operator is then written before its operands.
    fn heads_with(&self, clause: &WrittenClause, pattern: &str) -> Vec<String> {
        let text = |start, end| self.sight.opened.text(Span { start, end });
        let Some(function) = clause.function.map(|name| self.sight.opened.text(name)) else { return Vec::new() };
        let Span { start, end } = clause.head;
        if !clause.is_operator {
            let before = |at: &Span| format!("{}{pattern} {}", text(start, at.start), text(at.start, end));
            return clause.arguments.iter().map(before).chain([format!("{} {pattern}", text(start, end))]).collect();
        }
        let operand = |span: &Span| match text(span.start, span.end) {
            written if written.contains(char::is_whitespace) && !self.is_bracketed(written) => format!("({written})"),
            written => written.to_owned(),
        };
        let operands: Vec<String> = clause.arguments.iter().map(operand).collect();
        let with_pattern_at =
            |at| [&[function.to_owned()], &operands[..at], &[pattern.to_owned()], &operands[at..]].concat();
        (0..=operands.len()).map(|at| with_pattern_at(at).join(" ")).collect()
    }

    fn is_bracketed(&self, pattern: &str) -> bool {
        let parsed = crate::syntax::parse_expression(pattern, self.sight.opened.limits);
        parsed.is_ok_and(|parsed| parsed.items().len() == 1)
    }

    /// A pattern in braces with no label takes the next hidden argument, which the new one must not change.
    fn binds_one_more(&self, after: &Analysis, offset: u32) -> bool {
        let bound = |hole: &Hole| hole.locals.iter().filter_map(|local| local.variable).collect::<Vec<_>>();
        let (old, new) = (bound(self.hole), after.hole_at(offset).map(bound).unwrap_or_default());
        new.len() == old.len() + 1 && old.iter().all(|level| new.contains(level))
    }
}
