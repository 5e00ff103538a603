//! The nodes of the shared table, and the two ways in which equal ones are found.
//!
//! A node's *younger child* is the one that was made last. Each node links to the first node that
//! has it as its younger child, and only the later ones go into a hash table. A recursion has mostly
//! just made that child, so it usually learns that a node is new from memory that it has just
//! written, where a hash table would cost a miss of the processor's cache.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::Var;
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store, prefetch};

/// Twice the index of a node, plus one if the node's function is negated. Node 0 is the terminal
/// false, so the edges 0 and 1 are the two constants.
pub(crate) type Edge = u32;

/// The variable of the terminal, which is below all others.
pub(super) const BOTTOM: Var = 1 << 30;
/// An edge has 30 bits, since the cache keeps two more in the same word.
pub(super) const MOST_NODES: usize = 1 << 29;
const FIRST_NODES: usize = 1 << 14;
const FIRST_SLOTS: usize = 1 << 11;

/// The first variable of a function, and its two cofactors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Branch {
    pub(crate) var: Var,
    pub(crate) low: Edge,
    pub(crate) high: Edge,
}

/// Invariant: `low` is not complemented.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SharedNode {
    pub(super) var: Var,
    pub(super) low: Edge,
    pub(super) high: Edge,
    /// The two flags below, and above them the index of the first parent or zero.
    pub(super) link: u32,
}

/// The flag of a node that is in the hash table.
const HASHED: u32 = 1;
/// The flag of a node that depends on an odd variable. See [`UniqueTable::has_odd_variable`].
const ODD: u32 = 2;
const FLAG_BITS: u32 = 2;

impl SharedNode {
    #[inline(always)]
    fn is(&self, var: Var, low: Edge, high: Edge) -> bool {
        (self.var == var) & (self.low == low) & (self.high == high)
    }
}

/// Invariant: the terminal comes first, and children come before their parents.
pub(super) struct UniqueTable {
    pub(super) nodes: Array<SharedNode>,
    pub(super) len: usize,
    /// The number of nodes at which the array has to grow.
    capacity: usize,
    /// The most nodes, a power of two.
    pub(super) limit: usize,
    /// A power of two that `limit` never exceeds.
    index_end: u32,
    /// The hash table. A slot is zero, or has an index below `index_end` under some bits of the hash.
    slots: Array<u32>,
    /// How many more nodes the hash table takes before it has to grow.
    free_slots: usize,
    /// The nodes before this index have their flag [`ODD`] set correctly.
    with_parity: usize,
    /// Why a method last gave `None`, unless the table was just full. The recursions return an
    /// `Option`, which is cheaper than an `Outcome`.
    failure: Option<Stop>,
}

impl UniqueTable {
    pub(super) fn new(store: &Arc<Store>, limit: usize, highest_limit: usize) -> Outcome<Self> {
        let capacity = FIRST_NODES.min(limit);
        let (mut nodes, mut slots) = (Array::new(store, capacity)?, Array::empty(store));
        nodes[0] = SharedNode { var: BOTTOM, low: 0, high: 0, link: 0 };
        slots.zero(FIRST_SLOTS.min(limit))?;
        let free_slots = slots.len() / 2;
        let (len, with_parity, failure, index_end) = (1, 1, None, highest_limit as u32);
        Ok(Self { nodes, len, capacity, limit, index_end, slots, free_slots, with_parity, failure })
    }

    /// The length of the hash table.
    pub(super) fn slots(&self) -> usize {
        self.slots.len()
    }

    /// The memory of the nodes and of the hash table.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.slots[..])
    }

    /// Gives back any room beyond `capacity`, a power of two that is at least the number of nodes.
    /// Says whether there was any.
    pub(super) fn shrink(&mut self, capacity: usize) -> bool {
        let is_larger = self.capacity > capacity;
        if is_larger {
            self.capacity = capacity;
            self.nodes.shrink(capacity);
            self.slots.shrink(2 * self.len);
            self.rehash();
        }
        is_larger
    }

    #[inline(always)]
    pub(super) fn branch(&self, edge: Edge) -> Branch {
        let (node, sign) = (&self.nodes[edge as usize / 2], edge & 1);
        Branch { var: node.var, low: node.low ^ sign, high: node.high ^ sign }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, edge: Edge) {
        prefetch(&self.nodes, edge as usize / 2);
    }

    /// The function with these cofactors, or `None` if the table is full.
    #[inline(always)]
    pub(super) fn make(&mut self, var: Var, low: Edge, high: Edge) -> Option<Edge> {
        if low == high {
            return Some(low);
        }
        let sign = low & 1;
        let (low, high) = (low ^ sign, high ^ sign);
        let child = low.max(high) as usize / 2;
        let link = self.nodes[child].link;
        let mut index = link >> FLAG_BITS;
        if index == 0 {
            index = self.push(SharedNode { var, low, high, link: 0 })?;
            self.nodes[child].link = link | index << FLAG_BITS;
        } else if !self.nodes[index as usize].is(var, low, high) {
            index = self.find_or_add(var, low, high)?;
        }
        Some(2 * index + sign)
    }

    #[inline(always)]
    fn push(&mut self, node: SharedNode) -> Option<u32> {
        if self.len == self.capacity {
            self.grow_nodes()?;
        }
        self.nodes[self.len] = node;
        self.len += 1;
        Some(self.len as u32 - 1)
    }

    /// The first slot to look in, and the bits of the hash that a slot keeps.
    #[inline(always)]
    fn hash(&self, var: Var, low: Edge, high: Edge) -> (usize, u32) {
        let pair = (u64::from(low) << 32 | u64::from(high)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = (pair ^ pair >> 32 ^ u64::from(var)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let slot = ((hash >> 32) * self.slots.len() as u64) >> 32;
        (slot as usize, hash as u32 & !(self.index_end - 1))
    }

    #[inline(never)]
    fn find_or_add(&mut self, var: Var, low: Edge, high: Edge) -> Option<u32> {
        let (mut slot, tag) = self.hash(var, low, high);
        while self.slots[slot] != 0 {
            let index = self.slots[slot] ^ tag;
            if index < self.index_end && self.nodes[index as usize].is(var, low, high) {
                return Some(index);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        if self.free_slots == 0 {
            self.grow_slots()?;
            return self.find_or_add(var, low, high);
        }
        let index = self.push(SharedNode { var, low, high, link: HASHED })?;
        self.slots[slot] = tag | index;
        self.free_slots -= 1;
        Some(index)
    }

    /// Makes room for `len` nodes, even if all of them go into the hash table.
    pub(super) fn reserve(&mut self, len: usize) -> Option<()> {
        while self.capacity < len {
            self.grow_nodes()?;
        }
        while self.slots.len() < 2 * len {
            self.grow_slots()?;
        }
        Some(())
    }

    #[cold]
    fn grow_nodes(&mut self) -> Option<()> {
        (self.capacity < self.limit).then_some(())?;
        let outcome = self.nodes.reserve(2 * self.capacity, self.len);
        self.check(outcome)?;
        self.capacity *= 2;
        Some(())
    }

    #[cold]
    fn grow_slots(&mut self) -> Option<()> {
        // Keeping the old slots keeps their pages, and leaves the table usable if this fails.
        let outcome = self.slots.reserve(2 * self.slots.len(), self.slots.len());
        self.check(outcome)?;
        self.rehash();
        Some(())
    }

    /// Fills the hash table anew with the nodes that have the flag [`HASHED`].
    fn rehash(&mut self) {
        self.slots.fill(0);
        self.free_slots = self.slots.len() / 2;
        // The nodes of a group are picked without a branch, and their slots are loaded together.
        let mut group: [(usize, u32); 64] = [(0, 0); 64];
        for start in (1..self.len).step_by(group.len()) {
            let mut count: usize = 0;
            for index in start..self.len.min(start + group.len()) {
                let node = self.nodes[index];
                let (slot, tag) = self.hash(node.var, node.low, node.high);
                group[count] = (slot, tag | index as u32);
                count += (node.link & HASHED) as usize;
            }
            group[..count].iter().for_each(|&(slot, _)| prefetch(&self.slots, slot));
            for &(mut slot, entry) in &group[..count] {
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & (self.slots.len() - 1);
                }
                self.slots[slot] = entry;
            }
            self.free_slots -= count;
        }
    }

    /// Restores the links and the hash table, after a collection has left `len` nodes whose links
    /// are zero. Those are fewer than before or have been reserved, so the hash table has room.
    pub(super) fn relink(&mut self, len: usize) {
        (self.len, self.with_parity) = (len, 1);
        let nodes = &mut self.nodes[..len];
        for index in 1..len {
            let child = nodes[index].low.max(nodes[index].high) as usize / 2;
            let is_first = nodes[child].link >> FLAG_BITS == 0;
            nodes[child].link |= u32::from(is_first) * ((index as u32) << FLAG_BITS);
            nodes[index].link = u32::from(!is_first) * HASHED;
        }
        self.rehash();
    }

    /// Whether a function depends on an odd variable. The flags that answer this are worked out
    /// only on demand, and once for each node, so that other work does not pay for them.
    pub(super) fn has_odd_variable(&mut self, edge: Edge) -> bool {
        let (nodes, root) = (&mut *self.nodes, edge as usize / 2);
        for index in self.with_parity..=root {
            let SharedNode { var, low, high, .. } = nodes[index];
            let below = nodes[low as usize / 2].link | nodes[high as usize / 2].link;
            nodes[index].link |= below & ODD | (var % 2 * ODD);
        }
        self.with_parity = self.with_parity.max(root + 1);
        nodes[root].link & ODD != 0
    }

    /// Notes a failure, for [`UniqueTable::stop`] to report.
    pub(super) fn check<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|stop| self.failure = Some(stop)).ok()
    }

    /// Why the last operation gave `None`.
    pub(super) fn stop(&mut self) -> Stop {
        self.failure.take().unwrap_or(Stop::Outgrown)
    }
}
