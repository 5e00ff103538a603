//! The shared table: when it grows, when it is collected, and how BDDs move in and out of it.

use std::sync::{Arc, OnceLock};

use super::cache::Cache;
use super::roots::Roots;
use super::stack;
use crate::Var;
use crate::diagram::{Body, Handle, Packed, Root, Stored};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};
use crate::tiers::node_table::NodeTable;
use crate::tuning::{DEPTH_FIRST_MISSES_PER_ENTRY, SHARED_TABLE_NODES_PER_OPERAND_NODE};

/// A node, its two slots and its cache entry, and half as much again while the table grows.
const BYTES_PER_NODE: usize = 48;
const FIRST_NODES: usize = 1 << 14;
/// Below this size garbage is worth more than its memory: it keeps the cache valid.
const NODES_BEFORE_COLLECTING: usize = 1 << 17;
/// A cache that outgrows the processor's own costs more than its hits save, unless the table has
/// too.
const ENTRIES_BY_WORK: usize = 1 << 15;

pub(crate) struct SharedTable {
    store: Arc<Store>,
    pub(super) table: NodeTable,
    pub(super) cache: Cache,
    roots: Roots,
    /// The most nodes, a power of two, and the size at which to collect next.
    limit: usize,
    next_collection: usize,
    /// Operations to refuse, after a collection has found the table full of live nodes.
    operations_to_skip: usize,
    /// Cache misses so far, the next at which to look at the cache, and the one at which to give
    /// up.
    pub(super) steps: u64,
    pub(super) next_checkpoint: u64,
    last_step: u64,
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
            roots: Roots::default(),
            limit,
            next_collection: NODES_BEFORE_COLLECTING.min(limit) / 8 * 7,
            operations_to_skip: 0,
            steps: 0,
            next_checkpoint: 0,
            last_step: 0,
            stack_end: 0,
        })
    }

    /// The largest BDD that is worth moving in.
    pub(crate) fn largest_operand(&self) -> u64 {
        self.limit as u64 / SHARED_TABLE_NODES_PER_OPERAND_NODE
    }

    /// The array that the indices of nodes refer to.
    #[inline(always)]
    pub(crate) fn nodes(&self) -> &[Packed] {
        &self.table.nodes
    }

    pub(crate) fn root(&mut self, index: u32) -> Arc<Root> {
        self.roots.add(index, false)
    }

    /// Runs `operation` for at most `steps` steps, and again after a collection if the table fills.
    /// Indices from before this call are void: `operation` must read them from their roots.
    pub(crate) fn attempt(
        &mut self,
        steps: u64,
        mut operation: impl FnMut(&mut Self) -> Option<u32>,
    ) -> Outcome<u32> {
        if self.operations_to_skip > 0 {
            self.operations_to_skip -= 1;
            return Err(Stop::Outgrown);
        }
        // The stack is not on the ledger, so its share is small.
        self.stack_end = stack::end(self.limit.max(1 << 16));
        self.last_step = self.steps + steps.min(DEPTH_FIRST_MISSES_PER_ENTRY * self.limit as u64);
        let mut collected: bool = self.table.len >= self.next_collection;
        loop {
            let ready: Option<()> = self.prepare(collected);
            let before = self.table.len;
            self.next_checkpoint = self.last_step.min(self.steps + self.cache.len() as u64);
            if let Some(result) = ready.and_then(|()| operation(self)) {
                return Ok(result);
            }
            // A collection can only help if there was much to collect from.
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

    fn prepare(&mut self, collect: bool) -> Option<()> {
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

    /// One operation has missed the cache as often as that has entries. With too few, a recursion
    /// repeats itself and takes exponential time, so the cache grows or the operation gives up.
    #[cold]
    pub(super) fn checkpoint(&mut self) -> Option<()> {
        (self.steps < self.last_step).then_some(())?;
        if self.cache.len() < self.limit {
            let outcome = self.cache.grow(2 * self.cache.len());
            self.table.check(outcome)?;
        }
        self.next_checkpoint = self.last_step.min(self.steps + self.cache.len() as u64 / 2);
        Some(())
    }

    /// The cache grows with the table, and with the work done.
    #[inline]
    fn fit_cache(&mut self) -> Option<()> {
        let by_work = (self.steps as usize / 4).next_power_of_two().min(ENTRIES_BY_WORK);
        let wanted = (self.table.capacity() / 2).max(by_work).min(self.limit);
        if wanted > self.cache.len() {
            let outcome = self.cache.grow(wanted);
            self.table.check(outcome)?;
        }
        Some(())
    }

    /// Slides the live nodes down, which keeps children before parents. The hash table is void
    /// after.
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

    /// The node of the body of `f`, which is copied in if need be. Its negation is not applied.
    #[inline]
    pub(crate) fn body_of(&mut self, f: &Handle) -> Option<u32> {
        match &f.body {
            Body::Constant(value) => Some((*value).into()),
            Body::Shared(root) => Some(root.index()),
            Body::Stored(stored) => self.copy_in(stored, f.shift),
        }
    }

    /// Copies a BDD in. Its alias remembers the copy until a collection finds that unused.
    fn copy_in(&mut self, stored: &Stored, shift: i32) -> Option<u32> {
        // Only an unshifted copy can serve the other handles of this body.
        let alias = if shift == 0 { &stored.alias } else { &OnceLock::new() };
        if let Some(index) = alias.get().and_then(|root| root.unless_lost()) {
            return Some(index);
        }
        let flat = self.table.check(stored.flat(&self.store, false, shift))?;
        let nodes = self.table.check(flat.pin())?;
        let mut images: Array<u32> = self.table.check(Array::new(&self.store, nodes.len()))?;
        (images[0], images[1]) = (0, 1);
        for (index, node) in nodes.iter().enumerate().skip(2) {
            let (low, high) = (images[node.low as usize], images[node.high as usize]);
            images[index] = self.table.make(node.var, low, high)?;
        }
        let index = images[flat.root as usize];
        alias.get_or_init(|| self.roots.add(index, true)).set(Some(index));
        self.fit_cache().map(|()| index)
    }

    /// Lists what `root` reaches, children first. `sink` gives each node its new index, from 2 on.
    pub(crate) fn export(
        &mut self,
        root: u32,
        sink: &mut dyn FnMut(Var, u32, u32) -> Outcome<u32>,
    ) -> Outcome<u32> {
        let nodes: &mut [Packed] = &mut self.table.nodes;
        let new =
            |nodes: &[Packed], old: u32| if old < 2 { old } else { nodes[old as usize].mark() };
        let mut path: Vec<u32> = if root < 2 { Vec::new() } else { vec![root] };
        let mut outcome: Outcome<()> = Ok(());
        while let Some(&index) = path.last() {
            let Packed { var, low, high, .. } = nodes[index as usize];
            if let Some(child) = [low, high].into_iter().find(|&c| c >= 2 && new(nodes, c) == 0) {
                path.push(child);
                continue;
            }
            match sink(var, new(nodes, low), new(nodes, high)) {
                Ok(mark) => nodes[index as usize].set_mark(mark),
                Err(stop) => {
                    outcome = Err(stop);
                    break;
                }
            }
            path.pop();
        }
        let result = new(nodes, root);
        // Every marked node is below the root or, after a failure, below the path that is left.
        path.push(root);
        while let Some(index) = path.pop() {
            nodes[index as usize].set_mark(0);
            let Packed { low, high, .. } = nodes[index as usize];
            for child in [low, high] {
                if nodes[child as usize].mark() != 0 {
                    nodes[child as usize].set_mark(0);
                    path.push(child);
                }
            }
        }
        outcome.map(|()| result)
    }
}
