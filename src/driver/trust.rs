//! Follows the uses of definitions, through any depth of imports, to all that is taken on trust.

use super::Opened;
use super::plan::Unit;
use crate::base::{DefId, stack};
use crate::core::{Assumption, Def, DefKind, Elim, Node, Pattern, Term};
use crate::report::trust::{Ground, Reliance};
use crate::scope::PRIMITIVE_MODULE;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// What `trust` needs to know of a module besides its definitions.
#[derive(Clone, Debug)]
pub(super) struct Standing {
    unsafe_flags: Vec<&'static str>,
    /// Its postulates, such as `Level` and `String`, are part of the language.
    is_foundation: bool,
}

impl Standing {
    pub fn of(unit: &Unit) -> Standing {
        let options = &unit.flags.options;
        let is_foundation = options.builtin_module && (options.safe || unit.file.module_name() == PRIMITIVE_MODULE);
        Standing { unsafe_flags: unit.flags.all_unsafe_flags().collect(), is_foundation }
    }
}

impl Opened {
    /// All that `roots` rest on, nearest first. An option is listed once for each module.
    pub fn trust(&self, roots: &[DefId]) -> Vec<Reliance> {
        let mut users: FxHashMap<DefId, Option<DefId>> = roots.iter().map(|&root| (root, None)).collect();
        let mut pending: VecDeque<DefId> = roots.iter().copied().collect();
        let mut modules = FxHashSet::default();
        let mut reliances = Vec::new();
        while let Some(id) = pending.pop_front() {
            let (Some(def), Some(standing)) = (self.signature.def(id), self.standings.get(&id.module)) else {
                continue;
            };
            let is_foundation = |assumption: &Assumption| {
                standing.is_foundation && matches!(assumption, Assumption::Postulate | Assumption::Polarity)
            };
            let mut assumptions: Vec<Assumption> =
                def.assumptions.iter().copied().filter(|it| !is_foundation(it)).collect();
            assumptions.sort_unstable();
            assumptions.dedup();
            let flags = if modules.insert(id.module) { &standing.unsafe_flags[..] } else { &[] };
            for ground in
                assumptions.into_iter().map(Ground::Assumption).chain(flags.iter().copied().map(Ground::Option))
            {
                let mut path: Vec<DefId> = std::iter::successors(Some(id), |used| users[used]).collect();
                path.reverse();
                reliances.push(Reliance { ground, path });
            }
            for used in Uses::of(def) {
                if let Entry::Vacant(entry) = users.entry(used) {
                    entry.insert(Some(id));
                    pending.push_back(used);
                }
            }
        }
        reliances
    }
}

#[derive(Default)]
struct Uses {
    defs: Vec<DefId>,
    /// Terms share their parts, so each is searched once.
    searched: FxHashSet<*const Node>,
}

impl Uses {
    /// The definitions that the type or the body of `def` mentions.
    fn of(def: &Def) -> Vec<DefId> {
        let mut uses = Uses::default();
        uses.term(&def.ty);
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
        uses.defs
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
            Node::Def(def, _) | Node::Con(def, _) => self.defs.push(*def),
            Node::App(_, elims) => self.elims(elims),
            _ => {}
        }
        stack::deeper(|| term.for_each_child(|child, _| self.term(child)));
    }
}
