//! What is learnt of a definition when its block is admitted, kept for the elaboration of those that use it.

use super::{Elim, Field};
use crate::base::DefId;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Facts {
    /// As the kernel's fact of this name: the function unfolds only under a projection that is not one of these.
    pub waits_past: Option<Box<[Field]>>,
    /// It is productive only for some arguments, so each use is checked.
    pub conditional: Option<Box<Conditional>>,
}

/// The functions of a fixed-point operator's cycle. With each, which of the operator's arguments
/// its own arguments always are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Conditional {
    pub parameters: Vec<(DefId, Vec<Option<u32>>)>,
}

impl Facts {
    /// Whether the function stays folded under these eliminations, whatever its arguments are.
    #[inline]
    pub fn waits_under<T>(&self, spine: &[Elim<T>]) -> bool {
        self.waits_past.as_ref().is_some_and(|fields| {
            spine.iter().all(|elim| !matches!(elim, Elim::Project(field) if !fields.contains(field)))
        })
    }
}
