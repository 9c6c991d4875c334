//! Builds a program as a core term of the library's type `Term 0`.

use super::{Node, Operator, Tree};
use crate::base::{ArgInfo, DefId, Literal, Name};
use crate::core::{self, Arg, Field, Signature, Term};

/// The names of the library that a program is built from and run through.
pub(crate) struct Vocabulary {
    /// The record `Evaluator`, and its fields.
    pub(super) evaluator: DefId,
    pub(super) strategy: Field,
    pub(super) run: Field,
    /// The constructors of `Term`, `Operator`, `Fin` and `Vec`, in the order of their declarations.
    term: [DefId; 7],
    operator: [DefId; 3],
    fin: [DefId; 2],
    vec: [DefId; 2],
}

impl Vocabulary {
    pub const MODULES: [&str; 3] = ["Rondeau.Lambda.Evaluator", "Rondeau.Lambda.Term", "Rondeau.Vec"];

    /// `find` looks up a qualified name from those modules. `None` if one is not as the library has it.
    pub fn new(signature: &Signature, find: impl Fn(&str) -> Option<DefId>) -> Option<Vocabulary> {
        let constructors = |name: &str| match &signature.def(find(name)?)?.kind {
            core::DefKind::Data(data) => Some(data.constructors.clone()),
            _ => None,
        };
        let evaluator = find("Rondeau.Lambda.Evaluator.Evaluator")?;
        let [(_, strategy), (_, run)] = signature.record(evaluator)?.fields[..] else { return None };
        Some(Vocabulary {
            evaluator,
            strategy,
            run,
            term: constructors("Rondeau.Lambda.Term.Term")?.try_into().ok()?,
            operator: constructors("Rondeau.Lambda.Term.Operator")?.try_into().ok()?,
            fin: constructors("Rondeau.Vec.Fin")?.try_into().ok()?,
            vec: constructors("Rondeau.Vec.Vec")?.try_into().ok()?,
        })
    }

    /// `None` if the term is not whole and closed.
    pub fn encode(&self, tree: &Tree) -> Option<Term> {
        let [num, var, lam, _, op, ifz, letrec] = self.term;
        let scopes = tree.scope_sizes();
        let mut terms: Vec<Term> = Vec::new();
        for (id, node) in tree.nodes() {
            let part = |id: super::NodeId| terms[id.0].clone();
            terms.push(match *node {
                Node::Number(ref number) => construct(num, None, [literal(Literal::Nat(number.clone()))]),
                Node::Variable(ref name, index) => construct(var, None, [text(name), self.fin(index?, scopes[id.0])?]),
                Node::Lambda(ref name, body) => construct(lam, None, [text(name), part(body)]),
                Node::Apply(function, argument) => self.apply(part(function), part(argument)),
                Node::Operate(operator, left, right) => {
                    construct(op, None, [self.operator(operator), part(left), part(right)])
                }
                Node::IfZero(test, zero, other) => construct(ifz, None, [test, zero, other].map(part)),
                Node::Letrec(ref definitions, body) => {
                    let names = self.vec(definitions.iter().map(|(name, _)| text(name)));
                    let values = self.vec(definitions.iter().map(|&(_, definition)| part(definition)));
                    construct(letrec, Some(definitions.len()), [names, values, part(body)])
                }
                Node::Elided => return None,
            });
        }
        terms.pop()
    }

    pub(super) fn apply(&self, function: Term, argument: Term) -> Term {
        let [_, _, _, app, ..] = self.term;
        construct(app, None, [function, argument])
    }

    fn operator(&self, operator: Operator) -> Term {
        let [plus, minus, times] = self.operator;
        let constructor = match operator {
            Operator::Plus => plus,
            Operator::Minus => minus,
            Operator::Times => times,
        };
        construct(constructor, None, [])
    }

    /// The element `index` of `Fin size`.
    fn fin(&self, index: usize, size: usize) -> Option<Term> {
        let [zero, suc] = self.fin;
        let above = size.checked_sub(index + 1)?;
        Some((above + 1..size).fold(construct(zero, Some(above), []), |less, n| construct(suc, Some(n), [less])))
    }

    pub(super) fn vec(&self, elements: impl DoubleEndedIterator<Item = Term>) -> Term {
        let [nil, cons] = self.vec;
        let prepend = |rest, (length, element)| construct(cons, Some(length), [element, rest]);
        elements.rev().enumerate().fold(construct(nil, None, []), prepend)
    }
}

/// A constructor with its hidden number, if it has one, and its other arguments.
fn construct<const N: usize>(constructor: DefId, hidden: Option<usize>, arguments: [Term; N]) -> Term {
    let hidden = hidden.map(|n| Arg { info: ArgInfo::IMPLICIT, value: literal(Literal::nat(n as u64)) });
    let explicit = arguments.map(|value| Arg { info: ArgInfo::EXPLICIT, value });
    Term::new(core::Node::Con(constructor, hidden.into_iter().chain(explicit).collect()))
}

pub(super) fn literal(literal: Literal) -> Term {
    Term::new(core::Node::Lit(literal))
}

fn text(name: &Name) -> Term {
    literal(Literal::String(name.as_str().into()))
}
