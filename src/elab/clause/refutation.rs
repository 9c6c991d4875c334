//! A case with no clause: it is refuted by a variable of an empty type, or else it is missing.

use super::coverage::{Case, Coverage};
use crate::base::{Dialect, Relevance};
use crate::core::{self, CaseTree, Level, Slot, Term};

/// No more missing cases than this are listed.
const MISSING_SHOWN: usize = 8;

impl<'c> Coverage<'c> {
    /// A case with no clause needs none if one of its variables has an empty type.
    pub(super) fn uncovered(&mut self, case: &Case) -> CaseTree {
        let refutation = self.refutation(case).or_else(|| self.refutation_after_split(case));
        refutation.unwrap_or_else(|| self.missing_case(case))
    }

    pub(super) fn missing_case(&mut self, case: &Case) -> CaseTree {
        let (ev, refinement) = (self.ev, &case.refinement);
        if self.missing.len() < MISSING_SHOWN {
            let finished = refinement.finish(&ev);
            let variables = finished
                .order
                .iter()
                .map(|level| (refinement.variable(*level).binder.clone(), Term::error()))
                .collect();
            let patterns =
                case.elims.iter().map(|elim| elim.map(|level| refinement.pattern(&ev, &finished, *level))).collect();
            self.missing.push(core::Clause { span: self.span, variables, patterns, ty: Term::error(), body: None });
        }
        CaseTree::Missing
    }

    /// The tree for a case in which a variable, or an argument still to come, has an empty type.
    pub(super) fn refutation(&self, case: &Case) -> Option<CaseTree> {
        let (ev, mut refinement) = (self.ev, case.refinement.clone());
        let mut target = refinement.current(&ev, &case.target);
        while let Some((domain, codomain)) = ev.as_pi(&target)
            && ev.budget.spend()
        {
            target = ev.instantiate(&codomain, refinement.push(codomain.binder().clone(), domain));
        }
        let size = case.refinement.size().0;
        let mut free = (0..size)
            .rev()
            .chain(size..refinement.size().0)
            .map(Level)
            .filter(|level| matches!(refinement.variable(*level).state, core::VariableState::Free));
        let empty = free.find(|level| refinement.is_empty(&ev, self.options, *level))?;
        Some((size..=empty.0).fold(CaseTree::Absurd(Slot(empty.0)), |tree, _| CaseTree::Take(Box::new(tree))))
    }

    /// Agda sometimes splits in an order that shows a case to be empty. One more split, where only one constructor is possible, shows the same.
    fn refutation_after_split(&self, case: &Case) -> Option<CaseTree> {
        if self.options.dialect != Dialect::Rondeau {
            return None;
        }
        let variables = case.refinement.variables().iter().zip((0..).map(Level));
        let mut free = variables.filter(|(variable, _)| {
            matches!(variable.state, core::VariableState::Free) && variable.binder.info.relevance == Relevance::Relevant
        });
        free.find_map(|(_, level)| {
            self.ev.as_data(&case.refinement.type_of(&self.ev, level))?;
            let [(constructor, split)] = <[_; 1]>::try_from(self.constructor_cases(case, level).ok()?).ok()?;
            if split.refinement.unpacked() != case.refinement.unpacked() {
                return None;
            }
            Some(CaseTree::Match { slot: Slot(level.0), branches: vec![(constructor, self.refutation(&split)?)] })
        })
    }
}
