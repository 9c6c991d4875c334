//! The first steps of an evaluator: the terms that its recursive functions are called on.

use super::decode::Decoder;
use super::{Evaluator, Tree};
use crate::base::DefId;
use crate::core::{Function, Node, Origin, Term};
use crate::regular::{self, Reading, Settings};
use crate::runtime::{Limits, Watch};

/// Not every recursive function takes a term, so this many calls are recorded for each step that is shown.
const CALLS_PER_STEP: usize = 4;
const FUEL_PER_STEP: u64 = 100_000;

pub(crate) struct Step {
    pub function: DefId,
    pub term: Tree,
}

impl Evaluator<'_> {
    /// It is a run of its own, since watching calls changes what they cost.
    pub fn trace(self, program: &Term, limits: Limits, steps: usize) -> Vec<Step> {
        let settings = Settings {
            limits: Limits { fuel: limits.fuel.min(FUEL_PER_STEP * steps as u64), ..limits },
            watch: Watch { functions: self.recursive_functions(), calls: CALLS_PER_STEP * steps },
            reading: Reading::Nodes(1),
            ..Settings::default()
        };
        let calls = regular::evaluate(self.signature, &self.call(program, limits), settings).watched;
        let step = |call: regular::Call| {
            let as_term = |graph| Decoder { signature: self.signature, graph }.term(graph.root());
            Some(Step { function: call.function, term: call.arguments.iter().find_map(as_term)? })
        };
        calls.into_iter().filter_map(step).take(steps).collect()
    }

    /// The functions of the evaluator's module that call themselves, also from a `with` or a λ.
    fn recursive_functions(self) -> Vec<DefId> {
        let count = self.signature.module(self.def.module).map_or(0, |module| module.def_count());
        let mut recursive = Vec::new();
        for id in (0..count).map(|index| DefId { index, ..self.def }) {
            let owner = self.owner(id);
            let clauses = self.function(id).into_iter().flat_map(|function| &function.clauses);
            for body in clauses.filter_map(|clause| clause.body.as_ref()) {
                body.walk(0, &mut |term, _| {
                    if matches!(term.node(), Node::Def(called, _) if *called == owner) && !recursive.contains(&owner) {
                        recursive.push(owner);
                    }
                });
            }
        }
        recursive
    }

    /// The function with a name in whose clauses this one is written.
    fn owner(self, mut id: DefId) -> DefId {
        while let Some(
            Origin::With { parent } | Origin::Lambda { parent: Some(parent) } | Origin::Sharp { parent: Some(parent) },
        ) = self.function(id).map(|function| function.origin)
        {
            id = parent;
        }
        id
    }

    fn function(&self, id: DefId) -> Option<&Function> {
        self.signature.def(id)?.as_function()
    }
}
