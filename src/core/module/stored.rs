//! A module as bytes. Each definition is decoded when it is first used.

use super::{Module, Section};
use crate::base::stored::{self, Table};
use crate::base::{Builtin, DefId, Fixity, ModuleId};
use crate::core::Def;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct Tables {
    pub defs: Table<Def>,
    pub sections: Table<Section>,
}

impl Module {
    /// Appends a module that has just been checked. `None` if there would be more than `limit` bytes.
    pub fn store(&self, bytes: &mut Vec<u8>, limit: usize) -> Option<()> {
        stored::write(&(self.id, &self.builtins, &self.fixities), bytes, limit)?;
        stored::write_table(self.defs.iter().map(Option::as_ref), bytes, limit)?;
        stored::write_table(self.sections.iter().map(Option::as_ref), bytes, limit)
    }

    /// Reads what `store` wrote at `position`. The caller vouches that those bytes are undamaged.
    pub fn restore(bytes: &Arc<Vec<u8>>, position: &mut usize) -> Option<Module> {
        let (id, builtins, fixities): (ModuleId, Vec<(Builtin, DefId)>, BTreeMap<u32, Fixity>) =
            stored::read(bytes, position)?;
        let tables = Tables { defs: Table::read(bytes, position)?, sections: Table::read(bytes, position)? };
        Some(Module { builtins, fixities, stored: Some(Arc::new(tables)), ..Module::new(id, 0) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ArgInfo;
    use crate::core::{Binder, Term};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// A module whose one section has a parameter with a type of `2 ^ depth` parts.
    fn module(depth: u32) -> Module {
        let binder = Binder { name: "x".into(), info: ArgInfo::EXPLICIT };
        let ty = (0..depth).fold(Term::set(0), |ty, _| Term::pi(binder.clone(), ty.clone(), ty));
        let mut module = Module::new(ModuleId(7), 2);
        module.set_section(1, Section { name: None, parent: None, parameters: vec![(binder, ty)], application: None });
        module
    }

    fn encode(module: &Module, limit: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        module.store(&mut bytes, limit).map(|()| bytes)
    }

    #[test]
    fn a_decoded_module_has_the_same_entries() {
        let (original, bytes) = (module(2), encode(&module(2), 1000).unwrap());
        let decoded = Module::restore(&Arc::new(bytes), &mut 0).unwrap();
        let entries = |module: &Module| {
            format!("{:?}", (module.def_count(), module.def(1), module.section(0), module.section(1)))
        };
        assert_eq!(entries(&decoded), entries(&original));
    }

    #[test]
    fn a_term_that_is_small_only_by_sharing_is_not_stored() {
        assert!(encode(&module(100), 1 << 16).is_none());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn damaged_bytes_give_no_more_entries_than_they_can_hold(damage: Vec<(prop::sample::Index, u8)>) {
            let mut bytes = encode(&module(3), 1000).unwrap();
            damage.iter().take(3).for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
            let size = bytes.len();
            let Some(module) = Module::restore(&Arc::new(bytes), &mut 0) else { return Ok(()) };
            let found = (0..256).filter(|&index| module.def(index).is_some() | module.section(index).is_some());
            prop_assert!(found.count() + module.def_count() as usize <= size);
        }
    }
}
