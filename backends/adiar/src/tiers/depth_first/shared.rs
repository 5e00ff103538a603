//! The shared table: when it and its cache grow, and when its garbage is collected.

use std::sync::Arc;

use super::cache::Cache;
use super::roots::Roots;
use super::stack;
use crate::diagram::{Packed, Root};
use crate::error::{Outcome, Stop};
use crate::memory::Store;
use crate::tiers::node_table::NodeTable;
use crate::tuning::{DEPTH_FIRST_MISSES_PER_ENTRY, SHARED_TABLE_NODES_PER_OPERAND_NODE};

/// The memory for one node: the node, two slots of the hash table, a cache entry, and room for the
/// old copy of an array while it grows.
const BYTES_PER_NODE: usize = 48;
const FIRST_NODES: usize = 1 << 14;
/// No garbage is collected below this size: keeping it keeps the cache's entries valid.
const NODES_BEFORE_COLLECTING: usize = 1 << 17;
/// The cache grows with the work done only up to this size, at which it fills the processor's L2
/// cache. Beyond that it grows only with the table, or when one operation needs it to.
const ENTRIES_BY_WORK: usize = 1 << 15;
/// A recursion looks for a cancellation at least this often, which is every few milliseconds.
const STEPS_PER_POLL: u64 = 1 << 15;

pub(crate) struct SharedTable {
    pub(super) store: Arc<Store>,
    pub(super) table: NodeTable,
    pub(super) cache: Cache,
    pub(super) roots: Roots,
    /// The most nodes, a power of two.
    pub(super) limit: usize,
    /// The number of nodes at which to collect garbage next.
    next_collection: usize,
    /// How many operations go straight to the sweeps, because the last collection found the table
    /// nearly full of live nodes and another would not help.
    operations_to_skip: usize,
    /// Whether the next attempt goes on with the last one, whose garbage it needs.
    is_resuming: bool,
    /// The cache misses so far.
    pub(super) steps: u64,
    /// The step at which the recursion has to call [`SharedTable::checkpoint`].
    pub(super) next_checkpoint: u64,
    /// The step at which the cache is doubled.
    next_growth: u64,
    /// The step at which the operation gives up.
    pub(super) last_step: u64,
    /// The stack address at which the operation gives up.
    pub(super) stack_end: usize,
}

impl SharedTable {
    pub(crate) fn new(store: &Arc<Store>, bytes: usize) -> Outcome<Self> {
        let limit: usize = 1 << (bytes / BYTES_PER_NODE).clamp(16, 1 << 29).ilog2();
        let mut table = NodeTable::new(store);
        table.load(&Packed::TERMINALS, limit).ok_or_else(|| table.stop())?;
        Ok(Self {
            store: Arc::clone(store),
            table,
            cache: Cache::new(store),
            roots: Roots::new(store),
            limit,
            next_collection: NODES_BEFORE_COLLECTING.min(limit) / 8 * 7,
            operations_to_skip: 0,
            is_resuming: false,
            steps: 0,
            next_checkpoint: 0,
            next_growth: 0,
            last_step: 0,
            stack_end: 0,
        })
    }

    /// The nodes of the largest BDD that is worth copying in.
    pub(crate) fn largest_operand(&self) -> u64 {
        self.limit as u64 / SHARED_TABLE_NODES_PER_OPERAND_NODE
    }

    /// The cache misses so far.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether the last attempt gave up for lack of steps alone, and an operation that has taken so
    /// many `steps` may take more.
    pub(crate) fn has_only_run_out_of_steps(&self, steps: u64) -> bool {
        steps > 0
            && self.steps == self.last_step
            && steps < DEPTH_FIRST_MISSES_PER_ENTRY * self.limit as u64
    }

    /// Keeps what the last attempt has made for the next, unless the table fills.
    pub(crate) fn resume(&mut self) {
        self.is_resuming = true;
    }

    /// The array that the indices of nodes refer to.
    #[inline(always)]
    pub(crate) fn nodes(&self) -> &[Packed] {
        &self.table.nodes
    }

    /// A reference that keeps the node at `index` alive.
    pub(crate) fn root(&mut self, index: u32) -> Outcome<Arc<Root>> {
        self.roots.add(index, false)
    }

    /// Gives back the memory of the roots that no handle refers to any more.
    pub(crate) fn drop_unused_roots(&mut self) {
        self.roots.prune();
    }

    /// Runs `operation` for at most `steps` steps, and again after a collection if the table fills.
    /// A collection changes the indices of nodes, so `operation` must read them from their roots.
    pub(crate) fn attempt(
        &mut self,
        steps: u64,
        mut operation: impl FnMut(&mut Self) -> Option<u32>,
    ) -> Outcome<u32> {
        if self.operations_to_skip > 0 {
            (self.operations_to_skip, self.last_step) = (self.operations_to_skip - 1, u64::MAX);
            return Err(Stop::Outgrown);
        }
        // The stack is not on the ledger, so its share is small.
        self.stack_end = stack::end(self.limit.max(1 << 16));
        self.last_step =
            self.steps + steps.clamp(1, DEPTH_FIRST_MISSES_PER_ENTRY * self.limit as u64);
        let is_resuming = std::mem::take(&mut self.is_resuming);
        let mut collected: bool = !is_resuming && self.table.len >= self.next_collection;
        loop {
            let ready: Option<()> = self.prepare(collected);
            let before = self.table.len;
            self.next_growth = self.steps + self.cache.len() as u64;
            self.plan_checkpoint();
            if let Some(result) = ready.and_then(|()| operation(self)) {
                self.store.monitor.report_depth_first_steps(self.steps);
                return Ok(result);
            }
            // A full table is collected and tried again, but only if much of it was filled before
            // this operation began. Otherwise the operation itself is too large.
            match self.table.stop() {
                Stop::Outgrown
                    if !collected && self.table.len == self.limit && before > self.limit / 4 =>
                {
                    collected = true;
                }
                stop => return Err(stop),
            }
        }
    }

    /// Collects the garbage if asked to, and makes the hash table and the cache ready for use.
    pub(super) fn prepare(&mut self, collect: bool) -> Option<()> {
        if collect {
            self.collect();
        }
        if collect || self.table.capacity() == 0 {
            let capacity = self.table.capacity().max(self.table.len).max(FIRST_NODES);
            self.table.clear_index(capacity)?;
            self.table.index(2..self.table.len);
        }
        self.fit_cache()
    }

    /// Does what a recursion has to do only now and then: poll, give up, or grow the cache.
    #[cold]
    pub(super) fn checkpoint(&mut self) -> Option<()> {
        self.store.monitor.report_depth_first_steps(self.steps);
        self.table.check(self.store.monitor.poll())?;
        (self.steps < self.last_step).then_some(())?;
        // This operation has missed the cache as often as the cache has entries. With too few of
        // them a recursion repeats itself, and takes exponential time.
        if self.steps >= self.next_growth {
            if self.cache.len() < self.limit {
                let outcome = self.cache.grow(2 * self.cache.len());
                self.table.check(outcome)?;
            }
            self.next_growth = self.steps + self.cache.len() as u64 / 2;
        }
        self.plan_checkpoint();
        Some(())
    }

    #[inline]
    fn plan_checkpoint(&mut self) {
        self.next_checkpoint =
            self.last_step.min(self.next_growth).min(self.steps + STEPS_PER_POLL);
    }

    /// The cache grows with the table, and with the work done.
    #[inline]
    pub(super) fn fit_cache(&mut self) -> Option<()> {
        let by_work = (self.steps as usize / 4).next_power_of_two().min(ENTRIES_BY_WORK);
        let wanted = (self.table.capacity() / 2).max(by_work).min(self.limit);
        if wanted > self.cache.len() {
            let outcome = self.cache.grow(wanted);
            self.table.check(outcome)?;
        }
        Some(())
    }

    /// Slides the live nodes down, which keeps children before parents. The hash table has to be
    /// rebuilt.
    fn collect(&mut self) {
        self.roots.prune();
        for root in self.roots.kept() {
            self.table.nodes[root as usize].set_mark(1);
        }
        self.table.spread_marks(|_| {});
        let nodes = &mut self.table.nodes[..self.table.len];
        let mut live: u32 = 2;
        for index in 2..nodes.len() {
            let Packed { low, high, .. } = nodes[index];
            if nodes[index].mark() != 0 {
                (nodes[index].low, nodes[index].high) =
                    (nodes[low as usize].mark(), nodes[high as usize].mark());
                nodes[index].set_mark(live);
                live += 1;
            }
        }
        let rename =
            |old: u32| Some(nodes[old as usize].mark()).filter(|&new| new != 0 || old == 0);
        self.roots.rename(rename);
        self.cache.rename(rename);
        for index in 1..nodes.len() {
            let (mut node, place) = (nodes[index], nodes[index].mark());
            node.set_mark(0);
            if place != 0 {
                nodes[place as usize] = node;
            }
        }
        let live = live as usize;
        self.table.len = live;
        let size: usize = (4 * live).next_power_of_two().max(self.table.capacity()).min(self.limit);
        self.next_collection = size / 8 * 7;
        if live > self.limit / 4 * 3 {
            self.operations_to_skip = self.limit / 64;
        }
    }
}
