//! The steps of a recursion that keeps its own list of nodes, and so can outlive a collection.

use super::cache::Key;
use super::{SharedTable, stack};
use crate::error::{Outcome, Stop};

impl SharedTable {
    #[inline(always)]
    pub(crate) fn recall(&self, key: Key) -> Option<u32> {
        self.cache.get(key)
    }

    #[inline(always)]
    pub(crate) fn remember(&mut self, key: Key, result: u32) {
        self.cache.put(key, result);
    }

    /// Why the last step gave `None`.
    pub(crate) fn stop(&mut self) -> Stop {
        self.table.stop()
    }

    /// Whether the recursion may go deeper.
    pub(crate) fn has_stack(&self) -> bool {
        stack::position() > self.stack_end
    }

    /// False once the hash table has failed to grow. No node can be made until the next operation.
    #[inline(always)]
    pub(crate) fn is_usable(&self) -> bool {
        self.table.capacity() != 0
    }

    pub(crate) fn is_full(&self) -> bool {
        self.table.len >= self.limit
    }

    /// Lets the running operation go on up to this step.
    pub(crate) fn allow_until(&mut self, last_step: u64) {
        self.last_step = last_step;
        self.next_checkpoint = self.next_checkpoint.min(last_step);
    }

    /// Collects the garbage, and gives `nodes` their new indices. Says whether a quarter of the
    /// table is free now.
    pub(crate) fn collect_keeping(&mut self, nodes: &mut [u32]) -> Outcome<bool> {
        let inner = || nodes.iter().filter(|&&node| node >= 2);
        let roots = inner().map(|&node| self.root(node)).collect::<Outcome<Vec<_>>>()?;
        let ready = self.prepare(true);
        for (node, root) in nodes.iter_mut().filter(|node| **node >= 2).zip(roots) {
            *node = root.index();
        }
        ready.map(|()| self.table.len <= self.limit / 4 * 3).ok_or_else(|| self.stop())
    }
}
