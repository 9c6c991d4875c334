//! Coverage, which builds the case tree: the first clause that may still match says what to split next.

use super::rows::{Groups, Row};
use super::{Checked, ClauseCompiler};
use crate::base::{DefId, Hiding, Literal, Name, Options, Span, stack};
use crate::core::{
    self, Arg, CaseTree, Elim, Evaluator, Field, Level, Pattern, Refinement, Slot, SplitFailure, Term, Val, arguments,
};
use crate::elab::explain::shown_in;
use crate::elab::{Elab, ErrorKind, Failure, fail};
use rustc_hash::{FxHashMap, FxHashSet};

/// A case of the function. Each variable of the refinement is the slot of the same number.
#[derive(Clone)]
pub(super) struct Case {
    pub refinement: Refinement,
    pub elims: Vec<Elim<Level>>,
    head: Val,
    pub target: Val,
}

/// The search for one function's case tree, and what it finds out about the clauses. It solves no meta.
pub(super) struct Coverage<'c> {
    pub ev: Evaluator<'c>,
    pub options: &'c Options,
    clauses: &'c [Checked],
    pub span: Span,
    is_used: Vec<bool>,
    pub missing: Vec<core::Clause>,
    /// The first instance field with no clause.
    inferable: Option<Case>,
    /// Clauses that do not hold by definition, because they overlap an earlier one or are split further.
    inexact: Vec<bool>,
}

impl Case {
    fn ctx(&self) -> Vec<Name> {
        self.refinement.variables().iter().map(|variable| variable.binder.name.clone()).collect()
    }
}

impl ClauseCompiler<'_, '_> {
    pub(super) fn cover(&mut self, span: Span, checked: &mut Vec<Checked>) -> Elab<CaseTree> {
        let frame = self.frame;
        let clauses = checked.as_slice();
        let given = frame.ctx.arguments();

        let rows = clauses.iter().enumerate().map(|(clause, checked)| {
            let (own, remaining) = checked.clause.patterns.split_at(given.len());
            let blocked = own.iter().filter_map(Elim::argument).zip(arguments(&given).cloned()).collect();
            Row { clause, remaining, blocked, bindings: Vec::new(), extra: Vec::new() }
        });
        let rows = rows.collect();
        let case = Case {
            refinement: frame.ctx.refinement(),
            elims: frame.parameters(),
            head: Val::call(frame.id, Span::default(), given.clone().into()),
            target: frame.target.clone(),
        };
        let mut coverage = Coverage {
            ev: self.elab.ev(),
            options: self.elab.options,
            clauses,
            span,
            is_used: vec![false; clauses.len()],
            missing: Vec::new(),
            inferable: None,
            inexact: vec![false; clauses.len()],
        };
        let tree = coverage.cover_case(case, rows)?;
        let Coverage { is_used, missing, inferable, inexact, .. } = coverage;
        if let Some(Case { refinement, elims, target, .. }) = inferable {
            let clause = self.infer_clause(span, refinement, elims, target)?;
            self.elab.definitions().update_function(frame.id, |function| function.clauses.push(clause.clone()));
            checked.push(Checked { clause, lhs_span: span, absurd: None, is_catch_all: true });
            return stack::deeper(|| self.cover(span, checked));
        }
        for (position, clause) in clauses.iter().enumerate() {
            if !is_used[position] && clause.clause.body.is_some() {
                self.elab.report(Failure::at(clause.lhs_span, ErrorKind::UnreachableClause));
            } else if inexact[position] && self.elab.options.exact_split && !clause.is_catch_all {
                self.elab.report(Failure::at(clause.lhs_span, ErrorKind::InexactSplit));
            }
        }
        if !missing.is_empty() && !self.elab.options.is_credulous() {
            if frame.ctx.place.non_covering || self.elab.options.allow_incomplete_matches {
                self.elab.definitions().assume(frame.id, core::Assumption::NonCovering);
            } else {
                self.elab.report(Failure::at(span, ErrorKind::MissingCases { function: frame.id, cases: missing }));
            }
        }
        Ok(given.iter().fold(tree, |tree, _| CaseTree::Take(Box::new(tree))))
    }
}

impl<'c> Coverage<'c> {
    fn cover_case(&mut self, case: Case, rows: Vec<Row<'c>>) -> Elab<CaseTree> {
        if !self.ev.budget.spend() {
            return Err(Failure::SILENT);
        }
        let mut rows: Vec<Row> = rows.into_iter().filter_map(|row| row.advance(self.ev, &case)).collect();
        self.ev.budget.deeper(|| {
            let Some(first) = rows.first() else {
                let must_be_written = self.options.no_infer_absurd_clauses;
                return Ok(if must_be_written { self.missing_case(&case) } else { self.uncovered(&case) });
            };
            let ev = self.ev;
            let function = || ev.as_pi(&case.target).or_else(|| ev.as_pi(&case.refinement.current(&ev, &case.target)));
            match (first.remaining.first(), first.blocked.is_empty()) {
                (Some(Elim::Apply(..)), _) if let Some((domain, codomain)) = function() => {
                    self.take(case, rows, domain, &codomain)
                }
                // A field whose clauses match nothing then computes for any argument.
                (Some(Elim::Project(_)), false)
                    if rows.iter().all(|row| matches!(row.remaining.first(), Some(Elim::Project(_))))
                        && ev.as_record(&case.refinement.current(&ev, &case.target)).is_some() =>
                {
                    self.comatch(&case, &rows)
                }
                (_, false) => self.split_first(&case, &rows),
                (Some(Elim::Project(_)), true) => self.comatch(&case, &rows),
                (Some(Elim::Apply(..)), true) => Err(Failure::SILENT),
                (None, true) => Ok(self.leaf(&case, rows.swap_remove(0))),
            }
        })
    }

    fn take(
        &mut self,
        mut case: Case,
        mut rows: Vec<Row<'c>>,
        domain: Val,
        codomain: &core::Closure,
    ) -> Elab<CaseTree> {
        let (ev, info, level) = (self.ev, codomain.info(), case.refinement.size());
        let value = case.refinement.push(codomain.binder().clone(), domain);
        case.elims.push(Elim::Apply(info, level));
        case.head = ev.apply(case.head, info, value.clone());
        case.target = ev.instantiate(codomain, value.clone());
        for row in &mut rows {
            match row.remaining.split_first() {
                Some((Elim::Apply(_, pattern), rest)) => {
                    row.blocked.push((pattern, value.clone()));
                    row.remaining = rest;
                }
                _ => row.extra.push(Arg { info, value: Slot(level.0) }),
            }
        }
        Ok(CaseTree::Take(Box::new(self.cover_case(case, rows)?)))
    }

    fn comatch(&mut self, case: &Case, rows: &[Row<'c>]) -> Elab<CaseTree> {
        let ev = self.ev;
        let (ty, head) = (case.refinement.current(&ev, &case.target), case.refinement.current(&ev, &case.head));
        let record = ev.as_record(&ty).ok_or(Failure::SILENT)?;
        let mut by_field: FxHashMap<Field, Vec<Row>> = FxHashMap::default();
        for row in rows {
            match row.remaining.split_first() {
                Some((Elim::Project(field), rest)) => {
                    by_field.entry(*field).or_default().push(Row { remaining: rest, ..row.clone() })
                }
                _ => return fail(self.clauses[row.clause].lhs_span, ErrorKind::CatchAllAfterCopatterns),
            }
        }
        let branches = record.definition.fields.iter().map(|(binder, field)| {
            let target = ev.field_type(&ty, *field, &head).ok_or(Failure::SILENT)?;
            let elims = case.elims.iter().cloned().chain([Elim::Project(*field)]).collect();
            let case =
                Case { refinement: case.refinement.clone(), elims, head: ev.project(head.clone(), *field), target };
            if binder.info.hiding == Hiding::Instance && !by_field.contains_key(field) && self.inferable.is_none() {
                self.inferable = Some(case.clone());
            }
            Ok((*field, self.cover_case(case, by_field.remove(field).unwrap_or_default())?))
        });
        branches.collect::<Elab<_>>().map(CaseTree::Comatch)
    }

    /// Splits the leftmost variable that the first row waits for and that can be split. As in Agda,
    /// a split that would leave a case with no clause is the last choice.
    fn split_first(&mut self, case: &Case, rows: &[Row<'c>]) -> Elab<CaseTree> {
        let ev = self.ev;
        let variable_of = |value: &Val| case.refinement.as_variable(&ev.whnf(&case.refinement.current(&ev, value)));
        let (mut first_failure, mut partial) = (None, None);
        for (position, (pattern, value)) in rows[0].blocked.iter().enumerate() {
            let Some(level) = variable_of(value) else { continue };
            let waits_for = |row: &Row<'c>| {
                row.blocked.iter().find(|(_, value)| variable_of(value) == Some(level)).map(|(pattern, _)| *pattern)
            };
            let wanted: Vec<Option<&Pattern>> = rows.iter().map(waits_for).collect();
            let branches = match pattern {
                Pattern::Con(constructor, _) if ev.sig.eta_record_of(*constructor).is_some() => {
                    let mut unpacked = case.clone();
                    if unpacked.refinement.unpack(&ev, level).is_none() {
                        continue;
                    }
                    return self.after_unpacking(case, unpacked, rows.to_vec());
                }
                Pattern::Con(..) => self.constructor_cases(case, level),
                _ => return self.split_literal(case, rows, level, &wanted),
            };
            match branches {
                Err(failure) => first_failure = first_failure.or(Some(failure)),
                Ok(branches) => {
                    let mentioned: FxHashSet<DefId> = wanted
                        .iter()
                        .filter_map(|pattern| {
                            if let Pattern::Con(constructor, _) = (*pattern)? { Some(*constructor) } else { None }
                        })
                        .collect();
                    let is_covered = |(constructor, split): &(DefId, Case)| {
                        mentioned.contains(constructor) || self.refutation(split).is_some()
                    };
                    if position + 1 == rows[0].blocked.len()
                        || wanted.iter().any(Option::is_none)
                        || branches.iter().all(is_covered)
                    {
                        return self.branch(case, rows, level, &wanted, branches);
                    }
                    partial = partial.or(Some((level, wanted, branches)));
                }
            }
        }
        match partial {
            Some((level, wanted, branches)) => self.branch(case, rows, level, &wanted, branches),
            None => Err(first_failure
                .unwrap_or_else(|| Failure::at(self.clauses[rows[0].clause].lhs_span, ErrorKind::CannotDecideClause))),
        }
    }

    /// `wanted` has the pattern that each row sets against the variable.
    fn branch(
        &mut self,
        case: &Case,
        rows: &[Row<'c>],
        level: Level,
        wanted: &[Option<&Pattern>],
        branches: Vec<(DefId, Case)>,
    ) -> Elab<CaseTree> {
        let groups =
            Groups::of(
                wanted,
                |pattern| if let Pattern::Con(constructor, _) = pattern { Some(constructor) } else { None },
            );
        let branches = branches.into_iter().map(|(constructor, split)| {
            Ok((constructor, self.after_unpacking(case, split, groups.rows(rows, Some(&constructor)))?))
        });
        Ok(CaseTree::Match { slot: Slot(level.0), branches: branches.collect::<Elab<_>>()? })
    }

    pub(super) fn constructor_cases(&self, case: &Case, level: Level) -> Elab<Vec<(DefId, Case)>> {
        let ev = self.ev;
        let ty = case.refinement.type_of(&ev, level);
        let constructors = match (ev.as_data(&ty), ev.as_record(&ty)) {
            (Some(data), _) => data.definition.constructors.clone(),
            (_, Some(record)) => vec![record.definition.constructor],
            _ => return fail(self.span, ErrorKind::NotADataType(shown_in(ev, case.ctx(), &ty))),
        };
        let mut cases = Vec::with_capacity(constructors.len());
        for constructor in constructors {
            let mut split = case.clone();
            match split.refinement.split(&ev, self.options, level, constructor) {
                Ok(()) => cases.push((constructor, split)),
                Err(SplitFailure::Impossible) => {}
                Err(SplitFailure::WrongType) => return Err(Failure::SILENT),
                Err(SplitFailure::Stuck(stuck)) => {
                    let (left, right) =
                        (shown_in(ev, split.ctx(), &stuck.left), shown_in(ev, split.ctx(), &stuck.right));
                    return fail(
                        self.span,
                        ErrorKind::UnificationStuck { constructor, left, right, needs_k: stuck.needs_k },
                    );
                }
            }
        }
        Ok(cases)
    }

    /// Goes on with `after`, first unpacking the records that were unpacked on the way from `before`.
    fn after_unpacking(&mut self, before: &Case, after: Case, rows: Vec<Row<'c>>) -> Elab<CaseTree> {
        let mut unpacked = Vec::new();
        for level in &after.refinement.unpacked()[before.refinement.unpacked().len()..] {
            let core::VariableState::Split(constructor, _) = after.refinement.variable(*level).state else { continue };
            let record = self.ev.sig.eta_record_of(constructor).ok_or(Failure::SILENT)?;
            unpacked.push((Slot(level.0), record.fields.iter().map(|(_, field)| *field).collect()));
        }
        let tree = self.cover_case(after, rows)?;
        Ok(unpacked.into_iter().rev().fold(tree, |then, (slot, fields)| CaseTree::Unpack {
            slot,
            fields,
            then: Box::new(then),
        }))
    }

    pub(super) fn split_literal(
        &mut self,
        case: &Case,
        rows: &[Row<'c>],
        level: Level,
        wanted: &[Option<&Pattern>],
    ) -> Elab<CaseTree> {
        let groups =
            Groups::of(wanted, |pattern| if let Pattern::Lit(literal) = pattern { Some(literal) } else { None });
        let mut branches = Vec::new();
        for literal in &groups.keys {
            let mut split = case.clone();
            split.refinement.split_literal(&self.ev, level, Literal::clone(literal));
            branches.push((Literal::clone(literal), self.cover_case(split, groups.rows(rows, Some(literal)))?));
        }
        let otherwise = Box::new(self.cover_case(case.clone(), groups.rows(rows, None))?);
        Ok(CaseTree::MatchLiteral { slot: Slot(level.0), branches, otherwise })
    }

    fn leaf(&mut self, case: &Case, row: Row) -> CaseTree {
        let (ev, checked) = (self.ev, &self.clauses[row.clause]);
        let is_split = |value: &Val| {
            let whnf = ev.whnf(&case.refinement.current(&ev, value));
            value.as_var().is_some_and(|level| {
                matches!(
                    case.refinement.variable(level).state,
                    core::VariableState::Split(..) | core::VariableState::Literal(_)
                )
            }) && ev.built_record(&whnf).is_none()
        };
        if self.options.exact_split && checked.clause.body.is_some() {
            self.inexact[row.clause] |=
                self.is_used[row.clause] || row.bindings.iter().any(|(_, value)| is_split(value));
        }
        self.is_used[row.clause] = true;
        if checked.clause.body.is_none() {
            let own = row.bindings.iter().find(|(level, _)| Some(*level) == checked.absurd);
            let slot =
                own.and_then(|(_, value)| case.refinement.as_variable(&ev.whnf(&case.refinement.current(&ev, value))));
            return slot.map_or_else(|| self.uncovered(case), |level| CaseTree::Absurd(Slot(level.0)));
        }
        let mut bindings = vec![Term::error(); checked.clause.variables.len()];
        for (level, value) in &row.bindings {
            bindings[level.position()] = ev.quote(case.refinement.size(), value);
        }
        CaseTree::Leaf { clause: row.clause as u32, bindings, extra: row.extra }
    }
}
