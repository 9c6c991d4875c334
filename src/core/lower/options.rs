//! What the kernel is told of a module's options.

use crate::base::Options;
use crate::kernel::{Limits, Rules};

impl Rules {
    pub fn of(options: &Options) -> Rules {
        Rules {
            safe: options.safe,
            without_k: options.without_k,
            guardedness: options.guardedness,
            large_indices: options.large_indices == Some(true),
            no_forced_argument_recursion: options.no_forced_argument_recursion,
            termination_depth: options.termination_depth.unwrap_or(1),
            type_in_type: options.type_in_type,
            omega_in_omega: options.omega_in_omega,
            injective_type_constructors: options.injective_type_constructors,
            irrelevant_projections: options.irrelevant_projections,
            experimental_irrelevance: options.experimental_irrelevance,
        }
    }
}

impl Limits {
    pub fn of(options: &Options) -> Limits {
        Limits { steps: options.steps(), megabytes: options.megabytes(), cancellation: None }
    }
}
