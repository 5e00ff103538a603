//! Nodes in RAM, with a hash table that keeps them distinct.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::Var;
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};

const MOST_NODES: usize = 1 << 29;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Packed {
    pub(crate) var: Var,
    pub(crate) low: u32,
    pub(crate) high: u32,
    /// Bit 0: an even variable is here or below. Bit 1: an odd one. The rest is a mark, which is
    /// zero except during a traversal.
    notes: u32,
}

impl Packed {
    /// Their variable is below all others, and each is its own child.
    pub(crate) const TERMINALS: [Self; 2] = [
        Self { var: 1 << 30, low: 0, high: 0, notes: 0 },
        Self { var: 1 << 30, low: 1, high: 1, notes: 0 },
    ];

    #[inline(always)]
    pub(crate) fn new(nodes: &[Self], var: Var, low: u32, high: u32) -> Self {
        let below: u32 = nodes[low as usize].notes | nodes[high as usize].notes;
        Self { var, low, high, notes: below & 3 | 1 << (var & 1) }
    }

    /// Whether an even and whether an odd variable occurs.
    pub(crate) fn parities(&self) -> [bool; 2] {
        [self.notes & 1 != 0, self.notes & 2 != 0]
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> u32 {
        self.notes >> 2
    }

    #[inline(always)]
    pub(crate) fn set_mark(&mut self, mark: u32) {
        self.notes = self.notes & 3 | mark << 2;
    }

    /// The cofactors of this node, at `index`, on a variable that is not below it.
    #[inline(always)]
    pub(crate) fn split(&self, index: u32, var: Var) -> [u32; 2] {
        if self.var == var { [self.low, self.high] } else { [index; 2] }
    }
}

/// Invariant: the terminals come first, and children before their parents.
pub(crate) struct NodeTable {
    pub(crate) nodes: Array<Packed>,
    pub(crate) len: usize,
    /// Zero, or a node's index in the low `bits` bits, under more bits of its hash.
    slots: Array<u32>,
    bits: u32,
    /// The most nodes before the table must grow, and the most that it may grow to.
    capacity: usize,
    limit: usize,
    /// Why growing failed, unless the limit was reached.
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
        let outcome: Outcome<()> = self.nodes.reserve(len, self.len);
        self.check(outcome)
    }

    /// Empties the hash table, and sizes it for at least `capacity` nodes.
    pub(crate) fn clear_index(&mut self, capacity: usize) -> Option<()> {
        let capacity: usize = capacity.next_power_of_two().min(1 << self.limit.max(1).ilog2());
        self.make_room(capacity.max(self.len))?;
        (capacity >= self.len).then_some(())?;
        // If this fails the old hash table is gone, and no node can be made until the next call.
        (self.capacity, self.bits) = (0, 0);
        let outcome: Outcome<()> = self.slots.zero(2 * capacity);
        self.check(outcome)?;
        (self.capacity, self.bits) = (capacity, capacity.ilog2() + 1);
        Some(())
    }

    pub(crate) fn capacity(&self) -> usize {
        self.capacity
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
        let pair: u64 =
            (u64::from(low) << 32 | u64::from(high)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed: u64 = (pair ^ pair >> 32 ^ u64::from(var)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let hash: u32 = (mixed >> 32) as u32;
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
            let entry: u32 = self.slots[slot];
            if entry == 0 {
                break;
            }
            if entry & !mask == tag {
                let node: &Packed = &self.nodes[(entry & mask) as usize];
                if (node.var == var) & (node.low == low) & (node.high == high) {
                    return Some(entry & mask);
                }
            }
            slot = (slot + 1) & mask as usize;
        }
        if self.len >= self.capacity {
            return self.grow_and_make(var, low, high);
        }
        let index: usize = self.len;
        self.nodes[index] = Packed::new(&self.nodes, var, low, high);
        self.slots[slot] = tag | index as u32;
        self.len += 1;
        Some(index as u32)
    }

    #[cold]
    #[inline(never)]
    fn grow_and_make(&mut self, var: Var, low: u32, high: u32) -> Option<u32> {
        (2 * self.capacity <= self.limit).then_some(())?;
        self.clear_index(2 * self.capacity)?;
        self.index(2..self.len);
        self.make(var, low, high)
    }

    /// Marks all that the marked nodes reach, with 1, and visits each marked inner node.
    pub(crate) fn spread_marks(&mut self, mut visit: impl FnMut(&Packed)) {
        let nodes: &mut [Packed] = &mut self.nodes[..self.len];
        for index in (2..nodes.len()).rev() {
            let node: Packed = nodes[index];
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

impl From<Packed> for crate::Node {
    fn from(Packed { var, low, high, .. }: Packed) -> Self {
        Self { var, low: low.into(), high: high.into() }
    }
}
