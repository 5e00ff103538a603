//! The steps that recursive algorithms are made of. Each gives `None` when it gives up.

use super::cache::Key;
use super::{SharedTable, stack};
use crate::Var;
use crate::diagram::Packed;
use crate::memory::prefetch;

impl SharedTable {
    #[inline(always)]
    pub(crate) fn node(&self, index: u32) -> Packed {
        self.table.nodes[index as usize]
    }

    /// Accounts for one step, unless the steps or the stack have run out.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Option<()> {
        self.steps += 1;
        if self.steps >= self.next_checkpoint {
            self.checkpoint()?;
        }
        (stack::position() > self.stack_end).then_some(())
    }

    /// The cached result for `key`, or else that of `expand`, which counts as one step.
    #[inline(always)]
    pub(crate) fn cached(
        &mut self,
        key: Key,
        expand: impl FnOnce(&mut Self) -> Option<u32>,
    ) -> Option<u32> {
        if let Some(result) = self.cache.get(key) {
            return Some(result);
        }
        self.step()?;
        let result = expand(self)?;
        self.cache.put(key, result);
        Some(result)
    }

    /// Starts to load what a step on `key` reads first, since that step will come soon.
    #[inline(always)]
    pub(crate) fn prefetch(&self, key: Key) {
        self.cache.prefetch(key);
        key[..2].iter().for_each(|&node| prefetch(&self.table.nodes, node as usize));
    }

    /// The node with these children.
    #[inline(always)]
    pub(crate) fn make(&mut self, var: Var, low: u32, high: u32) -> Option<u32> {
        self.table.make(var, low, high)
    }

    /// Like [`make`](Self::make), for a node that is often the operand `old`. Then no hashing is
    /// needed.
    #[inline(always)]
    pub(crate) fn remake(
        &mut self,
        (old, node): (u32, Packed),
        var: Var,
        low: u32,
        high: u32,
    ) -> Option<u32> {
        if (node.var == var) & (node.low == low) & (node.high == high) {
            return Some(old);
        }
        self.make(var, low, high)
    }
}
