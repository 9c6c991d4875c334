//! Identities that mean the same in every run, so that a checked module can be stored as it is.

use serde::{Deserialize, Serialize};

/// A source file: a hash of where it comes from. The driver keeps the files of one run apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct ModuleId(pub u32);

/// A function, type, constructor, field or postulate. Scoping numbers those with names from 0,
/// and elaboration numbers its auxiliary definitions after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "(ModuleId, u32)", into = "(ModuleId, u32)")]
pub(crate) struct DefId {
    pub module: ModuleId,
    pub index: u32,
}

impl From<(ModuleId, u32)> for DefId {
    fn from((module, index): (ModuleId, u32)) -> DefId {
        DefId { module, index }
    }
}

impl From<DefId> for (ModuleId, u32) {
    fn from(DefId { module, index }: DefId) -> (ModuleId, u32) {
        (module, index)
    }
}

/// A group of definitions under common parameters: a `module`, the module of a record, a `where`
/// block or a module application. Index 0 is the file itself, outside its top-level module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct SectionId {
    pub module: ModuleId,
    pub index: u32,
}

/// An `opaque` block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct OpaqueId {
    pub module: ModuleId,
    pub index: u32,
}
