//! Follows the uses of definitions, through any depth of imports, to all that is taken on trust.

use super::Opened;
use super::uses::Uses;
use crate::base::DefId;
use crate::core::{Assumption, DefKind};
use crate::driver::run::plan::Unit;
use crate::report::trust::{Ground, Reliance};
use crate::scope::PRIMITIVE_MODULE;

use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// What `trust` needs to know of a module besides its definitions.
#[derive(Clone, Debug)]
pub(in crate::driver) struct ModuleTrust {
    unsafe_flags: Vec<&'static str>,
    /// Its postulates, such as `Level` and `String`, are part of the language.
    is_foundation: bool,
}

impl ModuleTrust {
    pub fn of(unit: &Unit) -> ModuleTrust {
        let options = &unit.flags.options;
        let is_foundation = options.builtin_module && (options.safe || unit.file.module_name() == PRIMITIVE_MODULE);
        ModuleTrust { unsafe_flags: unit.flags.all_unsafe_flags().collect(), is_foundation }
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
            let (Some(def), Some(module)) = (self.signature.def(id), self.module_trust.get(&id.module)) else {
                continue;
            };
            let is_foundation = |assumption: &Assumption| {
                module.is_foundation && matches!(assumption, Assumption::Postulate | Assumption::Polarity)
            };
            let is_hole = def.assumptions.contains(&Assumption::Hole);
            let postulate = (matches!(def.kind, DefKind::Postulate) && !is_hole).then_some(Assumption::Postulate);
            let mut assumptions: Vec<Assumption> =
                def.assumptions.iter().copied().chain(postulate).filter(|it| !is_foundation(it)).collect();
            assumptions.sort_unstable();
            assumptions.dedup();
            let flags = if modules.insert(id.module) { &module.unsafe_flags[..] } else { &[] };
            for ground in
                assumptions.into_iter().map(Ground::Assumption).chain(flags.iter().copied().map(Ground::Option))
            {
                let mut path: Vec<DefId> = std::iter::successors(Some(id), |used| users[used]).collect();
                path.reverse();
                reliances.push(Reliance { ground, path });
            }
            for used in Uses::of(def).defs {
                if let Entry::Vacant(entry) = users.entry(used) {
                    entry.insert(Some(id));
                    pending.push_back(used);
                }
            }
        }
        reliances
    }
}
