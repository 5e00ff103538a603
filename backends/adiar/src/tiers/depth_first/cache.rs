//! Remembers recent results. Each key has one slot, and a new entry overwrites the old one there.
//!
//! A result that took many steps is also kept in a second table (`costly.rs`), where the far more
//! numerous cheap results cannot overwrite it. So it lasts much longer, without a large cache.
//!
//! Most lookups find nothing, and to read a slot the processor mostly has to wait for main memory.
//! So each node has a small *filter*, in which every key with that node has set one bit. A key
//! whose bit is missing from the filter of one of its nodes is not in the cache. The filters are in
//! the order of the nodes, and so those of a recursion lie close together.

use std::sync::Arc;

use super::costly::CostlyResults;
use super::entry::{EDGE_MASK, Entry, Key, hash, key_of, renamed};
use super::unique_table::Edge;
use crate::error::Outcome;
use crate::memory::{HashedArray, Store};
use crate::tuning::STEPS_OF_COSTLY_RESULTS;

/// The lengths of the cache's three arrays.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) recent: usize,
    pub(super) costly: usize,
    pub(super) filters: usize,
}

pub(super) struct Cache {
    recent: HashedArray<Entry>,
    pub(super) costly: CostlyResults,
    /// If there are more nodes than filters, several nodes share one.
    filters: HashedArray<u16>,
    /// The stamp of the running operation, in the two highest bits.
    stamp: u32,
    /// The hits so far on entries with another stamp. That is about three quarters of the hits on
    /// the entries of earlier operations.
    pub(super) older_hits: u64,
    /// A result counts as costly if it took at least this many steps after its first.
    pub(super) costly_steps: u64,
}

impl Cache {
    pub(super) fn new(store: &Arc<Store>, sizes: Sizes) -> Outcome<Self> {
        Ok(Self {
            recent: HashedArray::zeroed(store, sizes.recent)?,
            costly: CostlyResults::new(store, sizes.costly)?,
            filters: HashedArray::zeroed(store, sizes.filters)?,
            stamp: 0,
            older_hits: 0,
            costly_steps: STEPS_OF_COSTLY_RESULTS,
        })
    }

    pub(super) fn sizes(&self) -> Sizes {
        let (recent, filters) = (self.recent.all().len(), self.filters.all().len());
        Sizes { recent, costly: self.costly.len(), filters }
    }

    pub(super) fn clear(&mut self) {
        self.recent.all_mut().fill([0; 4]);
        self.costly.clear();
        self.filters.all_mut().fill(0);
    }

    /// Gives an operation that starts at this `step` its stamp. The stamps follow no cycle, so the
    /// operations of a loop do not always get the same ones.
    #[inline(always)]
    pub(super) fn start_operation(&mut self, step: u64) {
        self.stamp = (step as u32).wrapping_mul(0x9E37_79B1) & !EDGE_MASK;
    }

    /// Doubles each array until it is as long as `sizes` says. That leaves a second copy of each
    /// recent entry, in a slot where no key looks for it, until it is overwritten. The table has so many
    /// `nodes`.
    pub(super) fn grow(&mut self, store: &Arc<Store>, sizes: Sizes, nodes: usize) -> Outcome<()> {
        while self.recent.all().len() < sizes.recent {
            self.recent.double()?;
        }
        while self.costly.len() < sizes.costly {
            self.costly.double(store)?;
        }
        while self.filters.all().len() < sizes.filters {
            self.filters.double()?;
            // The nodes that are yet to be made start with empty filters.
            self.filters.all_mut().get_mut(nodes..).unwrap_or_default().fill(0);
        }
        Ok(())
    }

    /// Makes the recent entries and the filters at most `len` long, which is a power of two and at
    /// least the number of nodes.
    pub(super) fn shrink(&mut self, len: usize) {
        self.recent.shrink(len);
        self.filters.shrink(len);
    }

    /// Renames the edges after a collection, and forgets the entries that had a dead node.
    pub(super) fn rename(&mut self, rename: impl Fn(Edge) -> Option<Edge>) {
        /// Marks an entry that was renamed, and then moved to a slot that is still to come.
        const MOVED: u32 = 1 << 31;
        let Self { recent, costly, filters, .. } = self;
        filters.all_mut().fill(0);
        let mut keep = |entry: Entry| {
            renamed(entry, &rename).inspect(|&entry| add_to_filters(filters, key_of(entry)))
        };
        for slot in 0..recent.all().len() {
            let entry = *recent.at(slot);
            if entry[0] & MOVED != 0 {
                recent.at(slot)[0] &= !MOVED;
            } else if entry[2] != 0 {
                *recent.at(slot) = [0; 4];
                let Some(mut entry) = keep(entry) else { continue };
                let place = recent.position(hash(key_of(entry)).0);
                entry[0] |= if place > slot { MOVED } else { 0 };
                *recent.at(place) = entry;
            }
        }
        costly.rename(keep);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        self.recent.prefetch(hash(key).0);
        if self.costly_steps < STEPS_OF_COSTLY_RESULTS {
            self.costly.prefetch(hash(key).0);
        }
    }

    #[inline(always)]
    pub(super) fn get(&mut self, key @ [f, g, opcode]: Key) -> Option<Edge> {
        let (hash, bit) = hash(key);
        // After a miss the slot will soon be written, so it is loaded in any case.
        self.recent.prefetch(hash);
        if self.costly_steps < STEPS_OF_COSTLY_RESULTS {
            self.costly.prefetch(hash);
        }
        if *self.filters.at(f as usize / 2) & *self.filters.at(g as usize / 2) & bit == 0 {
            return None;
        }
        self.costly.prefetch(hash);
        let entry = self.recent.at(hash);
        let result = match (entry[0] == f) & (entry[1] == g) & (entry[2] == opcode) {
            true => entry[3],
            false => self.costly.get(hash, f, g, opcode)?,
        };
        self.older_hits += u64::from(result ^ self.stamp > EDGE_MASK);
        Some(result & EDGE_MASK)
    }

    /// Stores a result that took so many `steps` after its first.
    #[inline(always)]
    pub(super) fn put(&mut self, key @ [f, g, opcode]: Key, result: Edge, steps: u64) {
        let (hash, entry) = (hash(key).0, [f, g, opcode, self.stamp | result]);
        add_to_filters(&mut self.filters, key);
        *self.recent.at(hash) = entry;
        if steps >= self.costly_steps {
            self.costly.put(hash, self.recent.at(hash), steps);
        }
    }
}

#[inline(always)]
fn add_to_filters(filters: &mut HashedArray<u16>, key: Key) {
    *filters.at(key[0] as usize / 2) |= hash(key).1;
    *filters.at(key[1] as usize / 2) |= hash(key).1;
}
