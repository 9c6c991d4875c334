//! The options in force for one module.

use serde::{Deserialize, Serialize};

const DEFAULT_STEP_LIMIT: u64 = 200_000_000;
/// In megabytes. With what is not counted, one job stays under two gigabytes.
const DEFAULT_MEMORY_LIMIT: u32 = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Dialect {
    /// Agda's language, with the productivity analysis and `corec`.
    #[default]
    Rondeau,
    /// Only what Agda accepts.
    Agda,
}

/// Each switch is named after its flag, and is off unless the flag is given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Options {
    pub dialect: Dialect,
    /// The module is one of the embedded `Agda.*` modules, whose postulates `--safe` trusts.
    pub builtin_module: bool,
    pub safe: bool,
    pub recheck: bool,
    /// The blocks that the kernel admits are kept, to be exported.
    pub exports: bool,
    pub without_k: bool,
    pub guardedness: bool,
    pub sized_types: bool,
    pub type_in_type: bool,
    pub omega_in_omega: bool,
    pub level_universe: bool,
    pub no_universe_polymorphism: bool,
    pub no_termination_check: bool,
    pub no_positivity_check: bool,
    pub allow_unsolved_metas: bool,
    pub allow_incomplete_matches: bool,
    pub injective_type_constructors: bool,
    pub irrelevant_projections: bool,
    pub experimental_irrelevance: bool,
    pub exact_split: bool,
    pub no_eta_equality: bool,
    pub no_pattern_matching: bool,
    pub no_copatterns: bool,
    pub no_import_sorts: bool,
    pub no_forcing: bool,
    pub no_infer_absurd_clauses: bool,
    pub no_forced_argument_recursion: bool,
    pub no_qualified_instances: bool,
    pub backtracking_instance_search: bool,
    pub hidden_argument_puns: bool,
    pub lossy_unification: bool,
    pub large_indices: Option<bool>,
    pub termination_depth: Option<u32>,
    pub instance_search_depth: Option<u32>,
    pub inversion_max_depth: Option<u32>,
    /// Evaluation steps that checking one declaration may take.
    pub step_limit: Option<u64>,
    /// Megabytes that checking one declaration may hold.
    pub memory_limit: Option<u32>,
    #[cfg(test)]
    pub credulous: bool,
}

impl Options {
    /// The elaborator lets pass what it would refuse for the sake of consistency, so that a test can see the kernel
    /// refuse it alone. No option of the program sets this.
    #[inline]
    pub fn is_credulous(&self) -> bool {
        #[cfg(test)]
        return self.credulous;
        #[cfg(not(test))]
        false
    }

    pub fn steps(&self) -> u64 {
        self.step_limit.unwrap_or(DEFAULT_STEP_LIMIT)
    }

    pub fn megabytes(&self) -> u32 {
        self.memory_limit.unwrap_or(DEFAULT_MEMORY_LIMIT)
    }
}
