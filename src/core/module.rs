//! The definitions and sections of one file. Once checked, a module never changes.

mod stored;

use super::{Def, Telescope, Term};
use crate::base::{Builtin, DefId, Fixity, ModuleId, Name, SectionId};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub id: ModuleId,
    /// The roles that this file gives out.
    pub builtins: Vec<(Builtin, DefId)>,
    /// The declared fixities, by the index of their definition. Only printers read them.
    pub fixities: BTreeMap<u32, Fixity>,
    /// What the kernel was given, if the module is to be exported. It is not stored in the cache.
    pub blocks: Vec<crate::kernel::Block>,
    /// An entry is missing where a declaration was refused.
    defs: Vec<Option<Arc<Def>>>,
    sections: Vec<Option<Arc<Section>>>,
    /// Stands in for both tables in a module that is read from bytes.
    stored: Option<Arc<stored::Tables>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Section {
    pub name: Option<Name>,
    pub parent: Option<SectionId>,
    /// Those of the enclosing sections too.
    pub parameters: Telescope,
    pub application: Option<Application>,
}

/// A module application. Its members are made when they are used.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Application {
    /// The applied module, and the modules around it, outermost first.
    pub target: Vec<Enclosure>,
    /// One for each parameter of the applied module, in the scope of the section's own parameters.
    pub arguments: Vec<Term>,
}

/// A section as seen through some applications.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Enclosure {
    pub section: SectionId,
    pub through: Vec<SectionId>,
    /// Those of the enclosing sections too.
    pub parameters: u32,
}

impl Module {
    /// An empty module in which the first `reserved` definitions are numbered already.
    pub fn new(id: ModuleId, reserved: u32) -> Module {
        Module {
            id,
            builtins: Vec::new(),
            fixities: BTreeMap::new(),
            blocks: Vec::new(),
            defs: vec![None; reserved as usize],
            sections: Vec::new(),
            stored: None,
        }
    }

    #[inline]
    pub fn def(&self, index: u32) -> Option<&Arc<Def>> {
        self.defs.get(index as usize).map_or_else(|| self.stored.as_ref()?.defs.get(index), Option::as_ref)
    }

    pub fn def_count(&self) -> u32 {
        self.stored.as_ref().map_or(self.defs.len() as u32, |stored| stored.defs.len())
    }

    pub fn section(&self, index: u32) -> Option<&Arc<Section>> {
        self.sections.get(index as usize).map_or_else(|| self.stored.as_ref()?.sections.get(index), Option::as_ref)
    }

    pub fn fresh_def(&mut self) -> DefId {
        self.defs.push(None);
        DefId { module: self.id, index: self.def_count() - 1 }
    }

    pub fn forget_def(&mut self, index: u32) {
        if let Some(entry) = self.defs.get_mut(index as usize) {
            *entry = None;
        }
    }

    /// Takes back the numbers that `fresh_def` gave out since there were `count`.
    pub fn forget_defs_from(&mut self, count: u32) {
        self.defs.truncate(count as usize);
    }

    pub fn set_def(&mut self, index: u32, def: Def) {
        place(&mut self.defs, index, def);
    }

    pub fn def_mut(&mut self, index: u32) -> Option<&mut Def> {
        self.defs.get_mut(index as usize)?.as_mut().map(Arc::make_mut)
    }

    pub fn set_section(&mut self, index: u32, section: Section) {
        place(&mut self.sections, index, section);
    }
}

fn place<T>(table: &mut Vec<Option<Arc<T>>>, index: u32, entry: T) {
    let index = index as usize;
    if table.len() <= index {
        table.resize(index + 1, None);
    }
    table[index] = Some(Arc::new(entry));
}
