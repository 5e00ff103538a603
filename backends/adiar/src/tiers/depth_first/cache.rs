//! Remembers recent results. Each key has one slot, and a new entry overwrites the old one there.

use std::sync::Arc;

use crate::error::Outcome;
use crate::memory::{Array, Store, prefetch};
use crate::truth_table::TruthTable;

/// Two nodes, and an opcode that stands for the operation. The opcode is above zero and below 2^31.
pub(super) type Key = [u32; 3];

/// The opcode of a binary operator.
#[inline(always)]
pub(crate) fn apply_opcode(operator: TruthTable) -> u32 {
    16 + u32::from(operator.0)
}

/// The first of the four opcodes of an operation whose parameters have the number `id`, or `None`
/// if the opcodes have run out.
#[inline(always)]
pub(crate) fn parameter_opcode(id: u64) -> Option<u32> {
    (id < 1 << 28).then(|| 32 + 4 * id as u32)
}

/// The opcode of an if-then-else is this plus its third node. It is above all other opcodes.
const ITE: u32 = 3 << 29;

/// The opcode of an if-then-else, which has to hold a third node.
#[inline(always)]
pub(crate) fn ite_opcode(node: u32) -> u32 {
    ITE + node
}

pub(super) struct Cache {
    store: Arc<Store>,
    entries: Array<[u32; 4]>,
    bits: u32,
}

impl Cache {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { store: Arc::clone(store), entries: Array::empty(store), bits: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Grows to `len` entries, a power of two, and keeps the old ones.
    pub(super) fn grow(&mut self, len: usize) -> Outcome<()> {
        let mut entries: Array<[u32; 4]> = Array::empty(&self.store);
        entries.zero(len)?;
        let old = std::mem::replace(&mut self.entries, entries);
        self.bits = len.ilog2();
        for &[f, g, operation, result] in old.iter().filter(|entry| entry[2] != 0) {
            self.put([f, g, operation], result);
        }
        Ok(())
    }

    /// Renames the nodes after a collection, and forgets the entries that had a dead one.
    pub(super) fn rename(&mut self, rename: impl Fn(u32) -> Option<u32>) {
        for slot in 0..self.entries.len() {
            let [f, g, operation, result] = self.entries[slot];
            // The top bit marks an entry that was renamed and then moved to this later slot.
            if operation >> 31 == 1 {
                self.entries[slot][2] = operation << 1 >> 1;
                continue;
            }
            self.entries[slot] = [0; 4];
            let operation = match operation.checked_sub(ITE) {
                Some(node) => rename(node).map_or(0, ite_opcode),
                None => operation,
            };
            if operation != 0
                && let (Some(f), Some(g), Some(result)) = (rename(f), rename(g), rename(result))
            {
                let place = self.slot([f, g, operation]);
                self.entries[place] = [f, g, operation | u32::from(place > slot) << 31, result];
            }
        }
    }

    #[inline(always)]
    fn slot(&self, [f, g, operation]: Key) -> usize {
        let sum = (f.wrapping_mul(0x9E37_79B1))
            .wrapping_add(g.wrapping_mul(0x85EB_CA77))
            .wrapping_add(operation.wrapping_mul(0xC2B2_AE3D));
        (sum >> (32 - self.bits)) as usize
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        prefetch(&self.entries, self.slot(key));
    }

    #[inline(always)]
    pub(super) fn get(&self, key: Key) -> Option<u32> {
        let [f, g, operation, result] = self.entries[self.slot(key)];
        ((f == key[0]) & (g == key[1]) & (operation == key[2])).then_some(result)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, key: Key, result: u32) {
        let slot = self.slot(key);
        self.entries[slot] = [key[0], key[1], key[2], result];
    }
}
