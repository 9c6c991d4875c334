//! The definitions that a definition mentions.

use crate::base::{DefId, Span, stack};
use crate::core::{Def, DefKind, Elim, Node, Pattern, Term};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Uses {
    pub defs: Vec<DefId>,
    /// Where the source names a function or a type.
    pub places: Vec<(Span, DefId)>,
    /// Terms share their parts, so each is searched once.
    searched: FxHashSet<*const Node>,
}

impl Uses {
    pub fn of_type(def: &Def) -> Uses {
        let mut uses = Uses::default();
        uses.term(&def.ty);
        uses
    }

    /// Those of its type and of its body.
    pub fn of(def: &Def) -> Uses {
        let mut uses = Uses::of_type(def);
        match &def.kind {
            DefKind::Declared | DefKind::Postulate | DefKind::Primitive(_) | DefKind::Variable { .. } => {}
            DefKind::Data(data) => uses.defs.extend(&data.constructors),
            DefKind::Record(record) => uses.defs.push(record.constructor),
            DefKind::Constructor(constructor) => uses.defs.push(constructor.owner),
            DefKind::Field { record, .. } => uses.defs.push(*record),
            DefKind::Function(function) => {
                for clause in &function.clauses {
                    uses.elims(&clause.patterns);
                    clause.patterns.iter().filter_map(Elim::argument).for_each(|pattern| uses.pattern(pattern));
                    let types = clause.variables.iter().map(|(_, ty)| ty);
                    clause.body.iter().chain(types).for_each(|term| uses.term(term));
                }
                function.solver.iter().for_each(|solver| solver.method.for_each(|term| uses.term(term)));
            }
        }
        uses
    }

    fn elims<T>(&mut self, elims: &[Elim<T>]) {
        let field = |elim: &Elim<T>| if let Elim::Project(field) = elim { Some(field.def) } else { None };
        self.defs.extend(elims.iter().filter_map(field));
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Var(_) | Pattern::Lit(_) => {}
            Pattern::Dot(term) => self.term(term),
            Pattern::Con(constructor, args) => {
                self.defs.push(*constructor);
                stack::deeper(|| args.iter().for_each(|arg| self.pattern(&arg.value)));
            }
        }
    }

    fn term(&mut self, term: &Term) {
        if !self.searched.insert(term.node()) {
            return;
        }
        match term.node() {
            Node::Def(def, span) => {
                self.defs.push(*def);
                self.places.push((*span, *def));
            }
            Node::Con(def, _) => self.defs.push(*def),
            Node::App(_, elims) => self.elims(elims),
            _ => {}
        }
        stack::deeper(|| term.for_each_child(|child, _| self.term(child)));
    }
}
