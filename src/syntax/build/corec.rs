//! Solvers and `finally` clauses, whose words are ordinary names to the lexer.

use super::{Result, into_items, is_word, name, side_by_side};
use crate::base::{Pruning, Span};
use crate::syntax::error::Malformed;
use crate::syntax::tree::*;

/// Any solver but `constructor`, which is a keyword.
pub(in crate::syntax) fn solver(span: Span, inside: Expr) -> Result<Box<Solver>> {
    let mut arguments = into_items(inside);
    let word = arguments.remove(0);
    let wrong_arguments = || Malformed::SolverArguments.at(span);
    let ignoring = |arguments: &[Expr]| match arguments {
        [] => Ok(Vec::new()),
        [first, names @ ..] if is_word(first, "ignoring") && !names.is_empty() => names.iter().map(name).collect(),
        _ => Err(wrong_arguments()),
    };
    let kind = match name(&word).as_ref().map(|word| word.name.as_str()) {
        Ok("iterator") => SolverKind::Iterator(side_by_side(arguments).ok_or_else(wrong_arguments)?),
        Ok("gaussian") => SolverKind::Gaussian(side_by_side(arguments)),
        Ok("custom") => {
            let [unknown, solve] = arguments.try_into().map_err(|_| wrong_arguments())?;
            SolverKind::Custom { unknown, solve }
        }
        Ok("trace") => SolverKind::Trace { ignoring: ignoring(&arguments)? },
        Ok("search") => match arguments.as_slice() {
            [first, rest @ ..] if is_word(first, "unpruned") => {
                SolverKind::Search { pruning: Pruning::Unpruned, ignoring: ignoring(rest)? }
            }
            all => SolverKind::Search { pruning: Pruning::Pruned, ignoring: ignoring(all)? },
        },
        _ => return Err(Malformed::UnknownSolver.at(word.span)),
    };
    Ok(Box::new(Solver { span, kind }))
}

/// The left side of `clause` starts with the word `finally`.
pub(super) fn finally(clause: Clause) -> Result<DeclKind> {
    let span = clause.lhs.span;
    let side = |items| side_by_side(items).ok_or_else(|| Malformed::NotAPattern.at(span));
    let has_after = clause.lhs.items().iter().any(|item| is_word(item, "after"));
    let mut items = into_items(clause.lhs).into_iter().skip(1);
    let lhs = side(items.by_ref().take_while(|item| !is_word(item, "after")).collect())?;
    let after = has_after.then(|| side(items.collect())).transpose()?;
    Ok(DeclKind::Finally(Box::new(Finally { clause: Clause { lhs, ..clause }, after })))
}
