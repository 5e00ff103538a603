//! Raises the [limits](super::limits) of the table and of the stack for a long recursion, and gives
//! the memory back afterwards.

use super::cache::Sizes;
use super::limits::{BYTES_PER_ENTRY, BYTES_PER_NODE, power_of_two};
use super::{SharedTable, stack};
use crate::tuning::{
    CACHE_ENTRIES_BY_WORK, STEPS_OF_COSTLY_RESULTS, STEPS_OF_COSTLY_RESULTS_IN_SATURATION,
};

impl SharedTable {
    /// The most nodes that the table may have now.
    pub(crate) fn limit(&self) -> usize {
        self.table.limit
    }

    /// Lets the table and its costly results grow into the free memory.
    /// Nearly all results then count as costly, since a saturation that loses one may repeat far
    /// more work than it took the first time.
    pub(crate) fn raise_limits(&mut self) {
        let Sizes { recent, costly, filters } = self.cache.sizes();
        let held = self.table.bytes() + BYTES_PER_ENTRY * (recent + costly) + 2 * filters;
        self.limits.recent = recent.max(CACHE_ENTRIES_BY_WORK.min(self.limits.usual_nodes / 4));
        let bytes = self.bytes_with(held).saturating_sub(BYTES_PER_ENTRY * self.limits.recent);
        self.table.limit = self.table.limit.max(self.limits.nodes_in(bytes));
        let rest = bytes.saturating_sub(BYTES_PER_NODE * self.table.limit);
        self.limits.costly = self.limits.costly.max(power_of_two(rest / BYTES_PER_ENTRY));
        (self.limits.are_raised, self.limits.collections) = (true, 0);
        self.stop_skipping();
        self.cache.costly_steps = STEPS_OF_COSTLY_RESULTS_IN_SATURATION;
    }

    /// Returns to the usual limits. A table with more live nodes than those allow stays as large as
    /// they need, until a later collection finds fewer.
    pub(crate) fn restore_limits(&mut self) {
        let usual = self.limits.usual_nodes;
        self.shrink_cache();
        (self.limits.are_raised, self.cache.costly_steps) = (false, STEPS_OF_COSTLY_RESULTS);
        let mut limit = usual;
        if self.exceeds_usual_limit() {
            self.collect_keeping(&mut [], |_| usual / 2);
            limit = (self.table.len / 3 * 4).next_power_of_two().clamp(usual, self.table.limit);
        }
        self.table.limit = limit;
        self.shrink(limit);
        self.next_collection = self.next_collection.min(limit / 8 * 7);
    }

    /// After a collection, takes back a limit that had to stay raised.
    pub(super) fn lower_limit_if_possible(&mut self) {
        let usual = self.limits.usual_nodes;
        if !self.limits.are_raised && self.table.limit > usual && self.table.len <= usual / 4 * 3 {
            self.restore_limits();
        }
    }

    /// Gives back all memory that the live nodes do not need.
    pub(crate) fn release_garbage(&mut self) {
        self.collect_keeping(&mut [], |live| live);
        self.cache.costly.shrink(1);
        self.shrink(self.table.len.next_power_of_two());
    }

    fn shrink(&mut self, nodes: usize) {
        self.cache.shrink(nodes);
        if self.table.shrink(nodes) {
            self.release_spare_memory();
            self.plan_collection();
        }
    }

    /// The memory that a long recursion may take beside this table.
    pub(crate) fn free_bytes(&self) -> usize {
        self.bytes_with(0)
    }

    /// The same for one that also has the `held` bytes. The last sixteenth is left for the stack, the
    /// roots and the ledger's own rounding.
    fn bytes_with(&self, held: usize) -> usize {
        (self.store.available() + held).min(self.limits.raised_bytes) / 16 * 15
    }

    /// Returns the cache alone to its usual limits.
    pub(crate) fn shrink_cache(&mut self) {
        let usual = self.limits.usual_nodes;
        (self.limits.recent, self.limits.costly) = (usual, usual / 4);
        self.cache.costly.shrink(self.limits.costly);
    }

    /// Whether the table has more nodes than its usual limit allows.
    pub(crate) fn exceeds_usual_limit(&self) -> bool {
        self.table.len >= self.limits.usual_nodes
    }

    /// The nodes of the largest result that may stay in the table when the limits are restored.
    pub(crate) fn largest_result(&self) -> u64 {
        self.limits.usual_nodes as u64 / 2
    }

    /// Lets a recursion that starts here take its share of the stack.
    #[inline(always)]
    pub(super) fn start_recursion(&mut self) {
        self.stack_end = stack::end(self.stack_bytes());
    }

    /// The bytes of stack that a recursion may take. The first few are not on the ledger.
    #[inline(always)]
    fn stack_bytes(&self) -> usize {
        self.limits.usual_nodes.max(1 << 16) + self.stack.bytes()
    }

    /// Under raised limits, lets the running recursion go deeper and says whether it may. The pages
    /// of a stack stay in memory, so they stay on the ledger.
    #[cold]
    #[inline(never)]
    pub(super) fn grow_stack(&mut self) -> bool {
        let more = (self.stack_bytes() / 4).max(1 << 14);
        let end = stack::lower(self.stack_end, more);
        let may_grow = self.limits.are_raised
            && end < self.stack_end
            && self.stack.bytes() + more <= self.limits.raised_bytes / 2
            && self.table.check(self.stack.add(more)).is_some();
        if may_grow {
            self.stack_end = end;
        }
        may_grow
    }
}
