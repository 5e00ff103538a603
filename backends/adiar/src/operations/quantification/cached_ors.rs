//! Inner sweeps in RAM, with a cache of ORs that outlives each of them.
//!
//! An inner sweep does a list of ORs on a minimal diagram, and appends the nodes that are new.
//! Successive sweeps ask for mostly the same ORs further down, so each level keeps its requests and
//! their results. Every step handles a batch on one level, which lets the loads from memory overlap.

use std::hint::select_unpredictable as select;

use super::tables::{Table, normalise_or};
use crate::Var;
use crate::batch::{Context, IndexWord, KeyTable, PairNumbering};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Sequence};

/// The nodes of one variable, numbered from 2, and the ORs of pairs of them, numbered from 0.
struct Level<W> {
    var: Var,
    nodes: KeyTable<W>,
    ors: KeyTable<W>,
    /// The result of each finished OR.
    results: Array<W>,
}

impl<W: IndexWord> Level<W> {
    fn bytes(&self) -> usize {
        self.nodes.bytes() + self.ors.bytes() + size_of_val(&*self.results)
    }
}

/// A minimal diagram without ORs. If a sweep stops with `Outgrown`, the nodes are still valid, but
/// the cache has to be cleared.
pub(super) struct CachedOrs<'a, W> {
    context: &'a Context<'a>,
    /// From the bottom up.
    levels: Vec<Level<W>>,
    /// A stack with the ORs that were asked for, and then the two children of each request. An arc
    /// is a node, or the flagged number of an OR on the level below.
    arcs: Array<W>,
    arc_count: usize,
    /// The number of the first unfinished OR on the top level.
    first_new: usize,
    /// The bytes of all the levels, and the most that they may take.
    bytes: usize,
    most_bytes: usize,
    pairs: Vec<[W; 2]>,
    numbering: PairNumbering<W>,
    /// The ORs that were not found in the cache.
    pub(super) misses: u64,
    /// Those of them whose result was neither an operand nor a terminal.
    pub(super) other_results: u64,
}

impl<'a, W: IndexWord> CachedOrs<'a, W> {
    pub(super) fn new(context: &'a Context<'a>, most_bytes: usize) -> Self {
        Self {
            context,
            levels: Vec::new(),
            arcs: Array::empty(context.store),
            arc_count: 0,
            first_new: 0,
            bytes: 0,
            most_bytes,
            pairs: vec![[W::FALSE; 2]; 2 * context.tuning.batch],
            numbering: PairNumbering::new(context),
            misses: 0,
            other_results: 0,
        }
    }

    /// Puts a level on top, whose children are nodes of the top level so far.
    pub(super) fn push(&mut self, var: Var, nodes: KeyTable<W>) {
        let (ors, results) = (KeyTable::new(self.context), Array::empty(self.context.store));
        self.bytes += nodes.bytes();
        self.levels.push(Level { var, nodes, ors, results });
    }

    /// Empties the cache, and returns whether the nodes that remain take at most half of the memory.
    pub(super) fn clear_cache(&mut self) -> bool {
        self.arcs.release();
        for level in &mut self.levels {
            level.ors = KeyTable::new(self.context);
            level.results.release();
        }
        self.bytes = self.levels.iter().map(Level::bytes).sum();
        2 * self.bytes <= self.most_bytes
    }

    /// The levels from the top down.
    pub(super) fn into_tables(mut self) -> Outcome<Vec<Table<W>>> {
        self.clear_cache();
        let table = |level: Level<W>| {
            let nodes = Sequence::from_slice(self.context.store, level.nodes.keys())?;
            Ok(Table { var: Some(level.var), has_ors: false, nodes })
        };
        self.levels.into_iter().rev().map(table).collect()
    }

    /// Starts a new list of ORs.
    pub(super) fn start(&mut self) {
        self.arc_count = 0;
        self.first_new = self.levels.last().map_or(0, |level| level.ors.len());
    }

    /// Adds up to two batches of ORs of nodes of the top level to the list.
    pub(super) fn ask(&mut self, ors: impl ExactSizeIterator<Item = [W; 2]>) -> Outcome<()> {
        let count = ors.len();
        self.pairs.iter_mut().zip(ors).for_each(|(pair, or)| *pair = or);
        self.request(self.levels.len(), count)
    }

    /// The results of `count` pairs of ORs in the list, from pair number `start` on.
    pub(super) fn answers(&mut self, start: usize, count: usize) -> &[[W; 2]] {
        self.follow_arcs(self.levels.len(), 2 * start, count);
        &self.pairs[..count]
    }

    /// Works out the ORs in the list, and the new ones further down that they need.
    pub(super) fn sweep(&mut self) -> Outcome<()> {
        let (batch, mut first) = (self.context.tuning.batch, self.first_new);
        let mut expanded: Vec<(usize, usize)> = Vec::new();
        for at in (0..self.levels.len()).rev() {
            let end = self.levels[at].ors.len();
            if first == end {
                break;
            }
            expanded.push((at, first));
            self.misses += (end - first) as u64;
            let first_below = at.checked_sub(1).map_or(0, |below| self.levels[below].ors.len());
            for start in (first..end).step_by(batch) {
                let count = batch.min(end - start);
                let Level { nodes, ors, .. } = &self.levels[at];
                let (nodes, ors) = (nodes.keys().as_chunks::<2>().0, ors.keys().as_chunks::<2>().0);
                let sides = self.pairs.as_chunks_mut::<2>().0;
                for (sides, pair) in sides.iter_mut().zip(&ors[start..start + count]) {
                    let [a, b] = pair.map(|id| nodes[id.get() as usize - 2]);
                    *sides = [[a[0], b[0]], [a[1], b[1]]];
                }
                self.request(at, 2 * count)?;
            }
            first = first_below;
        }
        expanded.into_iter().rev().try_for_each(|(at, first)| self.reduce(at, first))
    }

    /// Adds an arc for the OR of each of the first `count` pairs, which lie below level `above`.
    fn request(&mut self, above: usize, count: usize) -> Outcome<()> {
        let start = self.arc_count;
        self.arc_count += count;
        self.arcs.reserve(self.arc_count, start)?;
        let (arcs, pairs) = (&mut self.arcs[start..start + count], &mut self.pairs[..count]);
        for (arc, pair) in arcs.iter_mut().zip(&mut *pairs) {
            *pair = normalise_or(pair[0], pair[1]);
            *arc = select(pair[1] != W::FALSE, W::FLAG, pair[0]);
        }
        if let Some(Level { ors, .. }) = self.levels[..above].last_mut() {
            self.bytes -= ors.bytes();
            self.numbering.replace_flagged(self.context, ors, (arcs, pairs), W::FLAG)?;
            self.bytes += ors.bytes();
        }
        self.check_room()
    }

    /// Finds the results of a level's ORs from number `first` on, whose arcs are the last ones.
    fn reduce(&mut self, at: usize, first: usize) -> Outcome<()> {
        let (batch, end) = (self.context.tuning.batch, self.levels[at].ors.len());
        self.bytes -= self.levels[at].bytes();
        self.levels[at].results.reserve(end, first)?;
        self.arc_count -= 2 * (end - first);
        for start in (first..end).step_by(batch) {
            let count = batch.min(end - start);
            self.follow_arcs(at, self.arc_count + 2 * (start - first), count);
            let Level { nodes, ors, results, .. } = &mut self.levels[at];
            let (known, ors) = (nodes.keys().as_chunks::<2>().0, ors.keys().as_chunks::<2>().0);
            let (pairs, made) = (&self.pairs[..count], &mut results[start..start + count]);
            // Most results are one of the two operands, and those need not be hashed.
            for ((made, &[low, high]), &[a, b]) in made.iter_mut().zip(pairs).zip(&ors[start..]) {
                let is = |id: W| {
                    let node = known[id.get() as usize - 2];
                    (node[0] == low) & (node[1] == high)
                };
                let other = select((low == W::TRUE) & (high == W::TRUE), W::TRUE, W::FLAG);
                *made = select(is(a), a, select(is(b), b, other));
            }
            self.other_results += made.iter().filter(|made| made.is_flagged()).count() as u64;
            self.numbering.replace_flagged(self.context, nodes, (made, pairs), W::of(2))?;
        }
        self.bytes += self.levels[at].bytes();
        self.check_room()
    }

    /// Sets `count` pairs to the nodes that the arcs from `start` on lead to, below level `above`.
    fn follow_arcs(&mut self, above: usize, start: usize, count: usize) {
        let below = self.levels[..above].last().map_or(&[][..], |level| &level.results);
        let results = if below.is_empty() { &[W::FALSE] } else { below };
        let arcs = &self.arcs[start..start + 2 * count];
        for (child, &arc) in self.pairs.as_flattened_mut().iter_mut().zip(arcs) {
            let or = select(arc.is_flagged(), arc.unflagged(), W::FALSE);
            *child = select(arc.is_flagged(), results[or.get() as usize], arc);
        }
    }

    /// The arcs need three times their size while they move to an array twice as large.
    fn check_room(&self) -> Outcome<()> {
        let fits = self.bytes + 3 * size_of_val(&*self.arcs) <= self.most_bytes;
        if fits { Ok(()) } else { Err(Stop::Outgrown) }
    }
}
