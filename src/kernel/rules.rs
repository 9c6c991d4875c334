//! The options of a module that change what the kernel admits.

use super::*;

/// Each is named after its flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rules {
    pub safe: bool,
    pub without_k: bool,
    pub guardedness: bool,
    pub large_indices: bool,
    pub no_forced_argument_recursion: bool,
    pub termination_depth: u32,
    pub type_in_type: bool,
    pub omega_in_omega: bool,
    pub injective_type_constructors: bool,
    pub irrelevant_projections: bool,
    pub experimental_irrelevance: bool,
}

impl Rules {
    /// How many constructors a call may add, and still be counted.
    pub fn precision(&self) -> i32 {
        self.termination_depth.clamp(1, 1000) as i32 - 1
    }

    /// The options in force that are assumptions.
    pub fn unsafe_flags(&self) -> impl Iterator<Item = &'static str> + use<> {
        let has_forced_recursion = !self.no_forced_argument_recursion;
        let flags = [
            (self.type_in_type, "--type-in-type"),
            (self.omega_in_omega, "--omega-in-omega"),
            (self.injective_type_constructors, "--injective-type-constructors"),
            (self.irrelevant_projections, "--irrelevant-projections"),
            (self.experimental_irrelevance, "--experimental-irrelevance"),
            (self.large_indices && self.without_k, "--large-indices with --without-K"),
            (self.large_indices && has_forced_recursion, "--large-indices with --forced-argument-recursion"),
        ];
        flags.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag))
    }
}
