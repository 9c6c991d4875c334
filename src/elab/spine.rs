//! A head with the arguments that it has been given so far, and the hidden ones that are supplied for it.

use super::context::Ctx;
use super::member::Typed;
use super::unify::Unifier;
use crate::base::Span;
use crate::core::{Arg, Binder, Closure, Elim, Evaluator, Node, Term, Val};
use crate::scope::tree::Passed;

/// An application in the making.
pub(super) struct Spine {
    head: Term,
    pub elims: Vec<Elim<Term>>,
    pub ty: Val,
    /// How many instances wait for its instance arguments.
    instance_depth: u32,
}

impl Spine {
    pub fn new(Typed { term, ty }: Typed) -> Spine {
        Spine { head: term, elims: Vec::new(), ty, instance_depth: 0 }
    }

    pub fn of_instance(candidate: Typed, instance_depth: u32) -> Spine {
        Spine { instance_depth, ..Spine::new(candidate) }
    }

    pub fn finish(self) -> Typed {
        let term = match self.head.node() {
            Node::Con(constructor, given) if self.elims.iter().all(|elim| elim.argument().is_some()) => {
                let more = self.elims.into_iter().filter_map(|elim| match elim {
                    Elim::Apply(info, value) => Some(Arg { info, value }),
                    Elim::Project(_) => None,
                });
                Term::new(Node::Con(*constructor, given.iter().cloned().chain(more).collect()))
            }
            _ => self.head.eliminate(self.elims),
        };
        Typed { term, ty: self.ty }
    }

    pub fn push(&mut self, ev: Evaluator, ctx: &Ctx, codomain: &Closure, term: Term) {
        self.ty = ev.instantiate(codomain, ctx.value(&term));
        self.elims.push(Elim::Apply(codomain.info(), term));
    }

    pub fn supply(&mut self, unifier: &mut Unifier, ctx: &Ctx, function: Span, domain: &Val, codomain: &Closure) {
        let (term, value) = unifier.omitted(ctx, function, codomain.binder(), domain.clone(), self.instance_depth);
        self.ty = unifier.ev().instantiate(codomain, value);
        self.elims.push(Elim::Apply(codomain.info(), term));
    }

    /// Stops at an argument that the expected type takes too.
    pub fn supply_hidden(&mut self, unifier: &mut Unifier, ctx: &Ctx, function: Span, expected: Option<&Val>) {
        while let Some((domain, codomain)) = unifier.ev().as_pi(&self.ty)
            && !codomain.info().is_explicit()
            && expected
                .and_then(|ty| unifier.ev().as_pi(ty))
                .is_none_or(|(_, taken)| taken.info().hiding != codomain.info().hiding)
            && unifier.budget.spend()
        {
            self.supply(unifier, ctx, function, &domain, &codomain);
        }
    }
}

/// Whether a written argument is the one that `binder` stands for.
pub(super) fn is_for<T>(passed: &Passed<T>, binder: &Binder) -> bool {
    passed.hiding == binder.info.hiding && passed.name.as_ref().is_none_or(|name| *name == binder.name)
}

pub(super) fn insert_hidden(unifier: &mut Unifier, ctx: &Ctx, span: Span, typed: Typed) -> Typed {
    let mut spine = Spine::new(typed);
    spine.supply_hidden(unifier, ctx, span, None);
    spine.finish()
}
