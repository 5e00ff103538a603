//! The levels that the cached ORs work on, and how they keep to a limit on their memory.
//!
//! An OR that is not found in the cache of its level is split into ORs of the next, where it gets
//! another chance. So caches on every few levels catch most of the repeated work, and the fewer
//! levels have one, the less memory they take. The nodes of a level can leave RAM too. They are then
//! read again by each sweep that reaches them.

use crate::Var;
use crate::batch::{Context, IndexWord, KeyTable};
use crate::error::Outcome;
use crate::memory::{Array, Charge, Sequence};

/// The nodes of one variable, numbered from 2.
pub(super) enum Nodes<W> {
    Hashed(KeyTable<W>),
    Spillable(Sequence<W>),
}

/// ORs of pairs of nodes of one level, numbered from 0. The first `finished` have their results.
pub(super) struct Cache<W> {
    pub(super) ors: KeyTable<W>,
    pub(super) results: Array<W>,
    pub(super) finished: usize,
}

pub(super) struct Level<W> {
    pub(super) var: Var,
    pub(super) nodes: Nodes<W>,
    pub(super) cache: Option<Cache<W>>,
}

impl<W: IndexWord> Level<W> {
    fn node_bytes(&self) -> usize {
        if let Nodes::Hashed(table) = &self.nodes { table.bytes() } else { 0 }
    }

    fn cache_bytes(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.ors.bytes() + size_of_val(&*cache.results))
    }

    pub(super) fn bytes(&self) -> usize {
        self.node_bytes() + self.cache_bytes()
    }

    /// Turns its nodes into a sequence, and returns that.
    pub(super) fn make_spillable(&mut self, context: &Context) -> Outcome<Sequence<W>> {
        let nodes = match &self.nodes {
            Nodes::Hashed(table) => Sequence::from_slice(context.store, table.keys())?,
            Nodes::Spillable(nodes) => nodes.clone(),
        };
        self.nodes = Nodes::Spillable(nodes.clone());
        Ok(nodes)
    }
}

pub(super) struct Levels<W> {
    /// From the bottom up.
    pub(super) list: Vec<Level<W>>,
    /// The bytes of all the levels. Whoever changes a level keeps this up to date.
    pub(super) bytes: usize,
    most_bytes: usize,
    /// The share of the levels that may have a cache, out of `u32::MAX`.
    caching: u32,
    /// About the lowest level that the recent sweeps have reached.
    pub(super) reached: usize,
    charge: Charge,
}

impl<W: IndexWord> Levels<W> {
    pub(super) fn new(context: &Context, most_bytes: usize) -> Self {
        let charge = Charge::new(context.store);
        Self { list: Vec::new(), bytes: 0, most_bytes, caching: u32::MAX, reached: 0, charge }
    }

    /// Puts a level on top, whose children are nodes of the top level so far.
    pub(super) fn push(&mut self, var: Var, nodes: KeyTable<W>) -> Outcome<()> {
        self.charge.add(size_of::<Level<W>>())?;
        self.bytes += nodes.bytes();
        self.list.push(Level { var, nodes: Nodes::Hashed(nodes), cache: None });
        // It rises faster than the top does, unless a sweep pulls it down again.
        self.reached = (self.reached + 2).min(self.list.len());
        if self.bytes < self.most_bytes / 2 {
            self.caching = self.caching.saturating_add(self.caching / 8 + 1);
        }
        Ok(())
    }

    /// Reversing the bits spreads the levels with a cache evenly, and a smaller share of them is a
    /// subset of a larger one.
    fn may_cache(&self, at: usize) -> bool {
        (at as u32).reverse_bits() < self.caching
    }

    /// Gives a level an empty cache if it should have one and has none, or if its own is nearly full.
    pub(super) fn prepare_cache(&mut self, context: &Context, at: usize) {
        if self.list[at].cache_bytes() > context.quota {
            self.drop_cache(at);
        }
        if self.list[at].cache.is_none() && self.may_cache(at) {
            let (ors, results) = (KeyTable::new(context), Array::empty(context.store));
            self.list[at].cache = Some(Cache { ors, results, finished: 0 });
        }
    }

    fn drop_cache(&mut self, at: usize) {
        self.bytes -= self.list[at].cache_bytes();
        self.list[at].cache = None;
    }

    fn release_nodes(&mut self, context: &Context, at: usize) -> Outcome<()> {
        let bytes = self.list[at].node_bytes();
        if bytes > 0 {
            self.list[at].make_spillable(context)?;
            self.bytes -= bytes;
        }
        Ok(())
    }

    /// Frees memory if the levels and the `scratch` space of the sweep exceed the limit. The levels
    /// that the sweeps no longer reach go first. Then the caches and the nodes give way in turn,
    /// whichever take more.
    pub(super) fn keep_to_limit(&mut self, context: &Context, scratch: usize) -> Outcome<()> {
        let limit = self.most_bytes.saturating_sub(scratch);
        if self.bytes <= limit {
            return Ok(());
        }
        // An eighth more is freed, so that this is seldom needed.
        let (target, mut lowest) = (limit / 8 * 7, 0);
        while self.bytes > target && lowest < self.reached {
            self.drop_cache(lowest);
            self.release_nodes(context, lowest)?;
            lowest += 1;
        }
        let mut in_caches: usize = self.list.iter().map(Level::cache_bytes).sum();
        while self.bytes > target {
            if 2 * in_caches > self.bytes {
                self.caching = self.caching / 4 * 3;
                for at in 0..self.list.len() {
                    if !self.may_cache(at) {
                        in_caches -= self.list[at].cache_bytes();
                        self.drop_cache(at);
                    }
                }
            } else {
                self.release_nodes(context, lowest)?;
                lowest += 1;
            }
        }
        Ok(())
    }
}
