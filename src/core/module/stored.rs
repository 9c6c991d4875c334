//! A module as bytes. Each definition is decoded when it is first used.

use super::{Module, Section};
use crate::base::{Builtin, DefId, Fixity, ModuleId};
use crate::core::Def;
use postcard::ser_flavors::Flavor;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// It is followed by the definitions, and then by the sections.
#[derive(Serialize, Deserialize)]
struct Header {
    id: ModuleId,
    builtins: Vec<(Builtin, DefId)>,
    fixities: BTreeMap<u32, Fixity>,
    def_sizes: Vec<u32>,
    section_sizes: Vec<u32>,
}

#[derive(Debug)]
pub(super) struct Tables {
    bytes: Arc<Vec<u8>>,
    defs: Vec<Cell<Def>>,
    sections: Vec<Cell<Section>>,
}

#[derive(Debug)]
struct Cell<T> {
    start: usize,
    value: OnceLock<Option<Arc<T>>>,
}

impl<T: DeserializeOwned> Cell<T> {
    #[inline]
    fn get(&self, bytes: &[u8]) -> Option<&Arc<T>> {
        self.value.get_or_init(|| postcard::from_bytes(bytes.get(self.start..)?).ok()?).as_ref()
    }
}

impl Tables {
    pub fn def(&self, index: u32) -> Option<&Arc<Def>> {
        self.defs.get(index as usize)?.get(&self.bytes)
    }

    pub fn section(&self, index: u32) -> Option<&Arc<Section>> {
        self.sections.get(index as usize)?.get(&self.bytes)
    }

    pub fn def_count(&self) -> usize {
        self.defs.len()
    }
}

/// Appends to a buffer, up to a limit. Bytes do not share subterms, so they can far outgrow their term.
struct Bounded<'a> {
    bytes: &'a mut Vec<u8>,
    limit: usize,
}

impl Flavor for Bounded<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.bytes.push(byte);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        match bytes {
            [byte] => self.bytes.push(*byte),
            _ => self.bytes.extend_from_slice(bytes),
        }
        if self.bytes.len() > self.limit { Err(postcard::Error::SerializeBufferFull) } else { Ok(()) }
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

/// Appends each entry to `bytes`, and gives their sizes.
fn encode_all<T: Serialize>(entries: &[T], bytes: &mut Vec<u8>, limit: usize) -> Option<Vec<u32>> {
    let encode = |entry: &T| {
        let start = bytes.len();
        postcard::serialize_with_flavor(entry, Bounded { bytes, limit }).ok()?;
        u32::try_from(bytes.len() - start).ok()
    };
    entries.iter().map(encode).collect()
}

/// Cells of these sizes from `next` on, which moves past them.
fn cells<T>(sizes: &[u32], next: &mut usize) -> Vec<Cell<T>> {
    let cell = |&size: &u32| {
        let start = std::mem::replace(next, next.saturating_add(size as usize));
        Cell { start, value: OnceLock::new() }
    };
    sizes.iter().map(cell).collect()
}

impl Module {
    /// The bytes of a module that has just been checked; `None` if there would be more than `limit`.
    pub fn encode(&self, limit: usize) -> Option<Vec<u8>> {
        let mut body = Vec::new();
        let header = Header {
            id: self.id,
            builtins: self.builtins.clone(),
            fixities: self.fixities.clone(),
            def_sizes: encode_all(&self.defs, &mut body, limit)?,
            section_sizes: encode_all(&self.sections, &mut body, limit)?,
        };
        let mut bytes = postcard::to_stdvec(&header).ok()?;
        bytes.append(&mut body);
        Some(bytes)
    }

    /// The module that is encoded from `start` to the end. The caller vouches that those bytes are undamaged.
    pub fn decode(bytes: Arc<Vec<u8>>, start: usize) -> Option<Module> {
        let (header, body): (Header, _) = postcard::take_from_bytes(bytes.get(start..)?).ok()?;
        let mut next = bytes.len() - body.len();
        let (defs, sections) = (cells(&header.def_sizes, &mut next), cells(&header.section_sizes, &mut next));
        let stored = (next == bytes.len()).then(|| Arc::new(Tables { bytes, defs, sections }))?;
        Some(Module {
            builtins: header.builtins,
            fixities: header.fixities,
            stored: Some(stored),
            ..Module::new(header.id, 0)
        })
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

    #[test]
    fn a_decoded_module_has_the_same_entries() {
        let (original, bytes) = (module(2), module(2).encode(1000).unwrap());
        let decoded = Module::decode(Arc::new(bytes), 0).unwrap();
        let entries = |module: &Module| {
            format!("{:?}", (module.def_count(), module.def(1), module.section(0), module.section(1)))
        };
        assert_eq!(entries(&decoded), entries(&original));
    }

    #[test]
    fn a_term_that_is_small_only_by_sharing_is_not_stored() {
        assert!(module(100).encode(1 << 16).is_none());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn damaged_bytes_give_no_more_entries_than_they_can_hold(damage: Vec<(prop::sample::Index, u8)>) {
            let mut bytes = module(3).encode(1000).unwrap();
            damage.iter().take(3).for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
            let size = bytes.len();
            let Some(module) = Module::decode(Arc::new(bytes), 0) else { return Ok(()) };
            let found = (0..256).filter(|&index| module.def(index).is_some() | module.section(index).is_some());
            prop_assert!(found.count() + module.def_count() as usize <= size);
        }
    }
}
