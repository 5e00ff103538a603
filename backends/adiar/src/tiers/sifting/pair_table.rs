//! A hash table from pairs of edges to numbers, which is emptied in constant time.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::error::Outcome;
use crate::memory::{Array, Store};

/// A table this small stays in the processor's cache even if it is mostly empty. Few collisions
/// then save more time than the extra slots cost.
const SPARSE_SLOTS: usize = 1 << 14;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    key: u64,
    value: u32,
    /// The slot is in use if this is the table's stamp.
    stamp: u32,
}

pub(super) struct PairTable {
    slots: Array<Slot>,
    stamp: u32,
}

/// The front part of a table, while it is in use for one job.
pub(super) struct Pairs<'a> {
    slots: &'a mut [Slot],
    stamp: u32,
}

impl PairTable {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { slots: Array::empty(store), stamp: 0 }
    }

    /// An empty table with room for so many `pairs`.
    pub(super) fn cleared(&mut self, pairs: usize) -> Outcome<Pairs<'_>> {
        let len = (2 * pairs).max((4 * pairs).clamp(16, SPARSE_SLOTS)).next_power_of_two();
        if len > self.slots.len() || self.stamp == u32::MAX {
            self.slots.reserve(len, 0)?;
            self.slots.fill(Slot::zeroed());
            self.stamp = 0;
        }
        self.stamp += 1;
        Ok(Pairs { slots: &mut self.slots[..len], stamp: self.stamp })
    }
}

impl Pairs<'_> {
    /// The value of a pair that is in the table. Otherwise the pair is added, with `value`.
    #[inline(always)]
    pub(super) fn find_or_add(&mut self, [low, high]: [u32; 2], value: u32) -> Option<u32> {
        let key = u64::from(low) << 32 | u64::from(high);
        let mask = self.slots.len() - 1;
        let mixed = (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut position = (mixed >> 32) as usize;
        loop {
            let slot = &mut self.slots[position & mask];
            if slot.stamp != self.stamp {
                *slot = Slot { key, value, stamp: self.stamp };
                return None;
            }
            if slot.key == key {
                return Some(slot.value);
            }
            position += 1;
        }
    }
}
