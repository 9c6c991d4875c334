//! Terms lose their names and their hiding.

use crate::base::{DefId, Relevance, stack};
use crate::core::{Elim, Field, Node, Signature, Sort, Term};
use crate::kernel::{self, Let, Tag};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Lowering<'a> {
    pub sig: &'a Signature,
    /// What is shared stays shared. The signature keeps the terms at these addresses alive.
    shared: FxHashMap<*const Node, kernel::Term>,
}

/// Adds `by` to each variable that is free under `binders`.
#[derive(Clone, Copy, Default)]
struct Shift {
    binders: u32,
    by: u32,
}

/// A shape-irrelevant argument is compared as any other, so to the kernel it is relevant.
pub(super) fn relevance(relevance: Relevance) -> kernel::Relevance {
    if relevance == Relevance::Irrelevant { kernel::Relevance::Irrelevant } else { kernel::Relevance::Relevant }
}

impl<'a> Lowering<'a> {
    pub fn new(sig: &'a Signature) -> Lowering<'a> {
        Lowering { sig, shared: FxHashMap::default() }
    }

    pub fn term(&mut self, term: &Term) -> kernel::Term {
        self.lower(term, Shift::default())
    }

    /// The term in a context that has `count` more variables at its end.
    pub fn weakened(&mut self, term: &Term, count: u32) -> kernel::Term {
        self.lower(term, Shift { binders: 0, by: count })
    }

    pub fn field(&self, field: Field) -> kernel::Field {
        kernel::Field { record: self.sig.record_of(field).unwrap_or(field.def), position: field.position }
    }

    pub fn tag(&self, def: DefId) -> Tag {
        Tag { def, position: self.sig.def(def).and_then(|it| it.as_constructor()).map_or(0, |it| it.position) }
    }

    fn lower(&mut self, term: &Term, shift: Shift) -> kernel::Term {
        match term.node() {
            Node::Var(index) => kernel::Term::var(index.0 + if index.0 >= shift.binders { shift.by } else { 0 }),
            Node::Def(id, span) => kernel::Term::Def(*id, *span),
            node if shift.by == 0 && term.is_shared() => {
                self.shared.get(&std::ptr::from_ref(node)).cloned().unwrap_or_else(|| {
                    let lowered = stack::deeper(|| self.compound(node, shift));
                    self.shared.insert(node, lowered.clone());
                    lowered
                })
            }
            node => stack::deeper(|| self.compound(node, shift)),
        }
    }

    fn compound(&mut self, node: &Node, shift: Shift) -> kernel::Term {
        let inside = Shift { binders: shift.binders + 1, ..shift };
        match node {
            Node::Con(def, arguments) => {
                kernel::Term::Con(self.tag(*def), arguments.iter().map(|it| self.lower(&it.value, shift)).collect())
            }
            Node::App(head, elims) => {
                let elim = |elim: &Elim<Term>| match elim {
                    Elim::Apply(_, argument) => kernel::Elim::Apply(self.lower(argument, shift)),
                    Elim::Project(field) => kernel::Elim::Project(self.field(*field)),
                };
                let elims: Vec<_> = elims.iter().map(elim).collect();
                self.lower(head, shift).eliminate(elims)
            }
            Node::Lam(_, body) => kernel::Term::Lam(Arc::new(self.lower(body, inside))),
            Node::Pi(binder, domain, codomain) => kernel::Term::pi(
                relevance(binder.info.relevance),
                self.lower(domain, shift),
                self.lower(codomain, inside),
            ),
            Node::Let { ty, value, body, .. } => {
                let (ty, value, body) = (self.lower(ty, shift), self.lower(value, shift), self.lower(body, inside));
                kernel::Term::Let(Arc::new(Let { relevance: kernel::Relevance::Relevant, ty, value, body }))
            }
            Node::Sort(Sort::Set(level)) => kernel::Term::set(self.lower(level, shift)),
            Node::Sort(Sort::Omega(rank)) => kernel::Term::Omega(*rank),
            Node::UniverseLevel(max) => kernel::Term::level(
                max.constant,
                max.atoms.iter().map(|(atom, offset)| (self.lower(atom, shift), *offset)).collect(),
            ),
            Node::Lit(literal) => kernel::Term::Lit(literal.clone()),
            Node::Var(_) | Node::Def(..) | Node::Meta(..) | Node::Error => kernel::Term::Hole,
        }
    }
}
