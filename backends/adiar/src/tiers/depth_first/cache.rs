//! Remembers recent results. Each key has one slot, and a new entry overwrites the old one there.
//!
//! Most lookups find nothing, and to read a slot the processor mostly has to wait for main memory.
//! So each node has a small *filter*, in which every key with that node has set one bit. A key
//! whose bit is missing from the filter of one of its nodes is not in the cache. The filters are in
//! the order of the nodes, and so those of a recursion lie close together.

use std::sync::Arc;

use super::opcodes::EDGE_BITS;
use super::unique_table::Edge;
use crate::error::Outcome;
use crate::memory::{HashedArray, Store};

/// Two edges and an opcode.
pub(super) type Key = [u32; 3];

const EDGE_MASK: u32 = (1 << EDGE_BITS) - 1;

/// The cache has at least half as many entries as the table has nodes.
const FILTERS_PER_ENTRY: usize = 2;

pub(super) struct Cache {
    store: Arc<Store>,
    /// A key, and then its result below the two bits of a stamp.
    entries: HashedArray<[u32; 4]>,
    /// If there are more nodes than filters, several nodes share one.
    filters: HashedArray<u16>,
    /// The stamp of the running operation, in the two highest bits.
    stamp: u32,
    /// The hits so far on entries with another stamp. That is about three quarters of the hits on
    /// the entries of earlier operations.
    pub(super) older_hits: u64,
}

impl Cache {
    pub(super) fn new(store: &Arc<Store>, len: usize) -> Outcome<Self> {
        let entries = HashedArray::zeroed(store, len)?;
        let filters = HashedArray::zeroed(store, FILTERS_PER_ENTRY * len)?;
        Ok(Self { store: Arc::clone(store), entries, filters, stamp: 0, older_hits: 0 })
    }

    pub(super) fn len(&self) -> usize {
        self.entries.all().len()
    }

    pub(super) fn clear(&mut self) {
        self.entries.all_mut().fill([0; 4]);
        self.filters.all_mut().fill(0);
    }

    /// Gives an operation that starts at this `step` its stamp. The stamps follow no cycle, so the
    /// operations of a loop do not always get the same ones.
    #[inline(always)]
    pub(super) fn start_operation(&mut self, step: u64) {
        self.stamp = (step as u32).wrapping_mul(0x9E37_79B1) & !EDGE_MASK;
    }

    /// Grows to `len` entries, a power of two, and keeps the old ones.
    pub(super) fn grow(&mut self, len: usize) -> Outcome<()> {
        let larger =
            Self { stamp: self.stamp, older_hits: self.older_hits, ..Self::new(&self.store, len)? };
        let old = std::mem::replace(self, larger);
        for &entry in old.entries.all().iter().filter(|entry| entry[2] != 0) {
            self.insert(entry);
        }
        Ok(())
    }

    /// Renames the edges after a collection, and forgets the entries that had a dead node.
    pub(super) fn rename(&mut self, rename: impl Fn(Edge) -> Option<Edge>) {
        /// Marks an entry that was renamed, and then moved to a slot that is still to come.
        const MOVED: u32 = 1 << 31;
        let in_word = |word: u32| Some(word & !EDGE_MASK | rename(word & EDGE_MASK)?);
        let renamed = |[f, g, opcode, result]: [u32; 4]| {
            let opcode = if opcode > EDGE_MASK { in_word(opcode)? } else { opcode };
            Some([rename(f)?, rename(g)?, opcode, in_word(result)?])
        };
        self.filters.all_mut().fill(0);
        for slot in 0..self.len() {
            let entry = *self.entries.at(slot);
            if entry[0] & MOVED != 0 {
                self.entries.at(slot)[0] &= !MOVED;
            } else if entry[2] != 0 {
                *self.entries.at(slot) = [0; 4];
                if let Some(hash) = renamed(entry).map(|entry| self.insert(entry))
                    && self.entries.position(hash) > slot
                {
                    self.entries.at(hash)[0] |= MOVED;
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        self.entries.prefetch(hash(key).0);
    }

    #[inline(always)]
    pub(super) fn get(&mut self, key @ [f, g, opcode]: Key) -> Option<Edge> {
        let (hash, bit) = hash(key);
        // After a miss the slot will soon be written, so it is loaded in any case.
        self.entries.prefetch(hash);
        if *self.filters.at(f as usize / 2) & *self.filters.at(g as usize / 2) & bit == 0 {
            return None;
        }
        let entry = *self.entries.at(hash);
        ((entry[0] == f) & (entry[1] == g) & (entry[2] == opcode)).then(|| {
            self.older_hits += u64::from(entry[3] ^ self.stamp > EDGE_MASK);
            entry[3] & EDGE_MASK
        })
    }

    #[inline(always)]
    pub(super) fn put(&mut self, [f, g, opcode]: Key, result: Edge) {
        self.insert([f, g, opcode, self.stamp | result]);
    }

    /// Stores an entry, and returns the hash of its key.
    #[inline(always)]
    fn insert(&mut self, entry @ [f, g, opcode, _]: [u32; 4]) -> usize {
        let (hash, bit) = hash([f, g, opcode]);
        *self.filters.at(f as usize / 2) |= bit;
        *self.filters.at(g as usize / 2) |= bit;
        *self.entries.at(hash) = entry;
        hash
    }
}

/// The hash of a key, and its bit in the filters.
#[inline(always)]
fn hash([f, g, opcode]: Key) -> (usize, u16) {
    let term = |word: u32, factor: u64| u64::from(word).wrapping_mul(factor);
    let hash = term(f, 0x9E37_79B9_7F4A_7C15)
        .wrapping_add(term(g, 0xD6E8_FEB8_6659_FD93))
        .wrapping_add(term(opcode, 0xC2B2_AE3D_27D4_EB4F));
    ((hash >> 32) as usize, 1 << (hash >> 60))
}
