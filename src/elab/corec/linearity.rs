//! Warns of a `gaussian` definition that is plainly not linear: a clause multiplies its own unknown by itself, or divides
//! by it. A product of other calls may be linear, since they need not lead back to the equation, so only a run can tell.

use super::{CorecError, refusal, solver_of};
use crate::base::{DefId, stack};
use crate::core::{Clause, DefKind, Elim, Method, Node, Pattern, Primitive, Rationals, Signature, Term};
use crate::elab::failure::ErrorLog;

#[derive(Clone, Copy)]
enum Operator {
    Sum,
    Product,
    Quotient,
}

struct Equation<'a> {
    sig: &'a Signature,
    operators: &'a [(DefId, Operator)],
    function: DefId,
    clause: &'a Clause,
}

pub(in crate::elab) fn check_linearity(sig: &Signature, log: &mut ErrorLog, definitions: &[DefId]) {
    for &function in definitions {
        if !solver_of(sig, function).is_some_and(|solver| matches!(solver.method, Method::Gaussian { .. })) {
            continue;
        }
        let operators = rational_operators(sig);
        for clause in sig.def(function).and_then(|def| def.as_function()).into_iter().flat_map(|it| &it.clauses) {
            let (equation, mut is_nonlinear) = (Equation { sig, operators: &operators, function, clause }, false);
            if let Some(body) = &clause.body {
                body.walk(0, &mut |term, binders| is_nonlinear |= equation.is_nonlinear(term, binders));
            }
            if is_nonlinear {
                log.report(refusal(clause.span, CorecError::Nonlinear(function)), clause.span);
            }
        }
    }
}

fn rational_operators(sig: &Signature) -> Vec<(DefId, Operator)> {
    let names =
        [("_+_", Operator::Sum), ("_-_", Operator::Sum), ("_*_", Operator::Product), ("_÷_", Operator::Quotient)];
    let of_library = |library: Rationals| {
        names.into_iter().filter_map(move |(name, it)| Some((sig.library_definition(library.module(), name)?, it)))
    };
    Rationals::ALL.into_iter().flat_map(of_library).collect()
}

fn call(term: &Term) -> Option<(DefId, &[Elim<Term>])> {
    let (head, elims) = if let Node::App(head, elims) = term.node() { (head, &elims[..]) } else { (term, &[][..]) };
    if let Node::Def(id, _) = head.node() { Some((*id, elims)) } else { None }
}

impl Equation<'_> {
    fn operation<'t>(&self, term: &'t Term) -> Option<(Operator, [&'t Term; 2])> {
        let (id, [left, right, ..]) = call(term)? else { return None };
        let operator = match self.sig.def(id)?.kind {
            DefKind::Primitive(Primitive::FloatPlus | Primitive::FloatMinus) => Operator::Sum,
            DefKind::Primitive(Primitive::FloatTimes) => Operator::Product,
            DefKind::Primitive(Primitive::FloatDiv) => Operator::Quotient,
            _ => self.operators.iter().find(|it| it.0 == id)?.1,
        };
        Some((operator, [left.argument()?, right.argument()?]))
    }

    /// Whether it is the left side of the clause again, with variables for arguments.
    fn is_own_unknown(&self, term: &Term, binders: u32) -> bool {
        let Clause { patterns, variables, .. } = self.clause;
        let is_same = |(given, pattern): (&Elim<Term>, &Elim<Pattern>)| match (
            given.argument().map(Term::node),
            pattern.argument(),
        ) {
            (Some(Node::Var(index)), Some(Pattern::Var(level))) => {
                index.0 + level.0 + 1 == variables.len() as u32 + binders
            }
            _ => false,
        };
        call(term).is_some_and(|(id, elims)| {
            id == self.function && elims.len() == patterns.len() && elims.iter().zip(patterns.iter()).all(is_same)
        })
    }

    fn has_own_unknown(&self, term: &Term, binders: u32) -> bool {
        let in_any = |(_, operands): (_, [&Term; 2])| operands.iter().any(|it| self.has_own_unknown(it, binders));
        self.is_own_unknown(term, binders) || stack::deeper(|| self.operation(term).is_some_and(in_any))
    }

    fn is_nonlinear(&self, term: &Term, binders: u32) -> bool {
        match self.operation(term) {
            Some((Operator::Product, factors)) => factors.iter().rev().all(|it| self.has_own_unknown(it, binders)),
            Some((Operator::Quotient, [_, divisor])) => self.has_own_unknown(divisor, binders),
            _ => false,
        }
    }
}
