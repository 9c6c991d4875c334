//! Finishing a term: metas give way to their solutions, and the β-redexes that elaboration made are reduced.

use crate::core::{
    Arg, CaseTree, Clause, Def, DefKind, Elim, Env, Evaluator, Level, Max, Node, Pattern, Section, Sort, Telescope,
    Term, Val,
};

pub(super) struct Zonker<'a> {
    ev: Evaluator<'a>,
    /// The identity environments, by size.
    identities: Vec<Env>,
}

impl<'a> Zonker<'a> {
    pub fn new(ev: Evaluator<'a>) -> Self {
        Zonker { ev, identities: vec![Env::default()] }
    }

    fn identity(&mut self, size: Level) -> &Env {
        while let Some(last) = self.identities.last().filter(|last| last.size() < size) {
            self.identities.push(last.clone().with_fresh());
        }
        &self.identities[size.position()]
    }

    pub fn term(&mut self, size: Level, term: &mut Term) {
        if let Some(changed) = self.changed(size, term) {
            *term = changed;
        }
    }

    /// `None` if there is nothing to do.
    fn changed(&mut self, size: Level, term: &Term) -> Option<Term> {
        let budget = self.ev.budget;
        budget.deeper(|| match term.node() {
            Node::Var(_) | Node::Def(..) | Node::Lit(_) | Node::Error | Node::Sort(Sort::Omega(_)) => None,
            Node::Meta(..) => Some(self.reduced(size, term)),
            Node::App(head, elims) => match head.node() {
                Node::Var(_) | Node::Def(..) => {
                    let elims = self.each(size, elims, Elim::argument, |elim, argument| elim.map(|_| argument))?;
                    Some(head.clone().eliminate(elims))
                }
                _ => Some(self.reduced(size, term)),
            },
            Node::Con(constructor, arguments) => {
                let arguments = self.each(
                    size,
                    arguments,
                    |argument| Some(&argument.value),
                    |old, value| Arg { info: old.info, value },
                )?;
                Some(Term::new(Node::Con(*constructor, arguments.into())))
            }
            Node::Lam(binder, body) => Some(Term::lam(binder.clone(), self.changed(size.next(), body)?)),
            Node::Pi(binder, domain, codomain) => {
                let [domain, codomain] = self.all([(size, domain), (size.next(), codomain)])?;
                Some(Term::pi(binder.clone(), domain, codomain))
            }
            Node::Let { name, ty, value, body } => {
                let [ty, value, body] = self.all([(size, ty), (size, value), (size.next(), body)])?;
                Some(Term::new(Node::Let { name: name.clone(), ty, value, body }))
            }
            Node::Sort(Sort::Set(level)) => Some(Term::new(Node::Sort(Sort::Set(self.changed(size, level)?)))),
            Node::UniverseLevel(Max { constant, atoms }) => {
                let atoms = self.each(size, atoms, |(atom, _)| Some(atom), |(_, offset), atom| (atom, *offset))?;
                Some(Term::new(Node::UniverseLevel(Max { constant: *constant, atoms })))
            }
        })
    }

    /// A `let` variable is left as a variable, so that its value stays shared.
    fn reduced(&mut self, size: Level, term: &Term) -> Term {
        let value = Val::delay(self.identity(size), term);
        self.ev.quote(size, &value)
    }

    fn all<const N: usize>(&mut self, parts: [(Level, &Term); N]) -> Option<[Term; N]> {
        let changed = parts.map(|(size, part)| (self.changed(size, part), part));
        changed
            .iter()
            .any(|(new, _)| new.is_some())
            .then(|| changed.map(|(new, old)| new.unwrap_or_else(|| old.clone())))
    }

    fn each<T: Clone>(
        &mut self,
        size: Level,
        items: &[T],
        get: impl Fn(&T) -> Option<&Term>,
        set: impl Fn(&T, Term) -> T,
    ) -> Option<Vec<T>> {
        let mut copy: Option<Vec<T>> = None;
        for (position, item) in items.iter().enumerate() {
            if let Some(new) = get(item).and_then(|term| self.changed(size, term)) {
                copy.get_or_insert_with(|| items.to_vec())[position] = set(item, new);
            }
        }
        copy
    }

    pub fn telescope(&mut self, telescope: &mut Telescope) {
        for ((_, ty), size) in telescope.iter_mut().zip(0..) {
            self.term(Level(size), ty);
        }
    }

    pub fn def(&mut self, def: &mut Def) {
        self.term(Level(0), &mut def.ty);
        if let DefKind::Function(function) = &mut def.kind {
            function.clauses.iter_mut().for_each(|clause| self.clause(clause));
            function.tree.iter_mut().for_each(|tree| self.tree(Level(0), tree));
        }
    }

    pub fn section(&mut self, section: &mut Section) {
        self.telescope(&mut section.parameters);
        let size = Level(section.parameters.len() as u32);
        section
            .application
            .iter_mut()
            .flat_map(|application| &mut application.arguments)
            .for_each(|argument| self.term(size, argument));
    }

    fn clause(&mut self, clause: &mut Clause) {
        self.telescope(&mut clause.variables);
        let size = Level(clause.variables.len() as u32);
        clause.body.iter_mut().chain([&mut clause.ty]).for_each(|term| self.term(size, term));
        let mut pending: Vec<&mut Pattern> = clause
            .patterns
            .iter_mut()
            .filter_map(|elim| if let Elim::Apply(_, pattern) = elim { Some(pattern) } else { None })
            .collect();
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pattern::Dot(term) => self.term(size, term),
                Pattern::Con(_, parts) => pending.extend(parts.iter_mut().map(|part| &mut part.value)),
                Pattern::Var(_) | Pattern::Lit(_) => {}
            }
        }
    }

    fn tree(&mut self, slots: Level, tree: &mut CaseTree) {
        let ev = self.ev;
        ev.budget.deeper(|| match tree {
            CaseTree::Take(then) => self.tree(slots.next(), then),
            CaseTree::Match { branches, .. } => {
                for (constructor, then) in branches {
                    let arity =
                        ev.sig.def(*constructor).and_then(|def| def.as_constructor()).map_or(0, |found| found.arity);
                    self.tree(Level(slots.0 + arity), then);
                }
            }
            CaseTree::MatchLiteral { branches, otherwise, .. } => {
                branches
                    .iter_mut()
                    .map(|(_, then)| then)
                    .chain([&mut **otherwise])
                    .for_each(|then| self.tree(slots, then));
            }
            CaseTree::Unpack { fields, then, .. } => self.tree(Level(slots.0 + fields.len() as u32), then),
            CaseTree::Comatch(branches) => branches.iter_mut().for_each(|(_, then)| self.tree(slots, then)),
            CaseTree::Leaf { bindings, .. } => bindings.iter_mut().for_each(|binding| self.term(slots, binding)),
            CaseTree::Absurd(_) | CaseTree::Missing => {}
        });
    }
}
