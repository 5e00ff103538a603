//! The shared table: how an operation runs in it, when its cache grows, and when it is collected.

use std::sync::Arc;

use super::cache::{Cache, Sizes};
use super::fingerprints::Fingerprints;
use super::limits::Limits;
use super::opcodes::Opcodes;
use super::roots::Roots;
use super::unique_table::{Edge, UniqueTable};
use super::visits::Visits;
use crate::error::{Outcome, Stop};
use crate::memory::{Charge, Store};
use crate::tiers::costs::Costs;
use crate::tuning::{
    CACHE_ENTRIES_BY_WORK, DEPTH_FIRST_MISSES_PER_ENTRY, NODES_BEFORE_COLLECTING,
    NODES_BEFORE_COLLECTING_IN_LOOPS, NODES_PER_LIVE_NODE, SHARED_TABLE_NODES_PER_OPERAND_NODE,
    Tuning,
};

/// How many cubes of variables the table remembers, so that a loop does not build them again.
pub(super) const RECENT_CUBES: usize = 64;
const FIRST_ENTRIES: usize = 1 << 11;
/// A recursion reaches a checkpoint after this many steps, which take well under a millisecond.
pub(super) const STEPS_PER_CHECKPOINT: u64 = 1 << 11;

/// When a recursion gives up, other than for a full table, a full stack or the engine's limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Persistence {
    /// As soon as a sweep is likely to be faster.
    WhileItPays,
    /// Only if even the largest cache loses its results, so that it could take exponential time.
    UntilItThrashes,
    /// Never.
    ToTheEnd,
}

pub(crate) struct SharedTable {
    pub(super) store: Arc<Store>,
    pub(super) table: UniqueTable,
    pub(super) cache: Cache,
    pub(super) limits: Limits,
    /// The stack that recursions have taken beyond their usual share.
    pub(super) stack: Charge,
    pub(super) opcodes: Opcodes,
    pub(super) roots: Roots,
    pub(super) recent_cubes: [Edge; RECENT_CUBES],
    pub(super) visits: Visits,
    pub(super) fingerprints: Fingerprints,
    pub(crate) costs: Costs,
    /// The number of nodes from which an operation starts with a collection.
    pub(super) next_collection: usize,
    /// How many operations go straight to the sweeps, because the last collection found the table
    /// nearly full of live nodes and another would not help.
    operations_to_skip: usize,
    /// The misses of the cache so far.
    pub(super) steps: u64,
    /// The step at which the recursion has to call [`SharedTable::checkpoint`].
    pub(super) next_checkpoint: u64,
    /// The step at which every operation gives up.
    step_limit: u64,
    /// The step at which the running operation started, and its last three operands.
    first_step: u64,
    pub(super) operands: [Edge; 3],
    persistence: Persistence,
    /// The nodes that the table had when the operation started, and after how many more it is
    /// interrupted for a reordering.
    pub(super) old_nodes: usize,
    pub(super) most_new_nodes: Option<usize>,
    /// The stack address at which the running operation gives up.
    pub(super) stack_end: usize,
}

impl SharedTable {
    pub(crate) fn new(store: &Arc<Store>, tuning: &Tuning, step_limit: u64) -> Outcome<Self> {
        let limits = Limits::new(tuning);
        let limit = limits.usual_nodes;
        let entries = FIRST_ENTRIES.min(limit);
        let mut table = Self {
            store: Arc::clone(store),
            table: UniqueTable::new(store, limit, limits.most_nodes())?,
            limits,
            stack: Charge::new(store),
            cache: Cache::new(
                store,
                Sizes { recent: entries, costly: entries / 8, filters: entries },
            )?,
            opcodes: Opcodes::new(tuning.opcodes),
            roots: Roots::new(store),
            recent_cubes: [1; RECENT_CUBES],
            visits: Visits::new(store),
            fingerprints: Fingerprints::new(store),
            costs: Costs::new(),
            next_collection: 0,
            operations_to_skip: 0,
            steps: 0,
            next_checkpoint: STEPS_PER_CHECKPOINT.min(step_limit),
            step_limit,
            first_step: 0,
            operands: [0; 3],
            old_nodes: 0,
            most_new_nodes: None,
            persistence: Persistence::WhileItPays,
            stack_end: 0,
        };
        table.plan_collection();
        Ok(table)
    }

    /// The nodes of the largest BDD that is worth copying in.
    pub(crate) fn largest_operand(&self) -> u64 {
        self.table.limit as u64 / SHARED_TABLE_NODES_PER_OPERAND_NODE
    }

    /// The misses of the cache so far.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn is_full(&self) -> bool {
        self.table.len == self.table.limit
    }

    /// Turns the outcome of other work into that of a step.
    pub(crate) fn check<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        self.table.check(outcome)
    }

    /// Why the last step gave `None`.
    pub(crate) fn stop(&mut self) -> Stop {
        self.table.stop()
    }

    /// Gives back the memory of the roots that no handle refers to, and that of the traversals.
    pub(crate) fn release_spare_memory(&mut self) {
        self.roots.prune();
        self.visits = Visits::new(&self.store);
        self.fingerprints = Fingerprints::new(&self.store);
    }

    /// Runs `recursion`, and again after a collection if the table fills. A collection renumbers
    /// the nodes, so `recursion` must get its operands from [`SharedTable::edge_of`].
    #[inline(always)]
    pub(crate) fn attempt(
        &mut self,
        persistence: Persistence,
        mut recursion: impl FnMut(&mut Self) -> Option<Edge>,
    ) -> Outcome<Edge> {
        let mut is_collected =
            self.table.len >= self.next_collection && self.collect_if_it_pays()?;
        self.start_recursion();
        (self.first_step, self.persistence) = (self.steps, persistence);
        self.cache.start_operation(self.steps);
        loop {
            self.old_nodes = self.table.len;
            self.operands = [0; 3];
            if let Some(result) = recursion(self) {
                self.store.monitor.report_depth_first_steps(self.steps);
                return Ok(result);
            }
            self.prepare_retry(std::mem::replace(&mut is_collected, true))?;
        }
    }

    /// Collects the garbage, unless a loop is likely to need it, and says whether it did. Gives up
    /// if the running operation is to be skipped.
    #[cold]
    fn collect_if_it_pays(&mut self) -> Outcome<bool> {
        let limit = self.table.limit;
        if self.operations_to_skip > 0 {
            self.operations_to_skip -= 1;
            if self.operations_to_skip == 0 {
                self.postpone_collection();
            }
            return Err(Stop::Outgrown);
        }
        let later = 2 * self.next_collection;
        if self.costs.needs_its_garbage() && later <= NODES_BEFORE_COLLECTING_IN_LOOPS.min(limit) {
            self.next_collection = later;
            return Ok(false);
        }
        self.collect();
        self.lower_limit_if_possible();
        Ok(true)
    }

    /// A full table is collected for another try, but only if much of it was filled before the
    /// operation began. Otherwise the operation itself is too large.
    #[cold]
    fn prepare_retry(&mut self, is_collected: bool) -> Outcome<()> {
        let may_help = !is_collected && self.is_full() && self.old_nodes > self.table.limit / 4;
        match self.stop() {
            Stop::Outgrown if may_help => {
                self.collect();
                Ok(())
            }
            stop => Err(stop),
        }
    }

    /// Lets the next operation start in the table, even if the last collection freed little.
    pub(super) fn stop_skipping(&mut self) {
        if std::mem::take(&mut self.operations_to_skip) > 0 {
            self.postpone_collection();
        }
    }

    /// Keeps the garbage until the table is nearly full, since a paused search will need it again.
    pub(crate) fn postpone_collection(&mut self) {
        self.next_collection = self.table.limit / 8 * 7;
    }

    /// Decides when to collect next, given that all nodes of the table are alive.
    pub(super) fn plan_collection(&mut self) {
        let (live, limit) = (self.table.len, self.table.limit);
        // A collection goes over the whole cache and hash table, which one large operation may have
        // enlarged for good. So it must not come more often than their size pays for.
        let by_tables = (self.cache.sizes().recent / 2).max(self.table.slots() / 4);
        let size = (NODES_PER_LIVE_NODE * live).max(NODES_BEFORE_COLLECTING).max(by_tables);
        (self.operations_to_skip, self.next_collection) = match live > limit / 4 * 3 {
            true => (limit.div_ceil(64), 0),
            // The last eighth is left for the operation that passes the threshold.
            false => (0, size.next_power_of_two().min(limit) / 8 * 7),
        };
    }

    /// Does what a recursion has to do only now and then: poll, give up, or grow the cache.
    #[cold]
    pub(super) fn checkpoint(&mut self) -> Option<()> {
        self.store.monitor.report_depth_first_steps(self.steps);
        self.table.check(self.store.monitor.poll())?;
        (self.steps < self.step_limit).then_some(())?;
        self.next_checkpoint = (self.steps + STEPS_PER_CHECKPOINT).min(self.step_limit);
        self.check_growth()?;
        self.costs.note_steps(self.steps, self.cache.older_hits);
        let own_steps = self.steps - self.first_step;
        let thrashes = own_steps >= DEPTH_FIRST_MISSES_PER_ENTRY * self.table.limit as u64;
        let gives_up = match self.persistence {
            Persistence::WhileItPays if self.most_new_nodes.is_some() => thrashes,
            Persistence::WhileItPays => thrashes || self.would_be_faster_by_sweeps(own_steps),
            Persistence::UntilItThrashes => thrashes,
            Persistence::ToTheEnd => false,
        };
        (!gives_up).then_some(())?;
        self.fit_cache(own_steps as usize)
    }

    fn would_be_faster_by_sweeps(&mut self, own_steps: u64) -> bool {
        let Self { costs, visits, table, operands, .. } = self;
        let count = || operands.iter().map(|&edge| visits.node_count(table, edge).ok()).sum();
        costs.favours_sweeps(own_steps, count)
    }

    /// The cache grows with the table, with all the work done, and with that of one operation. An
    /// operation with far more steps than the cache has entries repeats itself.
    fn fit_cache(&mut self, own_steps: usize) -> Option<()> {
        let (nodes, limit) = (self.table.len, self.table.limit);
        let by_work = (self.steps as usize).min(CACHE_ENTRIES_BY_WORK);
        let by_table = if self.costs.needs_its_garbage() { nodes } else { nodes / 2 };
        let sizes = Sizes {
            recent: by_work.max(by_table).max(own_steps).min(self.limits.recent),
            costly: self.cache.costly.wanted_len().min(self.limits.costly),
            filters: (nodes + STEPS_PER_CHECKPOINT as usize).max(by_work).min(limit),
        };
        match self.cache.grow(&self.store, sizes, nodes) {
            // A recursion can go on with the cache that it has.
            Err(stop) if stop.is_lack_of_memory() && self.limits.are_raised => {
                Sizes { recent: self.limits.recent, costly: self.limits.costly, .. } =
                    self.cache.sizes();
                Some(())
            }
            outcome => self.table.check(outcome),
        }
    }
}
