//! The clauses that may still match a case, and how far each has been matched.

use super::coverage::Case;
use crate::core::{self, Arg, Elim, Evaluator, Level, Pattern, Slot, Val, Value, arguments};
use rustc_hash::FxHashMap;

/// A clause that may match the case.
#[derive(Clone)]
pub(super) struct Row<'c> {
    pub clause: usize,
    /// The patterns for eliminations that the case does not have yet.
    pub remaining: &'c [Elim<Pattern>],
    /// Patterns that wait for a variable to be split.
    pub blocked: Vec<(&'c Pattern, Val)>,
    pub bindings: Vec<(Level, Val)>,
    /// Arguments that the case has and the clause has no pattern for.
    pub extra: Vec<Arg<Slot>>,
}

/// The rows by the constructor or the literal that they ask of one variable.
pub(super) struct Groups<'c, K> {
    /// In order of first mention.
    pub keys: Vec<&'c K>,
    specific: FxHashMap<&'c K, Vec<usize>>,
    general: Vec<usize>,
}

impl<'c, K: Eq + std::hash::Hash> Groups<'c, K> {
    pub(super) fn of(wanted: &[Option<&'c Pattern>], key: impl Fn(&'c Pattern) -> Option<&'c K>) -> Groups<'c, K> {
        let mut groups = Groups { keys: Vec::new(), specific: FxHashMap::default(), general: Vec::new() };
        for (position, pattern) in wanted.iter().enumerate() {
            let Some(key) = pattern.and_then(&key) else {
                groups.general.push(position);
                continue;
            };
            groups.keys.extend((!groups.specific.contains_key(key)).then_some(key));
            groups.specific.entry(key).or_default().push(position);
        }
        groups
    }

    /// Those that allow `key`, or with none, those that allow anything.
    pub(super) fn rows<'r>(&self, rows: &[Row<'r>], key: Option<&K>) -> Vec<Row<'r>> {
        let mut positions = key.and_then(|key| self.specific.get(key)).cloned().unwrap_or_default();
        positions.extend(&self.general);
        positions.sort_unstable();
        positions.into_iter().map(|position| rows[position].clone()).collect()
    }
}

impl<'c> Row<'c> {
    /// Matches as much of a row as the case decides. `None` if it cannot match.
    pub(super) fn advance(mut self, ev: Evaluator, case: &Case) -> Option<Row<'c>> {
        let mut pending = std::mem::take(&mut self.blocked);
        pending.reverse();
        while let Some((pattern, value)) = pending.pop() {
            let whnf = || ev.whnf(&case.refinement.current(&ev, &value));
            match pattern {
                Pattern::Dot(_) => {}
                Pattern::Var(level) => self.bindings.push((*level, value)),
                Pattern::Lit(wanted) => match &*whnf() {
                    Value::Lit(found) if found != wanted => return None,
                    Value::Lit(_) => {}
                    _ => self.blocked.push((pattern, value)),
                },
                Pattern::Con(wanted, parts) => {
                    let whnf = ev.constructor_form(whnf());
                    let slots = value.as_var().and_then(|level| {
                        match &case.refinement.variables().get(level.position())?.state {
                            core::VariableState::Split(_, slots) => Some(slots.clone()),
                            _ => None,
                        }
                    });
                    let values: Vec<Val> = match (&*whnf, slots, ev.sig.eta_record_of(*wanted)) {
                        (Value::Con(found, _), ..) if found != wanted => return None,
                        (_, Some(slots), _) => slots.map(|slot| Val::var(Level(slot))).collect(),
                        (Value::Con(_, spine), ..) => arguments(spine).cloned().collect(),
                        (_, _, Some(record)) if whnf.as_var().is_none() => {
                            record.fields.iter().map(|(_, field)| ev.project(whnf.clone(), *field)).collect()
                        }
                        _ => {
                            self.blocked.push((pattern, value));
                            continue;
                        }
                    };
                    pending.extend(parts.iter().map(|part| &part.value).zip(values).rev());
                }
            }
        }
        Some(self)
    }
}
