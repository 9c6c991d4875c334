//! The changes that are offered at the cursor. In a hole, what is written between `{!` and `!}` is their argument.

use super::analysis::Sight;
use super::split::Splitter;
use super::trial::Trial;
use super::{Analysis, Cancelled, Workspace, abbreviations};
use crate::base::{Name, Span};
use crate::core::{Budget, Evaluator};
use crate::elab::Hole;
use crate::report::editor::Step;
use crate::scope::tree::LocalId;
use crate::scope::{Referent, WrittenClause};

/// Steps for a question about one hole, whose answer someone waits for.
const STEP_LIMIT: u64 = 2_000_000;

/// Puts `text` in the place of `span`.
pub(crate) struct Action {
    pub step: Step,
    pub span: Span,
    pub text: String,
}

impl Workspace {
    pub fn actions(&self, analysis: &Analysis, offset: u32) -> Result<Vec<Action>, Cancelled> {
        let mut actions = abbreviations::actions(analysis.source(), offset);
        let Some((hole, sight)) = analysis.hole_at(offset).and_then(|hole| Some((hole, analysis.sight(offset)?)))
        else {
            return Ok(actions);
        };
        let trial = Trial { workspace: self, sight: &sight, hole };
        actions.extend(trial.fillings()?);
        actions.extend(trial.revelation()?);
        actions.extend(Splitter::new(&sight, hole).iter().flat_map(Splitter::actions));
        Ok(actions)
    }
}

impl Analysis {
    /// A hole between the fields of a record is checked twice, and the first counts.
    pub(super) fn hole_at(&self, offset: u32) -> Option<&Hole> {
        self.checked
            .opened
            .as_ref()?
            .notes
            .holes
            .iter()
            .find(|hole| (hole.span.start..=hole.span.end).contains(&offset))
    }
}

impl Sight<'_> {
    /// The span of what is written in a hole, without the space around it.
    pub fn content(&self, hole: &Hole) -> Span {
        let inside = self.opened.text(hole.span).strip_prefix("{!").and_then(|text| text.strip_suffix("!}"));
        let Some(inside) = inside else { return Span::default() };
        let start = hole.span.start + (2 + inside.len() - inside.trim_start().len()) as u32;
        Span { start, end: start + inside.trim().len() as u32 }
    }

    /// The clause whose whole right side is the hole.
    pub fn clause_of(&self, hole: &Hole) -> Option<&WrittenClause> {
        self.survey.clauses.iter().find(|clause| clause.right == Some(hole.span))
    }

    /// `None` if another variable hides this one.
    pub fn name_in_scope(&self, local: LocalId) -> Option<Name> {
        let (name, _) = self.survey.binders.get(&local)?;
        matches!(self.scope.meaning(&[], name)?, Referent::Local { id, .. } if id == local).then(|| name.clone())
    }

    /// Works with the definitions that can be unfolded at the hole. `None` if that takes too long.
    pub fn evaluate<T>(&self, hole: &Hole, work: impl FnOnce(&Evaluator) -> T) -> Option<T> {
        let mut signature = self.opened.signature.clone();
        signature.view = hole.function.map(|function| signature.view_from(function)).unwrap_or_default();
        let budget = Budget::new(&crate::base::Options { step_limit: Some(STEP_LIMIT), ..Default::default() });
        let result = work(&Evaluator::new(&signature, &budget));
        budget.exhaustion().is_none().then_some(result)
    }
}
