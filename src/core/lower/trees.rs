//! The kernel has no clauses. Each leaf gets the body of its clause, with the variables bound as the leaf says.

use super::terms::{Lowering, relevance};
use crate::base::stack;
use crate::core::{Arg, CaseTree, Clause, Function, Node, Slot, Term};
use crate::kernel::{self, Elim, Leaf, Let, Relevance};
use std::sync::Arc;

pub(super) fn lower_tree(terms: &mut Lowering, function: &Function, tree: &CaseTree) -> kernel::CaseTree {
    let bodies = function
        .clauses
        .iter()
        .map(|it| it.body.as_ref().map_or(kernel::Term::Hole, |body| terms.term(body)))
        .collect();
    TreeLowering { terms, clauses: &function.clauses, bodies }.tree(tree, 0)
}

struct TreeLowering<'t, 'a> {
    terms: &'t mut Lowering<'a>,
    clauses: &'t [Clause],
    bodies: Vec<kernel::Term>,
}

fn slot(Slot(slot): Slot) -> kernel::Slot {
    kernel::Slot(slot)
}

/// How many λs a term begins with, up to `most`, and what is under those.
fn under_lambdas(mut term: &kernel::Term, most: usize) -> (usize, &kernel::Term) {
    let mut count = 0;
    while count < most
        && let kernel::Term::Lam(body) = term
    {
        (count, term) = (count + 1, body);
    }
    (count, term)
}

impl TreeLowering<'_, '_> {
    /// `size` slots are filled.
    fn tree(&mut self, tree: &CaseTree, size: u32) -> kernel::CaseTree {
        stack::deeper(|| match tree {
            CaseTree::Take(then) => kernel::CaseTree::Take(Box::new(self.tree(then, size + 1))),
            CaseTree::Match { slot: matched, branches } => {
                let branch = |(constructor, then): &(_, CaseTree)| {
                    let arity =
                        self.terms.sig.def(*constructor).and_then(|def| def.as_constructor()).map_or(0, |it| it.arity);
                    (self.terms.tag(*constructor), self.tree(then, size + arity))
                };
                kernel::CaseTree::Match { slot: slot(*matched), branches: branches.iter().map(branch).collect() }
            }
            CaseTree::MatchLiteral { slot: matched, branches, otherwise } => kernel::CaseTree::MatchLiteral {
                slot: slot(*matched),
                branches: branches.iter().map(|(literal, then)| (literal.clone(), self.tree(then, size))).collect(),
                otherwise: Box::new(self.tree(otherwise, size)),
            },
            CaseTree::Unpack { slot: unpacked, fields, then } => kernel::CaseTree::Unpack {
                slot: slot(*unpacked),
                fields: fields.iter().map(|field| self.terms.field(*field)).collect(),
                then: Box::new(self.tree(then, size + fields.len() as u32)),
            },
            CaseTree::Comatch(branches) => kernel::CaseTree::Comatch(
                branches.iter().map(|(field, then)| (self.terms.field(*field), self.tree(then, size))).collect(),
            ),
            CaseTree::Leaf { clause, bindings, extra } if (*clause as usize) < self.clauses.len() => {
                kernel::CaseTree::Leaf(self.leaf(*clause as usize, bindings, extra, size))
            }
            CaseTree::Absurd(empty) => kernel::CaseTree::Absurd(slot(*empty)),
            CaseTree::Leaf { .. } | CaseTree::Missing => kernel::CaseTree::Missing,
        })
    }

    /// The context of the body ends in the variables of its clause. They are slots as a rule; if one is bound to another
    /// term, all are bound by `let`, after all the slots.
    fn leaf(&mut self, position: usize, bindings: &[Term], extra: &[Arg<Slot>], size: u32) -> Leaf {
        let clause = &self.clauses[position];
        let as_slot = |binding: &Term| match binding.node() {
            Node::Var(index) => size.checked_sub(index.0 + 1).map(kernel::Slot),
            _ => None,
        };
        let bound: Option<Vec<kernel::Slot>> = bindings.iter().map(as_slot).collect();
        let outer: Vec<kernel::Slot> = if bound.is_some() {
            extra.iter().map(|it| slot(it.value)).collect()
        } else {
            (0..size).map(kernel::Slot).collect()
        };

        // The tree may have taken more arguments than the clause. Those that its λs bind come last in the context.
        let whole = self.bodies[position].clone();
        let (named, inside) = under_lambdas(&whole, if bound.is_some() { extra.len() } else { 0 });
        let is_direct =
            named == extra.len() || matches!(inside.spine().0, kernel::Term::Var(_) | kernel::Term::Def(..));
        let (inner, passed) = extra.split_at(if is_direct { named } else { 0 });
        let arguments = |binders: usize| {
            let outer = &outer;
            let place = move |taken: &Arg<Slot>| outer.iter().rev().position(|own| *own == slot(taken.value));
            let variable = move |place: usize| kernel::Term::var((binders + bindings.len() + place) as u32);
            passed.iter().map(move |taken| Elim::Apply(place(taken).map_or(kernel::Term::Hole, variable)))
        };
        let mut body = if passed.is_empty() {
            inside.clone()
        } else if is_direct {
            let (head, elims) = inside.spine();
            head.clone().eliminate(elims.iter().cloned().chain(arguments(named)).collect::<Vec<_>>())
        } else {
            let (ty, applied) =
                (self.terms.term(&clause.ty), kernel::Term::var(0).eliminate(Vec::from_iter(arguments(1))));
            kernel::Term::Let(Arc::new(Let { relevance: Relevance::Relevant, ty, value: whole, body: applied }))
        };
        if bound.is_none() {
            for (earlier, ((binder, ty), binding)) in clause.variables.iter().zip(bindings).enumerate().rev() {
                let (ty, value) = (self.terms.term(ty), self.terms.weakened(binding, earlier as u32));
                body =
                    kernel::Term::Let(Arc::new(Let { relevance: relevance(binder.info.relevance), ty, value, body }));
            }
        }
        let variables =
            outer.into_iter().chain(bound.into_iter().flatten()).chain(inner.iter().map(|it| slot(it.value)));
        Leaf { variables: variables.collect(), body, span: clause.span }
    }
}
