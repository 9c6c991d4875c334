//! Follows the uses of definitions, through any depth of imports, to all that is taken on trust.

use super::Opened;
use super::uses::Uses;
use crate::base::DefId;
use crate::driver::run::plan::Unit;
use crate::kernel::{Assumption, RecursionRule};
use crate::report::trust::{Ground, Reliance};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// What `trust` needs to know of a module besides its definitions.
#[derive(Clone, Debug)]
pub(in crate::driver) struct ModuleTrust {
    unsafe_flags: Vec<&'static str>,
    no_positivity_check: bool,
}

impl ModuleTrust {
    pub fn of(unit: &Unit) -> ModuleTrust {
        ModuleTrust {
            unsafe_flags: unit.flags.all_unsafe_flags().collect(),
            no_positivity_check: unit.flags.options.no_positivity_check,
        }
    }
}

/// What some definitions rest on.
#[derive(Default)]
pub(crate) struct Trust {
    /// Nearest first. An option is listed once for each module.
    pub reliances: Vec<Reliance>,
    /// The recursive definitions on the way, each with the rule that admitted it.
    pub recursions: Vec<(DefId, RecursionRule)>,
}

impl Opened {
    pub fn trust(&self, roots: &[DefId]) -> Trust {
        let mut users: FxHashMap<DefId, Option<DefId>> = roots.iter().map(|&root| (root, None)).collect();
        let mut pending: VecDeque<DefId> = roots.iter().copied().collect();
        let (mut modules, mut trust) = (FxHashSet::default(), Trust::default());
        while let Some(id) = pending.pop_front() {
            let (Some(def), Some(module)) = (self.signature.def(id), self.module_trust.get(&id.module)) else {
                continue;
            };
            let admitted = self.signature.kernel.get(id);
            let mut assumptions = admitted.map_or(&def.assumptions, |it| &it.declaration.assumptions).clone();
            assumptions
                .retain(|it| def.assumptions.contains(it) || !follows_from_another(*it, module.no_positivity_check));
            assumptions.sort_unstable();
            let flags = if modules.insert(id.module) { &module.unsafe_flags[..] } else { &[] };
            for ground in
                assumptions.into_iter().map(Ground::Assumption).chain(flags.iter().copied().map(Ground::Option))
            {
                let mut path: Vec<DefId> = std::iter::successors(Some(id), |used| users[used]).collect();
                path.reverse();
                trust.reliances.push(Reliance { ground, path });
            }
            trust.recursions.extend(admitted.and_then(|it| Some((id, it.facts.recursion?))));
            for used in Uses::of(def).defs {
                if let Entry::Vacant(entry) = users.entry(used) {
                    entry.insert(Some(id));
                    pending.push_back(used);
                }
            }
        }
        trust
    }
}

/// The kernel has an exemption wherever it takes effect. The user is shown only its cause: an option, an error, or the
/// pragma on the function around.
fn follows_from_another(assumption: Assumption, no_positivity_check: bool) -> bool {
    match assumption {
        Assumption::Postulate | Assumption::UnsafePrimitive => false,
        Assumption::NoPositivityCheck => no_positivity_check,
        _ => true,
    }
}
