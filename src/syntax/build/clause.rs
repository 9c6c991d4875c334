//! Clauses, and the `p ← e` that they share with `do` blocks.

use super::{Context, Decls, Result, Subject, corec, expr, into_items, is_word, pattern, side_by_side};
use crate::base::Span;
use crate::syntax::error::{Malformed, Warning};
use crate::syntax::tree::*;

/// A clause or a signature: the grammar reads both alike.
pub(in crate::syntax) struct Parts {
    pub head: Subject,
    pub steps: Vec<RawStep>,
    pub rhs: Rhs,
    pub where_block: Option<Box<WhereBlock>>,
}

pub(in crate::syntax) enum RawStep {
    With(Vec<Scrutinee>),
    Rewrite(Expr),
    Using(Expr),
}

pub(in crate::syntax) enum Rhs {
    Absent,
    Value(Expr),
    Type(Expr),
}

impl Context<'_> {
    pub(in crate::syntax) fn clause_or_signatures(&mut self, span: Span, parts: Parts) -> Result<Decls> {
        let Parts { head, steps, rhs, where_block } = parts;
        let rhs = match rhs {
            Rhs::Absent => None,
            Rhs::Value(value) => Some(value),
            Rhs::Type(ty) if steps.is_empty() && where_block.is_none() => return self.signatures(None, head, ty),
            Rhs::Type(_) => {
                let keyword = where_block.map(|block| Span { end: block.span.start + 5, ..block.span });
                return Err(Malformed::SignatureWithClauseParts.at(keyword.unwrap_or(head.expr.span)));
            }
        };
        self.warnings.extend(head.attributes.iter().map(|it| it.span).reduce(Span::to).map(Warning::AttributeOnClause));
        pattern::check(&head.expr)?;
        let mut with_patterns = expr::alternatives(head.expr)?;
        let lhs = with_patterns.remove(0);
        let where_block = where_block.map(|block| *block);
        let mut clause = Clause { lhs, with_patterns, steps: Vec::new(), with: Vec::new(), rhs, where_block };
        steps.into_iter().try_for_each(|step| add_step(&mut clause, step))?;
        let kind = match clause.lhs.items() {
            [first, _, ..] if self.reserves_finally && is_word(first, "finally") => corec::finally(clause)?,
            _ => DeclKind::Clause(Box::new(clause)),
        };
        Ok(Decls::from_buf([Decl { span, kind }]))
    }
}

/// What further clauses answer comes last.
fn add_step(clause: &mut Clause, step: RawStep) -> Result<()> {
    let comes_in_time =
        |clause: &Clause, span| if clause.with.is_empty() { Ok(()) } else { Err(Malformed::StepAfterWith.at(span)) };
    match step {
        RawStep::Rewrite(equations) => {
            comes_in_time(clause, equations.span)?;
            clause.steps.push(Step::Rewrite(expr::alternatives(equations)?));
        }
        RawStep::Using(binds) => {
            comes_in_time(clause, binds.span)?;
            let binds = expr::alternatives(binds)?.into_iter().map(bind);
            clause.steps.push(Step::Using(binds.collect::<Result<_>>()?));
        }
        RawStep::With(scrutinees) => {
            let mut matches = Vec::new();
            for Scrutinee { expr, equation } in scrutinees {
                if is_bind(&expr) {
                    comes_in_time(clause, expr.span)?;
                    let (pattern, expr) = bind(expr)?;
                    matches.push((pattern, Scrutinee { expr, equation }));
                } else {
                    clause.with.push(Scrutinee { expr, equation });
                }
            }
            clause.steps.extend((!matches.is_empty()).then_some(Step::Match(matches)));
        }
    }
    Ok(())
}

pub(in crate::syntax) fn statement(expr: Expr, otherwise: Vec<LamClause>) -> Result<Statement> {
    if is_bind(&expr) {
        bind(expr).map(|(pattern, value)| Statement::Bind { pattern, value, otherwise })
    } else if otherwise.is_empty() {
        Ok(Statement::Run(expr))
    } else {
        Err(Malformed::WhereWithoutBind.at(expr.span))
    }
}

fn is_left_arrow(item: &Expr) -> bool {
    is_word(item, "←") || is_word(item, "<-")
}

fn is_bind(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::App(items) if items.iter().any(is_left_arrow))
}

/// The two sides of `p ← e`.
fn bind(expr: Expr) -> Result<(Expr, Expr)> {
    let incomplete = Malformed::IncompleteBind.at(expr.span);
    let mut items = into_items(expr).into_iter();
    let pattern = items.by_ref().take_while(|item| !is_left_arrow(item)).collect();
    if let Some(second) = items.as_slice().iter().find(|item| is_left_arrow(item)) {
        return Err(Malformed::IncompleteBind.at(second.span));
    }
    let (pattern, value) = side_by_side(pattern).zip(side_by_side(items.collect())).ok_or(incomplete)?;
    pattern::check(&pattern)?;
    Ok((pattern, value))
}
