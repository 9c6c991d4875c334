//! Tables that are written as bytes and read back one entry at a time, when that entry is first used.

use postcard::ser_flavors::Flavor;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::{Arc, OnceLock};

/// Entries by number. Some numbers may have none.
#[derive(Debug)]
pub(crate) struct Table<T> {
    bytes: Arc<Vec<u8>>,
    entries: Vec<Entry<T>>,
}

#[derive(Debug)]
struct Entry<T> {
    start: usize,
    value: OnceLock<Option<Arc<T>>>,
}

impl<T: Serialize + DeserializeOwned> Table<T> {
    pub fn of(values: Vec<Option<Arc<T>>>) -> Table<T> {
        let entries = values.into_iter().map(|value| Entry { start: 0, value: OnceLock::from(value) });
        Table { bytes: Arc::default(), entries: entries.collect() }
    }

    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&Arc<T>> {
        let entry = self.entries.get(index as usize)?;
        entry.value.get_or_init(|| postcard::from_bytes(self.bytes.get(entry.start..)?).ok()?).as_ref()
    }

    pub fn write(&self, bytes: &mut Vec<u8>, limit: usize) -> Option<()> {
        write_table((0..self.len()).map(|index| self.get(index)), bytes, limit)
    }

    /// Moves `position` past the table.
    pub fn read(bytes: &Arc<Vec<u8>>, position: &mut usize) -> Option<Table<T>> {
        let sizes: Vec<u32> = read(bytes, position)?;
        let entry = |size: u32| {
            let start = std::mem::replace(position, position.saturating_add(size as usize));
            Entry { start, value: OnceLock::new() }
        };
        let entries = sizes.into_iter().map(entry).collect();
        (*position <= bytes.len()).then(|| Table { bytes: bytes.clone(), entries })
    }
}

/// Appends the sizes of the entries, and then the entries.
pub(crate) fn write_table<'t, T: Serialize + 't>(
    entries: impl Iterator<Item = Option<&'t Arc<T>>>,
    bytes: &mut Vec<u8>,
    limit: usize,
) -> Option<()> {
    let (mut body, mut sizes) = (Vec::new(), Vec::new());
    for entry in entries {
        let start = body.len();
        write(&entry, &mut body, limit.saturating_sub(bytes.len()))?;
        sizes.push(u32::try_from(body.len() - start).ok()?);
    }
    write(&sizes, bytes, limit)?;
    bytes.append(&mut body);
    Some(())
}

/// `None` if there would be more than `limit` bytes. They do not share subterms, so they can far outgrow their term.
pub(crate) fn write(value: &impl Serialize, bytes: &mut Vec<u8>, limit: usize) -> Option<()> {
    postcard::serialize_with_flavor(value, Bounded { bytes, limit }).ok()
}

/// Moves `position` past the value.
pub(crate) fn read<T: DeserializeOwned>(bytes: &[u8], position: &mut usize) -> Option<T> {
    let (value, rest) = postcard::take_from_bytes(bytes.get(*position..)?).ok()?;
    *position = bytes.len() - rest.len();
    Some(value)
}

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
