//! Remembers recent results. Each key has one slot, and a new entry overwrites the old one there.
//!
//! A result that took many steps is also kept in a second, smaller table, where the far more
//! numerous cheap results cannot overwrite it. So it lasts much longer, without a large cache.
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
/// A key, and then its result below the two bits of a stamp. An empty entry has the opcode zero.
type Entry = [u32; 4];

const EDGE_MASK: u32 = (1 << EDGE_BITS) - 1;

/// The lengths of the cache's three arrays.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) recent: usize,
    pub(super) costly: usize,
    pub(super) filters: usize,
}

pub(super) struct Cache {
    recent: HashedArray<Entry>,
    costly: HashedArray<Entry>,
    /// If there are more nodes than filters, several nodes share one.
    filters: HashedArray<u16>,
    /// The stamp of the running operation, in the two highest bits.
    stamp: u32,
    /// The hits so far on entries with another stamp. That is about three quarters of the hits on
    /// the entries of earlier operations.
    pub(super) older_hits: u64,
    /// The costly entries that have been added since the last collection.
    pub(super) costly_entries: usize,
}

impl Cache {
    pub(super) fn new(store: &Arc<Store>, sizes: Sizes) -> Outcome<Self> {
        Ok(Self {
            recent: HashedArray::zeroed(store, sizes.recent)?,
            costly: HashedArray::zeroed(store, sizes.costly)?,
            filters: HashedArray::zeroed(store, sizes.filters)?,
            stamp: 0,
            older_hits: 0,
            costly_entries: 0,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.recent.all().len()
    }

    pub(super) fn clear(&mut self) {
        self.recent.all_mut().fill([0; 4]);
        self.costly.all_mut().fill([0; 4]);
        self.filters.all_mut().fill(0);
    }

    /// Gives an operation that starts at this `step` its stamp. The stamps follow no cycle, so the
    /// operations of a loop do not always get the same ones.
    #[inline(always)]
    pub(super) fn start_operation(&mut self, step: u64) {
        self.stamp = (step as u32).wrapping_mul(0x9E37_79B1) & !EDGE_MASK;
    }

    /// Doubles each array until it is as long as `sizes` says. That leaves a second copy of each
    /// entry, in a slot where no key looks for it, until it is overwritten. The table has so many
    /// `nodes`.
    pub(super) fn grow(&mut self, sizes: Sizes, nodes: usize) -> Outcome<()> {
        for (entries, len) in [(&mut self.recent, sizes.recent), (&mut self.costly, sizes.costly)] {
            while entries.all().len() < len {
                entries.double()?;
            }
        }
        while self.filters.all().len() < sizes.filters {
            self.filters.double()?;
            // The nodes that are yet to be made start with empty filters.
            self.filters.all_mut().get_mut(nodes..).unwrap_or_default().fill(0);
        }
        Ok(())
    }

    /// Renames the edges after a collection, and forgets the entries that had a dead node.
    pub(super) fn rename(&mut self, rename: impl Fn(Edge) -> Option<Edge>) {
        /// Marks an entry that was renamed, and then moved to a slot that is still to come.
        const MOVED: u32 = 1 << 31;
        let in_word = |word: u32| Some(word & !EDGE_MASK | rename(word & EDGE_MASK)?);
        let renamed = |[f, g, opcode, result]: Entry| {
            let opcode = if opcode > EDGE_MASK { in_word(opcode)? } else { opcode };
            Some([rename(f)?, rename(g)?, opcode, in_word(result)?])
        };
        self.filters.all_mut().fill(0);
        self.costly_entries = 0;
        for entries in [&mut self.recent, &mut self.costly] {
            for slot in 0..entries.all().len() {
                let entry = *entries.at(slot);
                if entry[0] & MOVED != 0 {
                    entries.at(slot)[0] &= !MOVED;
                } else if entry[2] != 0 {
                    *entries.at(slot) = [0; 4];
                    let Some(mut entry) = renamed(entry) else { continue };
                    add_to_filters(&mut self.filters, key_of(entry));
                    let place = entries.position(hash(key_of(entry)).0);
                    entry[0] |= if place > slot { MOVED } else { 0 };
                    *entries.at(place) = entry;
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        self.recent.prefetch(hash(key).0);
    }

    #[inline(always)]
    pub(super) fn get(&mut self, key @ [f, g, opcode]: Key) -> Option<Edge> {
        let (hash, bit) = hash(key);
        // After a miss the slot will soon be written, so it is loaded in any case.
        self.recent.prefetch(hash);
        if *self.filters.at(f as usize / 2) & *self.filters.at(g as usize / 2) & bit == 0 {
            return None;
        }
        let result = |entry: &Entry| {
            ((entry[0] == f) & (entry[1] == g) & (entry[2] == opcode)).then_some(entry[3])
        };
        self.costly.prefetch(hash);
        let result = result(self.recent.at(hash)).or_else(|| result(self.costly.at(hash)))?;
        self.older_hits += u64::from(result ^ self.stamp > EDGE_MASK);
        Some(result & EDGE_MASK)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, key @ [f, g, opcode]: Key, result: Edge, is_costly: bool) {
        let (hash, entry) = (hash(key).0, [f, g, opcode, self.stamp | result]);
        add_to_filters(&mut self.filters, key);
        *self.recent.at(hash) = entry;
        if is_costly {
            *self.costly.at(hash) = entry;
            self.costly_entries += 1;
        }
    }
}

#[inline(always)]
fn key_of([f, g, opcode, _]: Entry) -> Key {
    [f, g, opcode]
}

#[inline(always)]
fn add_to_filters(filters: &mut HashedArray<u16>, key: Key) {
    *filters.at(key[0] as usize / 2) |= hash(key).1;
    *filters.at(key[1] as usize / 2) |= hash(key).1;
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
