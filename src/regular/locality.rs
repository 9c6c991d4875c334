//! A hash that keeps neighbours together. A pass over a large cycle meets addresses and numbers in
//! order, so with it the pass also goes through its tables in order, and stays within the cache.

use crate::runtime::Value;
use std::hash::{BuildHasherDefault, Hasher};

pub(super) type Local = BuildHasherDefault<LocalHasher>;
pub(super) type ValueMap<T> = std::collections::HashMap<Value, T, Local>;

/// Words that differ only in these low bits, of which three are a tag, are neighbours.
const NEIGHBOUR_BITS: u32 = 10;

/// Only the last word is kept near its neighbours; the others are scattered.
#[derive(Default)]
pub(super) struct LocalHasher {
    earlier: u64,
    last: u64,
}

fn scatter(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

impl Hasher for LocalHasher {
    fn write_u64(&mut self, word: u64) {
        (self.earlier, self.last) = (scatter(self.earlier, self.last), word);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    /// A table takes its place from the low bits, and tells neighbours apart by the high ones.
    fn finish(&self) -> u64 {
        let offset = self.last % (1 << NEIGHBOUR_BITS);
        let place = scatter(self.earlier, self.last - offset).wrapping_add(offset >> 2);
        place ^ (offset.wrapping_mul(0x9e37_79b9_7f4a_7c15) & (u64::MAX << 48))
    }
}
