//! Clauses: `with` and its nesting, `rewrite`, `where` and `finally`.

use super::DeclScoper;
use crate::base::{ArgInfo, Hiding, Relevance, Span, stack};
use crate::scope::expr::{Abstracted, check_attributes};
use crate::scope::group::{self, Access};
use crate::scope::names::ModuleEntry;
use crate::scope::operators::{Defined, OperatorParser, Piece};
use crate::scope::tree::{Clause, Finally, Local, Pattern, PatternKind, Rhs, Scrutinee, Step, WhereBlock};
use crate::scope::{ClauseFault, ErrorKind, Ignored, Limit, Scoped};
use crate::syntax::tree::{self as concrete, ExprKind};

/// Each clause repeats the patterns of the `with`s around it.
const MOST_WITH_PATTERNS: usize = 1000;

/// The clauses of one function, which are written flat.
struct Cursor<'c, 'a> {
    rest: &'c [group::Clause<'a>],
    defined: &'c Defined,
    /// What `...` stands for: the left side of the last clause with a `with`, or else of the first clause.
    ellipsis: Option<Vec<Piece<'a>>>,
    /// How many `|` it has.
    ellipsis_bars: usize,
    /// The expressions of the enclosing `with`s.
    abstracted: Vec<Abstracted<'a>>,
    /// The modules of `module M where`, which join the module around the function once their clause ends.
    named_blocks: Vec<(&'a concrete::Ident, ModuleEntry)>,
    access: Access,
}

impl<'c, 'a> Cursor<'c, 'a> {
    fn new(rest: &'c [group::Clause<'a>], defined: &'c Defined, access: Access) -> Self {
        Cursor {
            rest,
            defined,
            ellipsis: None,
            ellipsis_bars: 0,
            abstracted: Vec::new(),
            named_blocks: Vec::new(),
            access,
        }
    }

    fn bars(&self, clause: &concrete::Clause) -> usize {
        self.bars_within(&clause.lhs) + clause.with_patterns.len()
    }

    fn bars_within(&self, lhs: &concrete::Expr) -> usize {
        stack::deeper(|| match &lhs.kind {
            ExprKind::Ellipsis => self.ellipsis_bars,
            ExprKind::Bars(parts) => self.bars_within(&parts[0]) + parts.len() - 1,
            ExprKind::App(items) => items.iter().map(|item| self.bars_within(item)).sum(),
            ExprKind::Paren(inner) | ExprKind::Braced(_, _, inner) => self.bars_within(inner),
            _ => 0,
        })
    }
}

impl DeclScoper<'_, '_> {
    pub(super) fn clauses(
        &mut self,
        written: &[group::Clause],
        defined: &Defined,
        access: Access,
    ) -> Scoped<Vec<Clause>> {
        self.clauses_with(&mut Cursor::new(written, defined, access), 0)
    }

    /// The next clauses that have at least so many `|`.
    fn clauses_with(&mut self, cursor: &mut Cursor, bars: usize) -> Scoped<Vec<Clause>> {
        let (mut clauses, mut outcome) = (Vec::new(), Ok(()));
        while let Some((next, rest)) =
            cursor.rest.split_first().filter(|(next, _)| bars == 0 || cursor.bars(next.clause) >= bars)
        {
            cursor.rest = rest;
            let clause = stack::deeper(|| self.clause(*next, cursor));
            outcome = outcome.and(clause.map(|clause| clauses.push(clause)));
        }
        outcome.map(|()| clauses)
    }

    fn clause<'a>(&mut self, written: group::Clause<'a>, cursor: &mut Cursor<'_, 'a>) -> Scoped<Clause> {
        let with = &written.clause.with;
        let own_bars = if with.is_empty() { 0 } else { cursor.bars(written.clause) };
        let outcome = self.nested(|scoper| scoper.clause_itself(written, cursor));
        for (name, module) in std::mem::take(&mut cursor.named_blocks) {
            self.modules().finish_module(name, module, if name.name == "_" { Access::Public } else { cursor.access });
        }
        if with.is_empty() {
            return outcome.map(|(clause, _)| clause);
        }
        let abstracted_before = cursor.abstracted.len();
        cursor.abstracted.extend(with.iter().map(|scrutinee| Abstracted {
            span: scrutinee.expr.span,
            hiding: modifiers(&scrutinee.expr).0.hiding,
            equation: scrutinee.equation.as_ref(),
        }));
        let visible =
            cursor.abstracted[abstracted_before..].iter().filter(|each| each.hiding == Hiding::Explicit).count();
        let answers = match &outcome {
            // The variables of the left side are bound anew by each answer; those of the steps stay.
            Ok((_, from_steps)) => {
                let outer = self.scope.locals.clone();
                from_steps.iter().for_each(|local| self.scope.bind_local(local, None));
                let answers = self.clauses_with(cursor, own_bars + visible);
                self.scope.locals = outer;
                answers
            }
            Err(reported) => {
                cursor.rest = &[];
                Err(*reported)
            }
        };
        cursor.abstracted.truncate(abstracted_before);
        let ((mut clause, _), answers) = (outcome?, answers?);
        if answers.is_empty() {
            return self.problems.fail(written.span, ErrorKind::Clause(ClauseFault::WithWithoutClauses));
        }
        if let Rhs::With(_, clauses) = &mut clause.rhs {
            *clauses = answers;
        }
        Ok(clause)
    }

    /// All but the clauses that answer its `with`; and the variables that its steps bind.
    fn clause_itself<'a>(
        &mut self,
        written: group::Clause<'a>,
        cursor: &mut Cursor<'_, 'a>,
    ) -> Scoped<(Clause, Vec<Local>)> {
        let clause = written.clause;
        let mut pieces = self.left_side(&clause.lhs, cursor.defined, cursor.ellipsis.as_deref())?;
        pieces.extend(clause.with_patterns.iter().map(Piece::With));
        self.surveyor.note_clause(written, cursor.defined, &pieces);
        if cursor.abstracted.len() > MOST_WITH_PATTERNS {
            return self.problems.fail(written.span, ErrorKind::Limit(Limit::WithPatterns));
        }
        let lhs = self.exprs().copatterns(&pieces, &cursor.abstracted);
        if cursor.ellipsis.is_none() || !clause.with.is_empty() {
            cursor.ellipsis_bars = pieces.iter().filter(|piece| matches!(piece, Piece::With(_))).count();
            cursor.ellipsis = Some(pieces);
        }
        let lhs = lhs?;
        let mut from_steps = Vec::new();
        let steps = self.steps(&clause.steps, &mut from_steps)?;
        let (where_block, rhs) = match &clause.where_block {
            Some(block) if !block.decls.is_empty() => {
                let (block, rhs) = self.under_where(block, clause, cursor)?;
                (Some(block), rhs?)
            }
            block => {
                block.iter().for_each(|block| self.problems.ignore(block.span, Ignored::EmptyBlock("EmptyWhere")));
                (None, self.right_side(clause)?)
            }
        };
        let lhs_span = clause.with_patterns.last().map_or(clause.lhs.span, |last| clause.lhs.span.to(last.span));
        Ok((
            Clause { span: written.span, lhs_span, lhs, steps, where_block, rhs, is_catch_all: written.is_catch_all },
            from_steps,
        ))
    }

    fn under_where<'a>(
        &mut self,
        block: &'a concrete::WhereBlock,
        clause: &concrete::Clause,
        cursor: &mut Cursor<'_, 'a>,
    ) -> Scoped<(WhereBlock, Scoped<Rhs>)> {
        check_attributes(&block.attributes, self.problems);
        block.name.iter().try_for_each(|name| self.modules().check_module_name(name))?;
        let is_abstract = self.around.is_abstract;
        let (module, (decls, rhs)) =
            self.in_new_module(|scoper| (scoper.declarations(&block.decls, is_abstract), scoper.right_side(clause)));
        let name = block.name.as_ref().map(|name| name.name.clone()).filter(|name| name != "_");
        let section = module.section;
        cursor.named_blocks.extend(block.name.as_ref().map(|name| (name, module)));
        Ok((WhereBlock { section, name, decls: decls.into() }, rhs))
    }

    fn right_side(&mut self, clause: &concrete::Clause) -> Scoped<Rhs> {
        match (&clause.rhs, &clause.with[..]) {
            (Some(rhs), []) => Ok(Rhs::Expr(self.exprs().expr(rhs))),
            (None, []) => Ok(Rhs::Absent),
            (Some(rhs), _) => self.problems.fail(rhs.span, ErrorKind::Clause(ClauseFault::WithAndRightSide)),
            (None, with) => Ok(Rhs::With(with.iter().map(|scrutinee| self.scrutinee(scrutinee)).collect(), Vec::new())),
        }
    }

    /// The variable of its equation is not bound yet.
    fn scrutinee(&mut self, written: &concrete::Scrutinee) -> Scrutinee {
        let (ArgInfo { hiding, relevance }, expr) = modifiers(&written.expr);
        let variable = |name: &concrete::Ident| {
            Pattern::new(name.span, PatternKind::Var(self.exprs().fresh_local(&name.name, name.span)))
        };
        let equation = written.equation.as_ref().map(variable);
        Scrutinee { expr: self.exprs().expr(expr), hiding, relevance, equation }
    }

    fn steps(&mut self, written: &[concrete::Step], bound: &mut Vec<Local>) -> Scoped<Vec<Step>> {
        let mut steps = Vec::new();
        for step in written {
            match step {
                concrete::Step::Rewrite(equations) => {
                    steps.extend(equations.iter().map(|each| Step::Rewrite(self.exprs().expr(each))))
                }
                concrete::Step::Using(bindings) => {
                    for (pattern, value) in bindings {
                        let (value, (pattern, variables)) =
                            (self.exprs().expr(value), self.exprs().lone_pattern(pattern)?);
                        bound.extend(variables);
                        steps.push(Step::Using(pattern, value));
                    }
                }
                concrete::Step::Match(matches) => {
                    let scrutinees: Vec<_> = matches.iter().map(|(_, scrutinee)| self.scrutinee(scrutinee)).collect();
                    let mut scoped = Vec::new();
                    for ((pattern, _), scrutinee) in matches.iter().zip(scrutinees) {
                        let (pattern, variables) = self.exprs().lone_pattern(pattern)?;
                        bound.extend(variables);
                        if let Some(PatternKind::Var(equation)) =
                            scrutinee.equation.as_ref().map(|equation| &*equation.kind)
                        {
                            self.scope.bind_local(equation, None);
                            bound.push(equation.clone());
                        }
                        scoped.push((pattern, scrutinee));
                    }
                    steps.push(Step::Match(scoped));
                }
            }
        }
        Ok(steps)
    }

    pub(super) fn finally(&mut self, span: Span, written: &concrete::Finally, defined: &Defined) -> Scoped<Finally> {
        self.nested(|scoper| {
            let result = scoper.exprs().new_local(&concrete::Ident { span, name: "res".into() });
            let after = written.after.as_ref().map(|after| {
                let pieces = scoper.left_side(after, defined, None)?;
                scoper.exprs().copatterns(&pieces, &[])
            });
            let after = after.transpose()?;
            let clause = group::Clause { span, clause: &written.clause, is_catch_all: false };
            let clause = scoper.clause(clause, &mut Cursor::new(&[], defined, Access::Private))?;
            Ok(Finally { clause, after, result })
        })
    }

    fn left_side<'a>(
        &mut self,
        lhs: &'a concrete::Expr,
        defined: &Defined,
        ellipsis: Option<&[Piece<'a>]>,
    ) -> Scoped<Vec<Piece<'a>>> {
        OperatorParser::new(self.scope, self.problems).read_left_side(lhs, defined, ellipsis, self.surveyor)
    }
}

/// `.e`, `{e}` and `.{e}` after `with`.
fn modifiers(expr: &concrete::Expr) -> (ArgInfo, &concrete::Expr) {
    let (relevance, expr) = match &expr.kind {
        ExprKind::Dotted(relevance, inner) => (*relevance, &**inner),
        _ => (Relevance::Relevant, expr),
    };
    match &expr.kind {
        ExprKind::Braced(hiding, None, inner) => (ArgInfo { hiding: *hiding, relevance }, inner),
        _ => (ArgInfo { hiding: Hiding::Explicit, relevance }, expr),
    }
}
