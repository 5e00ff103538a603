//! The table of a recursion whose nodes do not fit in RAM: paged nodes, and a cache that is in RAM.
//!
//! Garbage costs only disk space here, and keeps the cache's entries valid. So it is seldom collected.

use std::cell::RefCell;

use super::cache::{Cache, Sizes};
use super::entry::Key;
use super::limits::{BYTES_PER_ENTRY, power_of_two};
use super::paged_nodes::{MOST_NODES, PagedNodes, TERMINAL};
use super::shared::STEPS_PER_CHECKPOINT;
use super::{Branch, CacheId, Edge, SharedTable, Table, opcode};
use crate::Var;
use crate::error::{Outcome, Stop};
use crate::tuning::{
    CACHE_ENTRIES_BY_WORK, PAGED_NODES_PER_LIVE_NODE, PAGED_NODES_PER_NODE_IN_RAM,
    PAGED_STEPS_PER_NODE, SATURATION_STEPS_PER_NODE, STEPS_OF_COSTLY_RESULTS_IN_SATURATION,
};

pub(crate) struct PagedTable<'a> {
    /// It keeps the accounts: of the steps, of the stack, and of why a step has failed.
    shared: &'a mut SharedTable,
    nodes: &'a mut PagedNodes,
    cache: Cache,
    /// The number of nodes at which the garbage is collected, and the least that it may be.
    limit: usize,
    least_limit: usize,
    /// Whether a page could not be read or written. The nodes are of no use then.
    has_failed: bool,
    /// The step at which the recursion gives up. Each new node puts it off.
    last_step: u64,
}

impl<'a> PagedTable<'a> {
    /// Divides the memory that the shared table could take between the pages and a new cache.
    pub(crate) fn new(shared: &'a mut SharedTable, nodes: &'a mut PagedNodes) -> Outcome<Self> {
        let bytes = shared.free_bytes();
        let costly = power_of_two(bytes / 3 * 2 / BYTES_PER_ENTRY).max(4);
        let sizes = Sizes { recent: CACHE_ENTRIES_BY_WORK.min(costly / 4), costly, filters: 1 };
        let mut cache = Cache::new(&shared.store, sizes)?;
        cache.costly_steps = STEPS_OF_COSTLY_RESULTS_IN_SATURATION;
        let page_bytes = bytes.saturating_sub(BYTES_PER_ENTRY * (sizes.recent + costly));
        nodes.keep_to(page_bytes)?;
        shared.start_recursion();
        let least_limit = PAGED_NODES_PER_NODE_IN_RAM * PagedNodes::in_bytes(page_bytes).max(16);
        let last_step = shared.steps + SATURATION_STEPS_PER_NODE * costly as u64;
        let mut table =
            Self { shared, nodes, cache, limit: 0, least_limit, has_failed: false, last_step };
        table.plan_collection();
        Ok(table)
    }

    pub(crate) fn nodes(&mut self) -> &mut PagedNodes {
        self.nodes
    }

    /// Whether the nodes can no longer be trusted. [`Table::stop`] tells the cause once.
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub(crate) fn plan_collection(&mut self) {
        let limit = (PAGED_NODES_PER_LIVE_NODE * self.nodes.len()).max(self.least_limit);
        self.limit = limit.min(MOST_NODES);
    }

    #[inline(always)]
    fn check<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        self.has_failed |= outcome.is_err();
        self.shared.check(outcome)
    }

    #[cold]
    fn checkpoint(&mut self) -> Option<()> {
        let monitor = &self.shared.store.monitor;
        monitor.report_depth_first_steps(self.shared.steps);
        let outcome = monitor.poll();
        self.shared.check(outcome)?;
        (self.shared.steps < self.last_step).then_some(())
    }

    /// OR if `ABSORBING` is true, and AND if it is false.
    fn apply<const ABSORBING: bool>(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        if f < 2 || f == g {
            return Some(if f == Edge::from(ABSORBING) { f } else { g });
        }
        let key = [f, g, if ABSORBING { opcode::OR } else { opcode::AND }];
        if let Some(result) = self.recall(key) {
            return Some(result);
        }
        self.step()?;
        let (first_step, nodes) = (self.steps(), [self.node(f), self.node(g)]);
        let var = nodes[0].var.min(nodes[1].var);
        let halves = |edge: Edge, node: Branch| {
            if node.var == var { [node.low, node.high] } else { [edge; 2] }
        };
        let ([f0, f1], [g0, g1]) = (halves(f, nodes[0]), halves(g, nodes[1]));
        let (low, high) = (self.apply::<ABSORBING>(f0, g0)?, self.apply::<ABSORBING>(f1, g1)?);
        let result = match nodes.iter().position(|&node| node == Branch { var, low, high }) {
            Some(operand) => [f, g][operand],
            None => self.make(var, low, high)?,
        };
        self.remember(key, result, first_step);
        Some(result)
    }
}

impl Table for PagedTable<'_> {
    /// If its page cannot be read, a terminal stands in for the node, and the next step fails.
    #[inline(always)]
    fn node(&mut self, edge: Edge) -> Branch {
        let outcome = self.nodes.branch(edge);
        self.check(outcome).unwrap_or(TERMINAL)
    }

    fn make(&mut self, var: Var, low: Edge, high: Edge) -> Option<Edge> {
        let len = self.nodes.len();
        (len < self.limit && !self.has_failed).then_some(())?;
        let outcome = self.nodes.make(var, low, high);
        self.last_step += PAGED_STEPS_PER_NODE * (self.nodes.len() - len) as u64;
        self.check(outcome)
    }

    fn and(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        self.apply::<false>(f, g)
    }

    fn or(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        self.apply::<true>(f, g)
    }

    /// The cache is new, so the shared table's opcodes mean nothing else in it.
    fn opcodes(&mut self, id: &CacheId, count: u32) -> Option<u32> {
        self.shared.opcodes(id, count)
    }

    #[inline(always)]
    fn recall(&mut self, key: Key) -> Option<Edge> {
        self.cache.get(key)
    }

    #[inline(always)]
    fn remember(&mut self, key: Key, result: Edge, first_step: u64) {
        self.cache.put(key, result, self.shared.steps - first_step);
    }

    #[inline(always)]
    fn step(&mut self) -> Option<()> {
        self.shared.steps += 1;
        if self.shared.steps.is_multiple_of(STEPS_PER_CHECKPOINT) {
            self.checkpoint()?;
        }
        (!self.has_failed && self.shared.has_stack()).then_some(())
    }

    #[inline(always)]
    fn steps(&self) -> u64 {
        self.shared.steps
    }

    /// The table gives up by itself, when the steps have long stopped making nodes.
    fn most_steps(&self) -> u64 {
        u64::MAX
    }

    fn stop(&mut self) -> Stop {
        self.shared.stop()
    }

    fn is_full(&self) -> bool {
        self.nodes.len() >= self.limit && !self.has_failed
    }

    fn make_room(&mut self, kept: &mut [Edge], is_urgent: bool) -> Option<()> {
        let Self { nodes, cache, .. } = self;
        let outcome = nodes.compact(kept, |moved| {
            let moved = RefCell::new(moved);
            cache.rename(|edge| moved.borrow_mut()(edge));
        });
        self.check(outcome)?;
        if is_urgent {
            self.least_limit = self.least_limit.saturating_mul(PAGED_NODES_PER_LIVE_NODE);
        }
        self.plan_collection();
        (self.nodes.len() <= self.limit / 2).then_some(())
    }
}
