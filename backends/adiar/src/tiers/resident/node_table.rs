//! Nodes in RAM, with a hash table that keeps them distinct.

use std::ops::Range;
use std::sync::Arc;

use crate::Var;
use crate::diagram::Packed;
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};

const MOST_NODES: usize = 1 << 29;
/// A smaller table grows fourfold, since hashing its nodes again costs more than the spare room.
const SMALL_TABLE: usize = 1 << 15;

/// Invariant: the terminals come first, and children before their parents.
pub(crate) struct NodeTable {
    pub(crate) nodes: Array<Packed>,
    pub(crate) len: usize,
    /// The hash table. A slot is zero, or has a node's index in its low `bits` bits and a part of
    /// the node's hash in the others.
    slots: Array<u32>,
    bits: u32,
    /// The most nodes before the hash table must grow.
    capacity: usize,
    /// The most nodes that it may grow to.
    limit: usize,
    /// Why a method last gave `None`, unless that was because the limit was reached. The hot paths
    /// return an `Option`, which is cheaper than an `Outcome`.
    failure: Option<Stop>,
}

impl NodeTable {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        let (nodes, slots) = (Array::empty(store), Array::empty(store));
        Self { nodes, len: 0, slots, bits: 0, capacity: 0, limit: 0, failure: None }
    }

    /// Starts again with `nodes`, none of them hashed yet.
    pub(crate) fn load(&mut self, nodes: &[Packed], limit: usize) -> Option<()> {
        (self.len, self.capacity, self.limit) = (0, 0, limit.min(MOST_NODES));
        self.make_room(nodes.len())?;
        self.nodes[..nodes.len()].copy_from_slice(nodes);
        self.len = nodes.len();
        Some(())
    }

    /// Adds a node that is known to be new, without hashing it.
    pub(crate) fn push(&mut self, var: Var, low: u32, high: u32) -> Option<u32> {
        self.make_room(self.len + 1)?;
        self.nodes[self.len] = Packed::new(&self.nodes, var, low, high);
        self.len += 1;
        Some(self.len as u32 - 1)
    }

    fn make_room(&mut self, len: usize) -> Option<()> {
        (len <= self.limit).then_some(())?;
        let outcome = self.nodes.reserve(len, self.len);
        self.check(outcome)
    }

    /// Empties the hash table, and sizes it for at least `capacity` nodes.
    pub(crate) fn clear_index(&mut self, capacity: usize) -> Option<()> {
        let capacity = capacity.next_power_of_two().min(1 << self.limit.max(1).ilog2());
        self.make_room(capacity.max(self.len))?;
        (capacity >= self.len).then_some(())?;
        // If this fails the old hash table is gone, and no node can be made until the next call.
        (self.capacity, self.bits) = (0, 0);
        let outcome = self.slots.zero(2 * capacity);
        self.check(outcome)?;
        (self.capacity, self.bits) = (capacity, capacity.ilog2() + 1);
        Some(())
    }

    /// Hashes nodes that came by `load` or `push`.
    pub(crate) fn index(&mut self, range: Range<usize>) {
        let mask: usize = (1 << self.bits) - 1;
        for index in range {
            let Packed { var, low, high, .. } = self.nodes[index];
            let (mut slot, tag) = self.hash(var, low, high);
            while self.slots[slot] != 0 && self.slots[slot] != tag | index as u32 {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = tag | index as u32;
        }
    }

    #[inline(always)]
    fn hash(&self, var: Var, low: u32, high: u32) -> (usize, u32) {
        let pair = (u64::from(low) << 32 | u64::from(high)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (pair ^ pair >> 32 ^ u64::from(var)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let hash = (mixed >> 32) as u32;
        ((hash >> (32 - self.bits)) as usize, hash << self.bits)
    }

    /// The node with these children, or `None` if the table is full. `capacity` must not be zero.
    #[inline(always)]
    pub(crate) fn make(&mut self, var: Var, low: u32, high: u32) -> Option<u32> {
        if low == high {
            return Some(low);
        }
        let mask: u32 = (1 << self.bits) - 1;
        let (mut slot, tag) = self.hash(var, low, high);
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                break;
            }
            if entry & !mask == tag {
                let node = &self.nodes[(entry & mask) as usize];
                if (node.var == var) & (node.low == low) & (node.high == high) {
                    return Some(entry & mask);
                }
            }
            slot = (slot + 1) & mask as usize;
        }
        if self.len >= self.capacity {
            return self.grow_and_make(var, low, high);
        }
        let index = self.len;
        self.nodes[index] = Packed::new(&self.nodes, var, low, high);
        self.slots[slot] = tag | index as u32;
        self.len += 1;
        Some(index as u32)
    }

    #[cold]
    #[inline(never)]
    fn grow_and_make(&mut self, var: Var, low: u32, high: u32) -> Option<u32> {
        (2 * self.capacity <= self.limit).then_some(())?;
        let factor = if self.capacity < SMALL_TABLE { 4 } else { 2 };
        self.clear_index(factor * self.capacity)?;
        self.index(2..self.len);
        self.make(var, low, high)
    }

    /// Sets the mark 1 on every node that a marked node reaches, and visits each marked inner node.
    pub(crate) fn spread_marks(&mut self, mut visit: impl FnMut(&Packed)) {
        let nodes = &mut self.nodes[..self.len];
        for index in (2..nodes.len()).rev() {
            let node = nodes[index];
            if node.mark() != 0 {
                nodes[node.low as usize].set_mark(1);
                nodes[node.high as usize].set_mark(1);
                visit(&node);
            }
        }
        nodes[0].set_mark(0);
        nodes[1].set_mark(1);
    }

    /// Notes a failure, for [`NodeTable::stop`] to report.
    pub(crate) fn check<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|stop| self.failure = Some(stop)).ok()
    }

    /// Why the last operation gave `None`.
    pub(crate) fn stop(&mut self) -> Stop {
        self.failure.take().unwrap_or(Stop::Outgrown)
    }
}
